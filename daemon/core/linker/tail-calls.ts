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
  const loops = outline.recursions.filter((recursion) => canLoop(recursion, outline));
  const looped = new Set(loops.flatMap(({ calls }) => calls.map(({ end }) => end)));
  const callsFunction = ({ callee }: TailCall): boolean =>
    callee === undefined || !isInstruction(callee) || surroundings.spell(callee) !== callee;
  return [
    ...loops.flatMap((recursion) => asLoop(recursion, outline, surroundings)),
    ...outline.tailCalls
      .filter((call) => callsFunction(call) && !looped.has(call.end))
      .map(({ start, end }) => ({ start, end, before: '[', after: '][0]' })),
  ];
}

/** Whether a call of its name is surely one of itself. */
function canLoop({ name, parameters, body }: Recursion, outline: Outline): boolean {
  if (wrapsBuiltin(name, parameters.length) || parameters.some((parameter) => parameter.name === name)) return false;
  for (const mention of outline.mentions.within(body)) {
    if ((mention.role === 'constant' || mention.role === 'binding') && mention.name === name) return false;
  }
  return true;
}

/**
 * Each round takes its parameters from lists of one element, into which a call puts its arguments. To assign the
 * parameters themselves would crash the type checker where one is of a recursive type.
 */
function asLoop({ parameters, body, calls }: Recursion, outline: Outline, surroundings: Surroundings): Edit[] {
  const { spell, temporary, isGlobal, reloads } = surroundings;
  // To declare a parameter again would overwrite a global of the same name.
  const renamed = new Set(parameters.map(({ name }) => name).filter(isGlobal));
  const spellLocal = (name: string): string => (renamed.has(name) ? temporary(name) : spell(name));
  const mentions = renamed.size > 0 ? [...outline.mentions.within({ ...body, start: at(parameters, 0).start })] : [];
  const renamings = mentions.filter(
    ({ name, role, meaning }) => renamed.has(name) && meaning === 'local' && role !== 'key',
  );
  const slots = parameters.map(({ name }, index) => ({
    name: spellLocal(name),
    slot: temporary(`next_argument${index}`),
  }));
  const again = temporary('is_called_again');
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
    ...renamings.map(({ name, start, end }) => ({ start, end, text: spellLocal(name) })),
  ];
}
