import { distance } from 'fastest-levenshtein';

/** The known word that a mistyped one most likely meant, if any is close enough to suggest. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(word.toLowerCase(), candidate);
    if (edits < bestDistance && edits < candidate.length) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** A hint that names the nearest known word, or else the fallback. */
export function didYouMean(word: string, known: Iterable<string>, fallback: string): string {
  const suggestion = nearest(word, known);
  return suggestion === undefined ? fallback : `did you mean \`${suggestion}\`?`;
}
