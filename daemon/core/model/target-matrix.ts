import { type Platform, platforms, type Target, targets } from './target';

/** A set of target and platform pairs, one bit each. A lock holds one answer for every such cell. */
export type Cells = bigint;

export const nowhere: Cells = 0n;
export const everywhere: Cells = (1n << BigInt(targets.length * platforms.length)) - 1n;

/** The cells of `target`, `platform` or `target/platform`. None for anything else. */
export function cellsOf(entry: string): Cells {
  return entry.split('/').reduce((cells, part) => cells & (cellsByPart.get(part) ?? nowhere), everywhere);
}

export function cellsOfAny(entries: Iterable<string>): Cells {
  let cells = nowhere;
  for (const entry of entries) cells |= cellsOf(entry);
  return cells;
}

/** The fewest plain entries that pick out `cells` from among `within`, sorted. None if that is all of them. */
export function entriesFor(cells: Cells, within: Cells): string[] {
  if ((within & ~cells) === nowhere) return [];
  const pairs = targets.flatMap((target) => platforms.map((platform) => `${target}/${platform}`));
  const entries: string[] = [];
  let uncovered = cells & within;
  for (const entry of [...platforms, ...targets, ...pairs]) {
    const covered = cellsOf(entry) & within;
    if ((covered & ~cells) !== nowhere || (covered & uncovered) === nowhere) continue;
    entries.push(entry);
    uncovered &= ~covered;
  }
  return entries.sort();
}

const cellsByPart = new Map<string, Cells>(
  [...targets, ...platforms].map((part) => [
    part,
    cellsWhere((target, platform) => part === target || part === platform),
  ]),
);

function cellsWhere(holds: (target: Target, platform: Platform) => boolean): Cells {
  let cells = nowhere;
  for (const target of targets) {
    for (const platform of platforms) cells = (cells << 1n) | (holds(target, platform) ? 1n : 0n);
  }
  return cells;
}
