import { globalFlags } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import { flagsOf, nextWords } from './parse';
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
  const { name, verb, awaited } = placeAfter(words.slice(0, -1), verbs);
  const flags = flagsIn(verb);

  const candidates = async (): Promise<Completion[]> => {
    if (awaited) return choicesOf(awaited, '');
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

/** The verb's name so far, and the flag that still waits for its value. */
function placeAfter(words: readonly string[], verbs: readonly Verb[]): { name: string; verb?: Verb; awaited?: Input } {
  let name = '';
  let awaited: Input | undefined;
  const verb = (): Verb | undefined => verbs.find((known) => known.name === name || known.aliases?.includes(name));
  for (const word of words) {
    if (!awaited && (name === '' ? !word.startsWith('-') : nextWords(name, verbs).includes(word))) {
      name = `${name} ${word}`.trimStart();
    }
    const flag: Input | undefined = awaited ? undefined : flagNamed(flagsIn(verb()), word);
    awaited = flag?.form === 'option' ? flag : undefined;
  }
  return { name, verb: verb(), awaited };
}

function flagsIn(verb: Verb | undefined): Inputs {
  return verb ? flagsOf(verb) : globalFlags;
}

function flagNamed(flags: Inputs, word: string): Input | undefined {
  return Object.entries(flags).find(([key, { short }]) => word === flagName(key) || word === `-${short}`)?.[1];
}

function choicesOf(input: Input | undefined, prefix: string): Completion[] {
  return input?.choices?.map((choice) => ({ word: prefix + choice })) ?? [];
}
