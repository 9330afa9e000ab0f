// Which flags a verb has, and what one word of the command line is among them.

import { dryRunFlag, globalFlags, memberFlags, oneMemberFlag } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import { type FlagHabit, habitsFor } from './other-spellings';
import type { Verb } from './verb';

export function flagsOf(verb: Verb | undefined): Inputs {
  return { ...globalFlags, ...(verb && ownFlagsOf(verb)) };
}

/** All but the global ones. A verb's own flag takes the place of a shared one of that name. */
export function ownFlagsOf({ inputs = {}, members, changesFiles }: Verb): Inputs {
  const own = Object.entries(inputs).filter(([, input]) => isFlag(input));
  const shared = Object.entries({
    ...(members && { one: oneMemberFlag, many: memberFlags }[members]),
    ...(changesFiles && dryRunFlag),
  });
  return Object.fromEntries([...own, ...shared.filter(([key]) => !own.some(([taken]) => taken === key))]);
}

export function flagNamed(flags: Inputs, name: string): Input | undefined {
  return Object.entries(flags).find(
    ([key, { short }]) => name === flagName(key) || (short && name === `-${short}`),
  )?.[1];
}

/** `--name=value` or `-nvalue`. After a switch, the rest of a short flag is further flags. */
export function splitFlag(word: string): { name: string; attached?: string } {
  const name = word.startsWith('--') ? word.replace(/=.*/s, '') : word.slice(0, 2);
  return { name, attached: word.length > name.length ? word.slice(name.length).replace(/^=/, '') : undefined };
}

export function looksLikeFlag(word: string): boolean {
  return /^-./s.test(word);
}

/** What another tool's spelling is here. `withValue` where the entry is for that very value, which is then spent. */
export function habitOf(
  flags: Inputs,
  name: string,
  value: string | undefined,
  verb?: string,
): { habit: FlagHabit; withValue: boolean } | undefined {
  const applies = (habit: FlagHabit): boolean => !('means' in habit && habit.means && !flagNamed(flags, habit.means));
  const forValue = value === undefined ? undefined : habitsFor(`${name}=${value}`, verb).find(applies);
  const own = flagNamed(flags, name);
  // A value that our own flag can take keeps its meaning.
  if (forValue && !own?.choices?.includes(value ?? '')) return { habit: forValue, withValue: true };
  const habit = own ? undefined : habitsFor(name, verb).find(applies);
  return habit && { habit, withValue: false };
}

/** Whether the word after this flag is its value. Nothing where these flags do not say. */
export function takesNextWord(
  flags: Inputs,
  word: string,
  next: string | undefined,
  verb?: string,
): boolean | undefined {
  const { name, attached } = splitFlag(word);
  const found = habitOf(flags, name, attached ?? next, verb);
  if (found?.withValue) return attached === undefined;
  const input = flagNamed(flags, found && 'means' in found.habit ? found.habit.means : name);
  if (!input) return found && false;
  if (attached === undefined) return input.form === 'option';
  const isCluster = !word.startsWith('--') && input.form === 'switch' && attached !== '';
  return isCluster && takesNextWord(flags, `-${attached}`, next, verb);
}
