// Globals take the first registers of every function, but the compiler's shortcut for a tail call puts the arguments
// there and loads no globals. So with one global anywhere in the linked file, no call may stay in tail position.

import { at } from '../model/collections';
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

/** The loop declares the parameters again, which would overwrite a global of the same name. */
function canLoop({ name, parameters, body }: Recursion, outline: Outline, { isGlobal }: Surroundings): boolean {
  if (wrapsBuiltin(name, parameters.length)) return false;
  if (parameters.some((parameter) => parameter.name === name || isGlobal(parameter.name))) return false;
  for (const mention of outline.mentions.within(body)) {
    if ((mention.role === 'constant' || mention.role === 'binding') && mention.name === name) return false;
  }
  return true;
}

/**
 * Each round takes its parameters from lists of one element, into which a call puts its arguments. To assign the
 * parameters themselves would crash the type checker where one is of a recursive type.
 */
function asLoop({ parameters, body, calls }: Recursion, { spell, temporary, reloads }: Surroundings): Edit[] {
  const slots = parameters.map(({ name }, index) => ({ name: spell(name), slot: temporary(`argument${index}`) }));
  const again = temporary('again');
  // `continue` reaches only the innermost loop, so a call in one of the function's own leaves each with `break`.
  const innerLoops = new Map(calls.flatMap(({ loops }) => loops.map((loop, depth) => [loop, depth] as const)));
  const head = [
    ...slots.map(({ name, slot }) => `var ${slot} = [${name}]`),
    'while true {',
    ...slots.map(({ name, slot }) => `var ${name} = ${slot}[0]`),
    ...(innerLoops.size > 0 ? [`var ${again} = false`] : []),
    reloads(body),
  ];
  const asJump = (call: SelfCall): Edit[] => {
    const gapStart = (index: number): number => call.arguments[index - 1]?.end ?? call.start;
    const jump = call.loops.length > 0 ? `${again} = true break` : 'continue';
    return [
      ...slots.map(({ slot }, index) => ({
        start: gapStart(index),
        end: at(call.arguments, index).start,
        text: ` ${slot}[0] = `,
      })),
      { start: gapStart(slots.length), end: call.end, text: ` ${jump} ` },
    ];
  };
  const leave = (depth: number): string => ` if ${again} { ${depth > 0 ? 'break' : 'continue'} }`;
  return [
    { ...body, before: ` ${head.join(' ')}`, after: ' break } ' },
    ...Array.from(innerLoops, ([loop, depth]) => ({ ...loop, before: '', after: leave(depth) })),
    ...calls.flatMap(asJump),
  ];
}
