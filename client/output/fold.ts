// Ways to make a long answer fit a screen. They go by fixed sizes, so a pipe gets the same text as a terminal.

import { dim, displayWidth } from './paint';

/** An answer of up to this many lines is printed as it is. */
export const screenLines = 30;
const screenColumns = 100;

/** At most that many lines, the last of which counts what is left out. */
export function firstLines(lines: readonly string[], most: number, flag = '--verbose'): string[] {
  if (lines.length <= most) return [...lines];
  return [...lines.slice(0, most - 1), andMore(lines.length - most + 1, flag)];
}

/** For a chain, of which both ends matter. */
export function withoutMiddle(lines: readonly string[], most: number): string[] {
  if (lines.length <= most) return [...lines];
  const kept = Math.floor((most - 1) / 2);
  return [...lines.slice(0, kept), dim(`(${lines.length - 2 * kept} more steps)`), ...lines.slice(-kept)];
}

/** Items side by side, as many as fit after a margin of that width. Beyond `most` lines, the rest is only counted. */
export function packed(items: readonly string[], margin = 0, most = Number.POSITIVE_INFINITY): string[] {
  const rows: string[][] = [];
  let width = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const added = displayWidth(item) + 2;
    if (width + added > screenColumns - margin) {
      rows.push([]);
      width = 0;
    }
    rows.at(-1)?.push(item);
    width += added;
  }
  const lines = rows.map((row, index) => row.join(', ') + (index < rows.length - 1 ? ',' : ''));
  if (rows.length <= most) return lines;
  return [...lines.slice(0, most - 1), andMore(rows.slice(most - 1).flat().length, '--verbose')];
}

/** The same after a label, with the further lines under the first. */
export function packedAfter(label: string, items: readonly string[], most?: number): string[] {
  const margin = displayWidth(label);
  return packed(items, margin, most).map((line, index) => (index === 0 ? label : ' '.repeat(margin)) + line);
}

/** Groups in order of first appearance. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return groups;
}

function andMore(number: number, flag: string): string {
  return dim(`and ${number} more; \`${flag}\` shows them`);
}
