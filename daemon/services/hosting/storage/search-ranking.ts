// How a search ranks. Each storage only narrows down the candidates, so all give the same hits in the same order.

import type { SearchHit } from '../../../../protocol/registries/search';
import { compareText } from '../../../core/model/collections';
import { nameScore, typosAllowedIn, withoutScope } from '../../../io/registry/similar-names';
import type { Summary } from './storage';

type Searchable = Pick<Summary, 'name' | 'keywords' | 'description'>;

/** What tells, without an edit distance, that a word cannot be a misspelling of a name. */
export interface Shape {
  readonly length: number;
  /** A bit for each letter in it. */
  readonly letters: number;
  readonly typosAllowed: number;
}

export function wordsOf(query: string): string[] {
  return query.toLowerCase().trim().split(/\s+/).slice(0, 16);
}

/** Every word must be like the name, be a keyword, or stand in the description. Likeness of name counts most. */
export function searchScore(words: readonly string[], { name, keywords, description }: Searchable): number {
  let sum = 0;
  for (const word of words) {
    const inText = keywords.includes(word) ? 0.5 : description?.toLowerCase().includes(word) ? 0.4 : 0;
    const score = Math.max(nameScore(name, word), inText);
    if (score === 0) return 0;
    sum += score;
  }
  return Math.round((sum / words.length) * 1000) / 1000;
}

export function rank(words: readonly string[], candidates: Iterable<Summary>, limit: number): SearchHit[] {
  let hits: SearchHit[] = [];
  let least = Number.MIN_VALUE;
  for (const summary of candidates) {
    const { name, version, description } = summary;
    const score = searchScore(words, summary);
    if (score >= least) hits.push({ name, version, description, score });
    if (hits.length < 4 * limit) continue;
    hits = bestHits(hits, limit);
    least = hits.at(-1)?.score ?? least;
  }
  return bestHits(hits, limit);
}

export function bestHits<Hit extends { name: string; score: number }>(hits: readonly Hit[], limit: number): Hit[] {
  return hits.toSorted((a, b) => b.score - a.score || compareText(a.name, b.name)).slice(0, limit);
}

/** A word that scores, other than as a misspelling, stands somewhere in this. */
export function searchTextOf({ name, keywords, description = '' }: Searchable): string {
  return [name, ...keywords, description.toLowerCase()].join('\n');
}

export function shapeOf(nameOrWord: string): Shape {
  const base = withoutScope(nameOrWord);
  let letters = 0;
  for (let at = 0; at < base.length; at++) letters |= 1 << (base.charCodeAt(at) & 31);
  return { length: base.length, letters, typosAllowed: typosAllowedIn(base) };
}

/** A typo changes the length by one at most, and takes away one letter and brings in another at most. */
export function mayMisspell(word: Shape, nameLength: number, nameLetters: number): boolean {
  if (Math.abs(word.length - nameLength) > word.typosAllowed) return false;
  let differing = word.letters ^ nameLetters;
  for (let left = 2 * word.typosAllowed; left > 0; left--) differing &= differing - 1;
  return differing === 0;
}
