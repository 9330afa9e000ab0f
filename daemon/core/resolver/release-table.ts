import { at, firstIndexWhere, getOrAdd } from '../model/collections';
import type { Dependency } from '../model/dependency';
import { anyRange, isAbove, isBelow, type Range } from '../model/range';
import type { Release } from '../model/release';
import { everywhere } from '../model/target-matrix';
import { caretClass } from '../model/version';
import { appendValue, complement, lowest, run, unite, type ValueSet, valuesWhere } from './pubgrub/value-set';
import { featuresOf, type Requirement, requirementsOf } from './requirements';

/** A requirement, and every release of the package that has just that one. It becomes a single incompatibility. */
export interface SharedRequirement extends Requirement {
  readonly releases: ValueSet;
  /** It holds for every dependent, on every target and platform. Nearly all do. */
  readonly isUnconditional: boolean;
  /** It is unconditional, and no more than a name and a range. */
  readonly isBare: boolean;
  /** What its range left out of the table that it last met, which is nearly always the next one too. */
  lastMatch: Match | undefined;
}

export interface Match {
  /** The table's `serial`. The table itself would stay in memory after its index file has changed. */
  readonly serial: number;
  readonly matching: ValueSet;
  /** The other releases, and being absent. */
  readonly unmet: ValueSet;
}

/**
 * A package's releases by number, with the sets that solving asks about. Pre-releases come before all stable releases,
 * so a higher number is a better choice, and no pre-release cuts a stable range in two. It depends on the releases
 * alone, so it is kept as long as they are, and shared between solves.
 */
export class ReleaseTable {
  static readonly #tables = new WeakMap<readonly Release[], ReleaseTable>();

  static of(releases: readonly Release[]): ReleaseTable {
    let table = ReleaseTable.#tables.get(releases);
    if (!table) {
      table = new ReleaseTable(releases);
      ReleaseTable.#tables.set(releases, table);
    }
    return table;
  }

  static #count = 0;
  readonly #serial = ReleaseTable.#count++;
  readonly all: ValueSet;
  readonly stable: ValueSet;
  readonly yanked: ValueSet;
  readonly unsupported: ValueSet;
  /** The releases whose `default` feature switches anything on. */
  readonly withDefaults: ValueSet;
  /** Each compiler range that releases name, with those releases. */
  readonly compilerClaims: readonly { readonly range: Range; readonly values: ValueSet }[];
  readonly #firstStable: number;
  /** By the range's text. Many dependents spell the same range, and each solve asks again. */
  readonly #stableWithin = new Map<string, Match>();
  #requirements: SharedRequirement[][] | undefined;
  #numbers: Map<string, number> | undefined;

  private constructor(readonly releases: readonly Release[]) {
    this.#firstStable = firstIndexWhere(releases.length, (number) => !at(releases, number).version.isPrerelease);
    this.all = run(0, releases.length);
    this.stable = run(this.#firstStable, releases.length);
    this.yanked = this.where(({ published }) => published?.yanked === true);
    this.unsupported = this.where(({ published }) => published?.unsupported !== undefined);
    this.withDefaults = this.where(({ features }) => Boolean(features.get('default')?.length));
    this.compilerClaims = [...this.groupedBy(({ compiler }) => compiler?.text).values()].map((values) => ({
      range: this.at(lowest(values)).compiler ?? anyRange,
      values,
    }));
  }

  get hasPrereleases(): boolean {
    return this.#firstStable > 0;
  }

  at(number: number): Release {
    return at(this.releases, number);
  }

  numberOf(version: string): number | undefined {
    this.#numbers ??= new Map(this.releases.map((release, number) => [release.version.text, number]));
    return this.#numbers.get(version);
  }

  where(holds: (release: Release) => boolean): ValueSet {
    return valuesWhere(this.releases.length, (number) => holds(this.at(number)));
  }

  /** The releases by some property, leaving out those that lack it. */
  groupedBy(keyOf: (release: Release) => string | undefined): Map<string, ValueSet> {
    const groups = new Map<string, number[]>();
    this.releases.forEach((release, number) => {
      const key = keyOf(release);
      if (key !== undefined)
        appendValue(
          getOrAdd(groups, key, () => []),
          number,
        );
    });
    return groups;
  }

  caretClasses(): Map<string, ValueSet> {
    return this.groupedBy(({ version }) => caretClass(version));
  }

  lacking(feature: string): ValueSet {
    return feature === 'default' ? [] : this.where((release) => !featuresOf(release).has(feature));
  }

  within(range: Range, withPrereleases: boolean): ValueSet {
    const stable = this.#match(range).matching;
    return withPrereleases ? unite(this.#between(range, 0, this.#firstStable), stable) : stable;
  }

  /** All that does not meet another package's requirement on this one, which has no pre-releases. */
  notMeeting(requirement: SharedRequirement): ValueSet {
    if (requirement.lastMatch?.serial !== this.#serial)
      requirement.lastMatch = this.#match(requirement.dependency.range);
    return requirement.lastMatch.unmet;
  }

  requirementsAt(number: number): readonly SharedRequirement[] {
    this.#requirements ??= shareRequirements(this.releases);
    return at(this.#requirements, number);
  }

  allRequirements(): SharedRequirement[] {
    return [...new Set(this.releases.flatMap((_, number) => this.requirementsAt(number)))];
  }

  #match(range: Range): Match {
    return getOrAdd(this.#stableWithin, range.text, () => {
      const matching = this.#between(range, this.#firstStable, this.releases.length);
      return { serial: this.#serial, matching, unmet: complement(matching, this.releases.length) };
    });
  }

  #between(range: Range, start: number, end: number): ValueSet {
    const first = firstIndexWhere(end - start, (offset) => !isBelow(range, this.at(start + offset).version));
    const beyond = firstIndexWhere(end - start, (offset) => isAbove(range, this.at(start + offset).version));
    return run(start + first, start + beyond);
  }
}

/** Relies on an index holding equal dependencies as one object; where it does not, they merely stay apart. */
function shareRequirements(releases: readonly Release[]): SharedRequirement[][] {
  type Growing = SharedRequirement & { releases: number[] };
  const plain = new Map<Dependency, Growing>();
  const qualified = new Map<Dependency, Map<string, Growing>>();
  return releases.map((release, number) =>
    requirementsOf(release).map((requirement) => {
      const { dependency, cells, when, features } = requirement;
      const isPlain = cells === everywhere && when.length === 0;
      const isUnconditional = isPlain && dependency.kind !== 'dev';
      const create = (): Growing => ({
        dependency,
        cells,
        when,
        features,
        isUnconditional,
        isBare: isUnconditional && features.length === 0 && !dependency.capabilities && namesNoSource(dependency),
        lastMatch: undefined,
        releases: [number, number + 1],
      });
      const shared = isPlain
        ? getOrAdd(plain, dependency, create)
        : getOrAdd(
            getOrAdd(qualified, dependency, () => new Map()),
            JSON.stringify([`${cells}`, when, features]),
            create,
          );
      if (shared.releases.at(-1) !== number + 1) appendValue(shared.releases, number);
      return shared;
    }),
  );
}

function namesNoSource({ origin }: Dependency): boolean {
  return origin.kind === 'registry' && origin.registry === undefined;
}
