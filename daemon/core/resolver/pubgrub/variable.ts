// The solver is PubGrub over numbered values. It knows nothing of versions, features or targets, and has no disk,
// network or clock: all it learns comes from the problem that it is given.

import type { External, Incompatibility, Subject } from './incompatibility';
import type { ValueSet } from './value-set';

export interface Variable<V> extends Subject {
  /** Its place among the problem's variables, counted from 0 without gaps. */
  readonly id: number;
  /** Unique. It breaks ties, so that the order of discovery never matters. */
  readonly key: string;
  /** A variable that has to be decided before this one. */
  readonly after?: V;
  /** Lower tiers are decided first, whatever else is true. */
  tier(candidates: ValueSet): number;
  choose(candidates: ValueSet, state: State<V>): number;
  /** Those of `values` that it would rather have than `value`. */
  preferredTo(value: number, values: ValueSet): ValueSet;
}

export interface Problem<V, Fact> {
  readonly requirements: readonly External<V, Fact>[];
  /** What would follow from a variable taking a value, less anything already handed over. */
  consequences(variable: V, value: number, state: State<V>): Consequences<V, Fact>;
  /** Called after each backtrack: what was held back from the consequences because it was met, and no longer is. */
  revived?(state: State<V>): readonly External<V, Fact>[];
  readonly pause: Pause;
}

export type Consequences<V, Fact> = readonly External<V, Fact>[] | Promise<readonly External<V, Fact>[]>;

/** Called between steps. It may hand the event loop to others by returning a promise, or throw to end the solve. */
export type Pause = () => Promise<void> | undefined;

/** The partial solution, as a variable may look at it. */
export interface State<V> {
  /** How many decisions it holds. */
  readonly level: number;
  valueOf(variable: V): number | undefined;
  remaining(variable: V): ValueSet;
}

export type Outcome<V, Fact> =
  | { readonly solution: State<V> }
  /** The incompatibility without terms, and through its causes the whole proof. */
  | { readonly proof: Incompatibility<V, Fact> };
