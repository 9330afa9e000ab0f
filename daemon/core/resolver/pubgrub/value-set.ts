/**
 * A set of a variable's values, as the rising edges `[start, end, start, end, ...]` of half-open runs.
 *
 * Values are release numbers, so a range is one or two runs however many releases it spans, and there are no gaps
 * between neighbours to reason about. "Not selected" is one more value, `absent`. That turns PubGrub's positive and
 * negative terms into plain sets: a term is positive exactly when it leaves `absent` out.
 */
export type ValueSet = readonly number[];

export const absent = -1;
export const noValues: ValueSet = [];

export function run(start: number, end: number): ValueSet {
  return start < end ? [start, end] : noValues;
}

export function single(value: number): ValueSet {
  return [value, value + 1];
}

export function valuesWhere(size: number, holds: (value: number) => boolean): ValueSet {
  const edges: number[] = [];
  for (let value = 0; value < size; value++) if (holds(value)) appendValue(edges, value);
  return edges;
}

/** Adds a value above all that the set under construction holds. */
export function appendValue(edges: number[], value: number): void {
  if (edges.at(-1) === value) edges[edges.length - 1] = value + 1;
  else edges.push(value, value + 1);
}

export function intersect(a: ValueSet, b: ValueSet): ValueSet {
  if (isSubset(a, b)) return a;
  if (isSubset(b, a)) return b;
  if (a.length === 2 && b.length === 2) return run(Math.max(edge(a, 0), edge(b, 0)), Math.min(edge(a, 1), edge(b, 1)));
  return combine(a, b, (inA, inB) => inA && inB);
}

export function unite(a: ValueSet, b: ValueSet): ValueSet {
  return combine(a, b, (inA, inB) => inA || inB);
}

export function subtract(a: ValueSet, b: ValueSet): ValueSet {
  return areDisjoint(a, b) ? a : combine(a, b, (inA, inB) => inA && !inB);
}

/** All that a set leaves out of `absent` and the values below `size`. */
export function complement(set: ValueSet, size: number): ValueSet {
  const start = edge(set, 0);
  const end = edge(set, 1);
  if (set.length !== 2 || (start === absent && end === size)) return subtract(run(absent, size), set);
  // One run is by far the commonest, and a literal is a fifth of the size of an array that has grown.
  return start === absent ? [end, size] : end === size ? [absent, start] : [absent, start, end, size];
}

export function isSubset(a: ValueSet, b: ValueSet): boolean {
  let j = 0;
  for (let i = 0; i < a.length; i += 2) {
    while (edge(b, j + 1) <= edge(a, i)) j += 2;
    if (edge(b, j) > edge(a, i) || edge(b, j + 1) < edge(a, i + 1)) return false;
  }
  return true;
}

export function areDisjoint(a: ValueSet, b: ValueSet): boolean {
  let j = 0;
  for (let i = 0; i < a.length; i += 2) {
    while (edge(b, j + 1) <= edge(a, i)) j += 2;
    if (edge(b, j) < edge(a, i + 1)) return false;
  }
  return true;
}

/** `isSubset` and `areDisjoint` in one pass, since propagation asks both of every term. */
export function relate(a: ValueSet, b: ValueSet): 'subset' | 'disjoint' | 'overlap' {
  if (a.length !== 2) return isSubset(a, b) ? 'subset' : areDisjoint(a, b) ? 'disjoint' : 'overlap';
  const start = a[0] as number;
  const end = a[1] as number;
  for (let j = 0; j < b.length; j += 2) {
    if ((b[j + 1] as number) <= start) continue;
    if ((b[j] as number) >= end) break;
    return (b[j] as number) <= start && end <= (b[j + 1] as number) ? 'subset' : 'overlap';
  }
  return 'disjoint';
}

export function areEqual(a: ValueSet, b: ValueSet): boolean {
  return a.length === b.length && a.every((value, index) => value === b[index]);
}

export function has(set: ValueSet, value: number): boolean {
  let i = 0;
  while (edge(set, i) <= value) i++;
  return i % 2 === 1;
}

export function count(set: ValueSet): number {
  let total = 0;
  for (let i = 0; i < set.length; i += 2) total += edge(set, i + 1) - edge(set, i);
  return total;
}

/** Of a set that is not empty. */
export function lowest(set: ValueSet): number {
  return edge(set, 0);
}

/** Of a set that is not empty. */
export function highest(set: ValueSet): number {
  return edge(set, set.length - 1) - 1;
}

export function runsOf(set: ValueSet): [start: number, end: number][] {
  return Array.from({ length: set.length / 2 }, (_, index) => [edge(set, 2 * index), edge(set, 2 * index + 1)]);
}

export function valuesOf(set: ValueSet): number[] {
  return runsOf(set).flatMap(([start, end]) => Array.from({ length: end - start }, (_, offset) => start + offset));
}

/** Above every value, and still a small integer for the engine. */
const beyond = 2 ** 30 - 1;

function edge(set: ValueSet, index: number): number {
  return index < set.length ? (set[index] as number) : beyond;
}

/** Sweeps both sets' edges in order. An odd number of edges passed means "inside". */
function combine(a: ValueSet, b: ValueSet, keep: (inA: boolean, inB: boolean) => boolean): ValueSet {
  const edges: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const next = Math.min(edge(a, i), edge(b, j));
    if (edge(a, i) === next) i++;
    if (edge(b, j) === next) j++;
    if (keep(i % 2 === 1, j % 2 === 1) !== (edges.length % 2 === 1)) edges.push(next);
  }
  return edges;
}
