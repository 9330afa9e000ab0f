// Which words of a command line name the verb. Flags may stand before and between them, and their values are no verbs.

import { usageError } from '../../protocol/failure';
import { didYouMean, nearest } from '../../protocol/nearest';
import { flagsOf, looksLikeFlag, takesNextWord } from './flags';
import { isFlag } from './inputs';
import { adviceForVerb, verbSpelledAs } from './other-spellings';
import type { Verb } from './verb';

export interface VerbSearch {
  /** As far as it goes, in our spelling. Empty where no word names a verb. */
  readonly name: string;
  /** The first word of the name, as it was typed. */
  readonly typed?: string;
  /** Absent where the name is only the start of longer ones. */
  readonly verb?: Verb;
  /** The words that are no part of the name, and the flags that it implies. */
  readonly rest: readonly string[];
  /** The first word after the name that is neither a flag nor a flag's value. */
  readonly argument?: string;
  /** Whether that word follows a flag that the verb does not have, and so may be its value after all. */
  readonly isUncertain?: boolean;
}

export function findVerb(words: readonly string[], verbs: readonly Verb[]): VerbSearch {
  const rest = [...words];
  let [name, isUncertain] = ['', false];
  let typed: string | undefined;
  for (let index = 0; index < rest.length && rest[index] !== '--'; ) {
    const word = rest[index] ?? '';
    if (looksLikeFlag(word)) {
      const takesValue = takesValueBelow(name, verbs, word, rest[index + 1]);
      isUncertain ||= takesValue === undefined;
      index += takesValue && !/^-\D/.test(rest[index + 1] ?? '') ? 2 : 1;
      continue;
    }
    const longer = longerName(name, word, verbs);
    if (!longer) return { name, typed, verb: verbNamed(name, verbs), rest, argument: word, isUncertain };
    typed ??= word;
    name = longer.name;
    rest.splice(index, 1, ...longer.flags);
  }
  return { name, typed, verb: verbNamed(name, verbs), rest };
}

/** Throws where a word stands in the place of a verb and is none. */
export function refuseUnknownVerb({ name, verb, argument, isUncertain }: VerbSearch, verbs: readonly Verb[]): void {
  const following = nextWords(name, verbs);
  if (argument === undefined || following.length === 0) return;
  if (verb && (isUncertain || Object.values(verb.inputs ?? {}).some((input) => !isFlag(input)))) return;
  if (name !== '') {
    const hint = adviceForVerb(`${name} ${argument}`) ?? didYouMean(argument, following, oneOf(following));
    throw usageError(`unknown command \`${name} ${argument}\``, hint);
  }
  const meant = nearest(argument, following) ?? verbs.find((other) => other.name.endsWith(` ${argument}`))?.name;
  const hint = adviceForVerb(argument) ?? (meant ? `did you mean \`${meant}\`?` : 'see `mochi pkg --help`');
  throw usageError(`unknown command \`${argument}\``, hint);
}

/** The words that can follow the start of a verb's name, or with `''` begin one. */
export function nextWords(name: string, verbs: readonly Verb[]): string[] {
  return [
    ...new Set(subVerbsOf(name, verbs).map((verb) => verb.name.slice(name.length).trimStart().replace(/ .*/, ''))),
  ];
}

export function subVerbsOf(name: string, verbs: readonly Verb[]): Verb[] {
  return verbs.filter((verb) => name === '' || verb.name.startsWith(`${name} `));
}

export function oneOf(words: readonly string[]): string {
  return `it is one of ${words.map((word) => `\`${word}\``).join(', ')}`;
}

function verbNamed(name: string, verbs: readonly Verb[]): Verb | undefined {
  return verbs.find((verb) => verb.name === name || verb.aliases?.includes(name));
}

function longerName(name: string, word: string, verbs: readonly Verb[]): { name: string; flags: string[] } | undefined {
  const longer = `${name} ${word}`.trimStart();
  const own = verbNamed(longer, verbs)?.name ?? (nextWords(name, verbs).includes(word) ? longer : undefined);
  if (own) return { name: own, flags: [] };
  const [meant = '', ...flags] = verbSpelledAs(longer)?.split(/ (?=-)/) ?? [];
  const isKnown = verbNamed(meant, verbs) ?? nextWords('', verbs).includes(meant);
  return isKnown ? { name: meant, flags } : undefined;
}

/** The verb so far decides, and else the first longer one that knows the flag. */
function takesValueBelow(name: string, verbs: readonly Verb[], word: string, next?: string): boolean | undefined {
  for (const verb of [verbNamed(name, verbs), ...subVerbsOf(name, verbs)]) {
    const answer = takesNextWord(flagsOf(verb), word, next, verb?.name);
    if (answer !== undefined) return answer;
  }
  return undefined;
}
