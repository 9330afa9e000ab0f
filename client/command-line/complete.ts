import { findVerb, nextWords } from './find-verb';
import { flagNamed, flagsOf } from './flags';
import { flagName, type Input, isFlag } from './inputs';
import type { Verb } from './verb';

export interface Completion {
  readonly word: string;
  readonly help?: string;
}

/** What the last of `words` could become. `packages` is asked only where a dependency of the project is wanted. */
export async function completionsOf(
  words: readonly string[],
  verbs: readonly Verb[],
  packages: () => Promise<string[]>,
): Promise<Completion[]> {
  const typed = words.at(-1) ?? '';
  const { name, verb } = findVerb(words.slice(0, -1), verbs);
  const flags = flagsOf(verb);
  const previous = flagNamed(flags, words.at(-2) ?? '');

  const candidates = async (): Promise<Completion[]> => {
    if (previous?.form === 'option') return choicesOf(previous, '');
    const [flagWithSign] = /^--[^=]+=/.exec(typed) ?? [];
    if (flagWithSign) return choicesOf(flagNamed(flags, flagWithSign.slice(0, -1)), flagWithSign);
    if (typed.startsWith('-')) return Object.entries(flags).map(([key, { help }]) => ({ word: flagName(key), help }));

    const argument = Object.values(verb?.inputs ?? {}).find((input) => !isFlag(input));
    const summaryOf = (word: string): string | undefined =>
      verbs.find((other) => other.name === `${name} ${word}`.trimStart())?.summary;
    return [
      ...nextWords(name, verbs).map((word) => ({ word, help: summaryOf(word) })),
      ...choicesOf(argument, ''),
      ...(argument?.namesDependency ? await packages() : []).map((word) => ({ word })),
    ];
  };
  return (await candidates()).filter(({ word }) => word.startsWith(typed));
}

function choicesOf(input: Input | undefined, prefix: string): Completion[] {
  return input?.choices?.map((choice) => ({ word: prefix + choice })) ?? [];
}
