import { at } from '../../model/collections';
import { absent, complement, intersect, run, unite, type ValueSet } from './value-set';

/** What a term speaks of: something that takes one of `size` values, or is absent. */
export interface Subject {
  readonly size: number;
}

/** "The variable has one of these values." */
export interface Term<V> {
  readonly variable: V;
  readonly values: ValueSet;
}

/** Terms that cannot all hold at once, at most one for each variable. With no terms, there is no solution. */
export type Incompatibility<V, Fact> = External<V, Fact> | Derived<V, Fact>;

/** One that the problem states. */
export interface External<V, Fact> {
  readonly terms: readonly Term<V>[];
  readonly fact: Fact;
}

/** One that follows from two others. These links make up the derivation graph. */
export interface Derived<V, Fact> {
  readonly terms: readonly Term<V>[];
  readonly causes: readonly [Incompatibility<V, Fact>, Incompatibility<V, Fact>];
}

export function everyValue({ size }: Subject): ValueSet {
  return run(absent, size);
}

export function not<V extends Subject>({ variable, values }: Term<V>): Term<V> {
  return { variable, values: complement(values, variable.size) };
}

export function isPositive({ values }: Term<unknown>): boolean {
  return values[0] !== absent;
}

export function external<V extends Subject, Fact>(terms: readonly Term<V>[], fact: Fact): External<V, Fact> {
  return { terms: simplify(terms), fact };
}

/** The rule of resolution: what two incompatibilities say together once `pivot`'s terms are joined. */
export function derive<V extends Subject, Fact>(
  first: Incompatibility<V, Fact>,
  second: Incompatibility<V, Fact>,
  pivot: V,
): Derived<V, Fact> {
  const terms: Term<V>[] = [];
  let joined: ValueSet = [];
  for (const term of [...first.terms, ...second.terms]) {
    if (term.variable === pivot) joined = unite(joined, term.values);
    else terms.push(term);
  }
  return { terms: simplify([...terms, { variable: pivot, values: joined }]), causes: [first, second] };
}

/** Each node of a derivation graph once, causes before what they cause. Proofs run too deep for recursion. */
export function inProofOrder<V, Fact>(conclusion: Incompatibility<V, Fact>): Incompatibility<V, Fact>[] {
  const ordered = new Set<Incompatibility<V, Fact>>();
  const stack = [conclusion];
  for (let node = stack.at(-1); node; node = stack.at(-1)) {
    const pending = 'causes' in node ? node.causes.find((cause) => !ordered.has(cause)) : undefined;
    if (pending) {
      stack.push(pending);
    } else {
      ordered.add(node);
      stack.pop();
    }
  }
  return [...ordered];
}

/** The stated incompatibilities that a conclusion rests on. */
export function premisesOf<V, Fact>(conclusion: Incompatibility<V, Fact>): External<V, Fact>[] {
  return inProofOrder(conclusion).filter((node) => 'fact' in node);
}

/** Joins terms on one variable, and drops those that always hold. */
function simplify<V extends Subject>(terms: readonly Term<V>[]): readonly Term<V>[] {
  if (terms.length === 2 && at(terms, 0).variable !== at(terms, 1).variable && !terms.some(alwaysHolds)) return terms;
  const joined: Term<V>[] = [];
  for (const term of terms) {
    const index = joined.findIndex(({ variable }) => variable === term.variable);
    const earlier = index < 0 ? undefined : joined[index];
    if (earlier) joined[index] = { variable: term.variable, values: intersect(earlier.values, term.values) };
    else if (!alwaysHolds(term)) joined.push(term);
  }
  return joined;
}

export function alwaysHolds({ variable, values }: Term<Subject>): boolean {
  return values[0] === absent && values[1] === variable.size;
}
