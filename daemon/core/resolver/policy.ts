import { groupBy } from '../model/collections';
import type { Dependency } from '../model/dependency';
import type { PackageName } from '../model/name';
import { pinnedVersion, type Range, withinBounds } from '../model/range';
import { type Release, supportsTarget } from '../model/release';
import { type Cells, nowhere } from '../model/target-matrix';
import { compareVersions } from '../model/version';
import type { Bound, Package, Reason } from './facts';
import { areDisjoint, noValues, subtract, type ValueSet, valuesOf } from './pubgrub/value-set';
import type { Pin, Request, Update } from './request';
import type { Preference } from './variables';

export interface Exclusion {
  readonly values: ValueSet;
  readonly reason: Reason;
}

/** Which releases fit and which are preferred, as the manifests, the old lock and the settings have it. */
export class Policy {
  readonly #overrides: Map<PackageName, Dependency>;
  readonly #direct: Map<PackageName, Dependency[]>;
  readonly #pins: Map<PackageName, Pin[]>;
  readonly #updates: Map<PackageName, Update[]>;

  constructor(private readonly request: Request) {
    const direct = request.members.flatMap(({ release }) => release.dependencies);
    this.#overrides = new Map(request.overrides.map((override) => [override.name, override]));
    this.#direct = groupBy(direct, ({ name }) => name);
    this.#pins = groupBy(request.pins, ({ name }) => name);
    this.#updates = groupBy(request.updates, ({ name }) => name);
  }

  overrideOf(name: PackageName): Dependency | undefined {
    return this.#overrides.get(name);
  }

  /** A pre-release matches only if the range, or the workspace's own range for the package, names one. */
  matching({ name, table, local }: Package, range: Range): ValueSet {
    if (!table.hasPrereleases) return table.within(range, false);
    const admitsPrereleases =
      local !== undefined || [range, ...this.#ownRanges(name)].some(({ namesPrerelease }) => namesPrerelease);
    return table.within(range, admitsPrereleases);
  }

  preferenceFor(subject: Package, cells: Cells): Preference {
    const { name, table } = subject;
    const { hints } = this.request;
    const pins = this.keptPins(subject, cells).flatMap(({ version }) => table.numberOf(version.text) ?? []);
    const preferred = hints?.preferredRanges.get(name);
    return {
      pins: preferred ? [...pins, ...valuesOf(table.within(preferred, false)).reverse()] : pins,
      lowest: this.prefersLowest(name),
      isBeingUpdated: this.#updates.has(name),
      isSuspected: hints?.decideFirst.has(name) === true,
    };
  }

  prefersLowest(name: PackageName): boolean {
    const { mode } = this.request;
    if (this.#updates.get(name)?.some(({ lowest }) => lowest)) return true;
    return mode === 'lowest' || (mode === 'lowest-direct' && this.#direct.has(name));
  }

  /** The pins to keep, those that the old lock used in these cells first. */
  keptPins(subject: Package, cells: Cells): Pin[] {
    const kept = this.#pinsOf(subject).filter((pin) => pin.kept);
    const isHere = (pin: Pin): number => Number((pin.cells & cells) !== nowhere);
    return kept.sort((a, b) => isHere(b) - isHere(a));
  }

  /** The releases that cannot be chosen whoever asks, a group for each cause. */
  exclusions(subject: Package, bounds: readonly Bound[]): Exclusion[] {
    return [
      ...this.#withdrawn(subject),
      ...this.#tooNew(subject),
      ...this.#forOtherCompilers(subject),
      ...outOfBounds(subject, bounds),
    ].filter(({ values }) => values.length > 0);
  }

  /** What `update name@range` leaves out of `candidates`. With several majors, it speaks only to those it names. */
  notRequested({ name, table }: Package, candidates: ValueSet | undefined): Exclusion[] {
    return (this.#updates.get(name) ?? []).flatMap(({ range }) => {
      if (!range) return [];
      const requested = table.within(range, true);
      const values = subtract(table.all, requested);
      const applies = values.length > 0 && !(candidates && areDisjoint(candidates, requested));
      return applies ? [{ values, reason: { kind: 'not-requested' as const, range } }] : [];
    });
  }

  #withdrawn(subject: Package): Exclusion[] {
    const { table } = subject;
    const exclusions: Exclusion[] = [];
    if (table.yanked.length > 0) {
      const pinned = this.#ownRanges(subject.name).flatMap((range) => pinnedVersion(range) ?? []);
      const excused = table.where(
        (release) =>
          this.#isLocked(subject, release) || pinned.some((version) => compareVersions(version, release.version) === 0),
      );
      exclusions.push({ values: subtract(table.yanked, excused), reason: { kind: 'yanked' } });
    }
    if (table.unsupported.length > 0) {
      for (const [why, values] of table.groupedBy(({ published }) => published?.unsupported)) {
        exclusions.push({ values, reason: { kind: 'unsupported', why } });
      }
    }
    return exclusions;
  }

  #tooNew(subject: Package): Exclusion[] {
    const { excludeNewer, minimumAge } = this.request;
    if (excludeNewer === undefined && !minimumAge) return [];
    const isAfter = ({ published }: Release, time: number): boolean =>
      published !== undefined && (published.releasedAt ?? Number.POSITIVE_INFINITY) > time;
    const afterDate =
      excludeNewer === undefined ? noValues : subject.table.where((release) => isAfter(release, excludeNewer));
    const young =
      !minimumAge || minimumAge.exempt.includes(subject.name)
        ? noValues
        : subject.table.where((release) => isAfter(release, minimumAge.cutoff) && !this.#isLocked(subject, release));
    return [
      { values: afterDate, reason: { kind: 'too-new', setting: 'exclude-newer' } },
      { values: young, reason: { kind: 'too-new', setting: 'min-release-age' } },
    ];
  }

  #forOtherCompilers({ table }: Package): Exclusion[] {
    const have = this.request.compiler;
    if (!have) return [];
    return table.compilerClaims
      .filter(({ range }) => !withinBounds(range, have))
      .map(({ range, values }) => ({ values, reason: { kind: 'compiler', wants: range, have } }));
  }

  #ownRanges(name: PackageName): Range[] {
    const override = this.#overrides.get(name);
    return (override ? [override] : (this.#direct.get(name) ?? [])).map(({ range }) => range);
  }

  #pinsOf({ name, source }: Package): Pin[] {
    return this.#pins.get(name)?.filter((pin) => pin.source === source) ?? [];
  }

  #isLocked(subject: Package, release: Release): boolean {
    return this.#pinsOf(subject).some(({ version }) => version.text === release.version.text);
  }
}

export function outOfBounds({ table, source }: Package, bounds: readonly Bound[]): Exclusion[] {
  // A member's own capabilities are its author's business.
  const applying = bounds.filter(({ kind }) => kind === 'target' || source !== 'workspace');
  return applying.flatMap((bound) => {
    const values = table.where((release) =>
      bound.kind === 'target'
        ? !supportsTarget(release, bound.target)
        : release.capabilities.includes(bound.capability),
    );
    return values.length > 0 ? [{ values, reason: bound }] : [];
  });
}
