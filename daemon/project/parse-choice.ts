import { usageError } from '../../protocol/failure';
import { didYouMean } from '../../protocol/nearest';

/** A word from the command line, which must be one of a closed set. `noun` follows "is not a". */
export function parseChoice<Word extends string>(text: string, noun: string, words: readonly Word[]): Word {
  const word = words.find((known) => known === text);
  if (word !== undefined) return word;
  throw usageError(`\`${text}\` is not a ${noun}`, didYouMean(text, words, `it is one of ${words.join(', ')}`));
}
