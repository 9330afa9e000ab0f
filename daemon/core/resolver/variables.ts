import { at } from '../model/collections';
import type { Fact, Package } from './facts';
import type { Demand, Fork } from './forks';
import type { External, Incompatibility, Term } from './pubgrub/incompatibility';
import { has, highest, intersect, lowest, noValues, run, subtract, type ValueSet, valuesOf } from './pubgrub/value-set';
import type { Consequences, State, Variable } from './pubgrub/variable';

export type AnyVariable = VersionVariable | UseVariable | ClassVariable;
export type Clause = External<AnyVariable, Fact>;
export type Proof = Incompatibility<AnyVariable, Fact>;
export type Condition = readonly Term<AnyVariable>[];

export type Follows = Consequences<AnyVariable, Fact>;

/** The order of decisions. What leaves no choice comes first, because it only tells the solver more. */
const tiers = { forced: 0, updated: 1, suspected: 2, pinned: 3, free: 4, lastOfAll: 5 } as const;

export interface Preference {
  /** Release numbers, the most wanted first. */
  readonly pins: readonly number[];
  readonly lowest: boolean;
  readonly isBeingUpdated: boolean;
  readonly isSuspected: boolean;
}

/** Which release of a package a lane has. Where several majors are allowed, each caret class has its own. */
export class VersionVariable implements Variable<AnyVariable> {
  readonly kind = 'version';
  readonly size: number;

  constructor(
    readonly id: number,
    readonly key: string,
    readonly fork: Fork,
    readonly subject: Package,
    readonly caretClass: string | undefined,
    private readonly preference: Preference,
  ) {
    this.size = subject.table.releases.length;
  }

  tier(candidates: ValueSet): number {
    if (this.subject.local) return tiers.forced;
    if (this.preference.isBeingUpdated) return tiers.updated;
    if (this.preference.isSuspected) return tiers.suspected;
    return this.#pinAmong(candidates) === undefined ? tiers.free : tiers.pinned;
  }

  choose(candidates: ValueSet): number {
    const { yanked, stable } = this.subject.table;
    const pin = this.#pinAmong(candidates);
    if (pin !== undefined) return pin;
    // A yanked release still fits while it is locked, but an update should leave it if it can.
    const live = orElse(subtract(candidates, yanked), candidates);
    return this.preference.lowest ? lowest(orElse(intersect(live, stable), live)) : highest(live);
  }

  preferredTo(value: number, values: ValueSet): ValueSet {
    if (this.preference.pins.includes(value)) return noValues;
    const better = this.preference.lowest
      ? intersect(run(0, value), this.subject.table.stable)
      : run(value + 1, this.size);
    return intersect(values, better);
  }

  #pinAmong(candidates: ValueSet): number | undefined {
    return this.preference.pins.find((pin) => has(candidates, pin));
  }
}

/** The one value of a `UseVariable`. */
export const used: ValueSet = run(0, 1);

/**
 * Whether a package is used with some feature, or by a member with demands of its own. It is a switch and not a copy of
 * the package's releases, so the solver never has to keep two version choices in step.
 */
export class UseVariable implements Variable<AnyVariable> {
  readonly kind = 'use';
  readonly size = 1;

  constructor(
    readonly id: number,
    readonly key: string,
    readonly after: VersionVariable,
    /** `''` for the package as such. */
    readonly feature: string,
    readonly demand: Demand,
  ) {}

  tier(): number {
    return tiers.forced;
  }

  choose(): number {
    return 0;
  }

  preferredTo(): ValueSet {
    return noValues;
  }
}

/** Which caret class answers a range that spans several, for a package that may be there in several majors. */
export class ClassVariable implements Variable<AnyVariable> {
  readonly kind = 'class';
  readonly size: number;

  constructor(
    readonly id: number,
    readonly key: string,
    readonly subject: Package,
    /** The least preferred first. */
    readonly options: readonly { readonly variable: VersionVariable; readonly values: ValueSet }[],
    /** The option that the old lock took. */
    private readonly pin: number | undefined,
  ) {
    this.size = options.length;
  }

  tier(candidates: ValueSet): number {
    return this.pin !== undefined && has(candidates, this.pin) ? tiers.pinned : tiers.lastOfAll;
  }

  choose(candidates: ValueSet, state: State<AnyVariable>): number {
    if (this.pin !== undefined && has(candidates, this.pin)) return this.pin;
    const isChosen = (option: number): boolean => state.valueOf(at(this.options, option).variable) !== undefined;
    return valuesOf(candidates).findLast(isChosen) ?? highest(candidates);
  }

  preferredTo(): ValueSet {
    return noValues;
  }
}

export function decided(state: State<AnyVariable>, variable: AnyVariable): number {
  const value = state.valueOf(variable);
  if (value === undefined) throw new Error(`${variable.key} has not been decided`);
  return value;
}

function orElse(values: ValueSet, fallback: ValueSet): ValueSet {
  return values.length > 0 ? values : fallback;
}
