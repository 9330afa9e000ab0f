// Globals take the first registers of every function, but the compiler's shortcut for a tail call puts the arguments
// there and loads no globals. So with one global anywhere in the linked file, no call may stay in tail position.

import type { Span } from '../model/source-file';
import { isInstruction, wrapsBuiltin } from './builtins';
import type { Edit } from './edits';
import type { Outline, Recursion, SelfCall, TailCall } from './syntax/outline';

/** What the rewriting of one file needs to know of the linked program. */
export interface Surroundings {
  spell(name: string): string;
  /** A name that nothing else has, and the same each time. */
  temporary(name: string): string;
  isGlobal(name: string): boolean;
  /** Statements that read again the globals of this code that a call may have changed. */
  reloads(code: Span): string;
}

/** A function that calls itself last becomes a loop, so that it still takes no stack. */
export function tailCallEdits(outline: Outline, surroundings: Surroundings): Edit[] {
  const loops = outline.recursions.filter((recursion) => canLoop(recursion, outline, surroundings));
  const looped = new Set(loops.flatMap(({ calls }) => calls.map(({ end }) => end)));
  const callsFunction = ({ callee }: TailCall): boolean =>
    callee === undefined || !isInstruction(callee) || surroundings.spell(callee) !== callee;
  return [
    ...loops.flatMap((recursion) => asLoop(recursion, surroundings)),
    ...outline.tailCalls
      .filter((call) => callsFunction(call) && !looped.has(call.end))
      .map(({ start, end }) => ({ start, end, before: '[', after: '][0]' })),
  ];
}

/** The loop assigns the parameters, which would change a global of the same name, and is refused after a `let` of it. */
function canLoop({ name, parameters, body }: Recursion, outline: Outline, { isGlobal }: Surroundings): boolean {
  const names = new Set(parameters.map((parameter) => parameter.name));
  if (wrapsBuiltin(name, parameters.length) || names.has(name) || [...names].some(isGlobal)) return false;
  for (const mention of outline.mentions.within(body)) {
    if (mention.role === 'constant' && names.has(mention.name)) return false;
    if ((mention.role === 'constant' || mention.role === 'binding') && mention.name === name) return false;
  }
  return true;
}

function asLoop(recursion: Recursion, surroundings: Surroundings): Edit[] {
  const { body, calls } = recursion;
  const again = surroundings.temporary('again');
  // `continue` reaches only the innermost loop, so a call in one of the function's own leaves each with `break`.
  const innerLoops = new Map(calls.flatMap(({ loops }) => loops.map((loop, depth) => [loop, depth] as const)));
  const head = `${surroundings.reloads(body)}${innerLoops.size > 0 ? `var ${again} = false ` : ''}`;
  return [
    { ...body, before: ` while true { ${head}`, after: ' break } ' },
    ...Array.from(innerLoops, ([loop, depth]) => ({
      ...loop,
      before: '',
      after: ` if ${again} { ${depth > 0 ? 'break' : 'continue'} }`,
    })),
    ...calls.flatMap((call) =>
      asJump(call, recursion, call.loops.length > 0 ? `${again} = true break` : 'continue', surroundings),
    ),
  ];
}

/** All arguments are computed before any parameter changes. The lists keep the compiler from taking one for constant. */
function asJump(call: SelfCall, { parameters }: Recursion, jump: string, { spell, temporary }: Surroundings): Edit[] {
  const assignments = parameters.map(({ name }, index) => `${spell(name)} = [${temporary(`next${index}`)}][0] `);
  const gapStart = (index: number): number => call.arguments[index - 1]?.end ?? call.start;
  return [
    ...call.arguments.map(({ start }, index) => ({
      start: gapStart(index),
      end: start,
      text: ` let ${temporary(`next${index}`)} = `,
    })),
    { start: gapStart(parameters.length), end: call.end, text: ` ${assignments.join('')}${jump} ` },
  ];
}
