import { at, firstIndexWhere } from '../../model/collections';
import { everyValue, type Incompatibility, type Term } from './incompatibility';
import { absent, intersect, isSubset, lowest, type ValueSet } from './value-set';
import type { State, Variable } from './variable';

/** A decision if it has no cause, else a derivation. */
export interface Assignment<V, Fact> extends Term<V> {
  readonly cause: Incompatibility<V, Fact> | undefined;
  /** What is left for the variable after this assignment and all before it. */
  readonly remaining: ValueSet;
  readonly level: number;
  readonly position: number;
}

/** The assignments made so far, in order. A decision opens a new level. */
export class PartialSolution<V extends Variable<V>, Fact> implements State<V> {
  readonly #trail: Assignment<V, Fact>[] = [];
  readonly #decisions: V[] = [];
  readonly #byVariable: Assignment<V, Fact>[][] = [];
  /** What each variable's latest assignment left, at hand because propagation asks for little else. */
  readonly #remaining: (ValueSet | undefined)[] = [];

  /** `onChange` hears of each variable whose remaining values shrink or, on backtracking, grow. */
  constructor(private readonly onChange: (variable: V) => void) {}

  get level(): number {
    return this.#decisions.length;
  }

  decidedAt(level: number): V {
    return at(this.#decisions, level - 1);
  }

  assignmentsOf({ id }: V): readonly Assignment<V, Fact>[] {
    return this.#byVariable[id] ?? [];
  }

  remaining(variable: V): ValueSet {
    while (this.#remaining.length <= variable.id) {
      this.#remaining.push(undefined);
      this.#byVariable.push([]);
    }
    const remaining = this.#remaining[variable.id] ?? everyValue(variable);
    this.#remaining[variable.id] = remaining;
    return remaining;
  }

  valueOf(variable: V): number | undefined {
    const latest = this.#latest(variable);
    return latest && !latest.cause ? lowest(latest.remaining) : undefined;
  }

  /** Whether the variable must be in the solution and has no value yet. */
  awaitsDecision(variable: V): boolean {
    const latest = this.#latest(variable);
    return latest?.cause !== undefined && latest.remaining[0] !== absent;
  }

  assign({ variable, values }: Term<V>, cause: Incompatibility<V, Fact> | undefined): void {
    if (!cause) this.#decisions.push(variable);
    const remaining = intersect(this.remaining(variable), values);
    const assignment = { variable, values, cause, remaining, level: this.level, position: this.#trail.length };
    this.#trail.push(assignment);
    this.#byVariable[variable.id]?.push(assignment);
    this.#remaining[variable.id] = remaining;
    this.onChange(variable);
  }

  backtrack(level: number): void {
    for (let last = this.#trail.at(-1); last && last.level > level; last = this.#trail.at(-1)) {
      this.#trail.pop();
      this.#byVariable[last.variable.id]?.pop();
      this.#remaining[last.variable.id] = this.#latest(last.variable)?.remaining;
      this.onChange(last.variable);
    }
    this.#decisions.length = level;
  }

  /** The earliest assignment from which on a satisfied term holds. */
  satisfierOf({ variable, values }: Term<V>): Assignment<V, Fact> {
    const assignments = this.assignmentsOf(variable);
    return at(
      assignments,
      firstIndexWhere(assignments.length, (index) => isSubset(at(assignments, index).remaining, values)),
    );
  }

  #latest({ id }: V): Assignment<V, Fact> | undefined {
    return this.#byVariable[id]?.at(-1);
  }
}
