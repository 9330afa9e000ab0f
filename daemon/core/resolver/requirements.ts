import { getOrAdd, sortedUnique } from '../model/collections';
import { type Dependency, importNameOf } from '../model/dependency';
import type { Release } from '../model/release';
import { type Cells, cellsOf, cellsOfAny, everywhere } from '../model/target-matrix';

/** A dependency of one release, with its conditions and the release's features worked in. */
export interface Requirement {
  readonly dependency: Dependency;
  readonly cells: Cells;
  /** Every feature of the release that switches it on, directly or through others. Empty if it is always on. */
  readonly when: readonly string[];
  /** The features that it asks for, apart from `default`. */
  readonly features: readonly string[];
}

const always: readonly string[] = [];

export function requirementsOf(release: Release): Requirement[] {
  const { dependencies } = release;
  if (
    release.features.size === 0 &&
    !dependencies.some(({ optional, condition, only }) => optional || condition || only)
  ) {
    return dependencies.map((dependency) => ({
      dependency,
      cells: everywhere,
      when: always,
      features: dependency.features,
    }));
  }
  const switches = featureSwitches(release);
  const conditional = dependencies.filter(({ condition }) => condition !== undefined);
  return dependencies.flatMap((dependency) => {
    const cells = cellsFor(dependency, conditional);
    const { optional, features } = dependency;
    const asked = switches.get(importNameOf(dependency));
    const own = optional ? sortedUnique([...(asked?.values() ?? [])].flat()) : [];
    const requirements = optional && own.length === 0 ? [] : [{ dependency, cells, when: own, features }];
    for (const [feature, when] of asked ?? []) {
      if (feature !== '') requirements.push({ dependency, cells, when: sortedUnique(when), features: [feature] });
    }
    return requirements;
  });
}

/** An optional dependency that no feature lists is a feature of its own name, as in Cargo. */
export function featuresOf({ features, dependencies }: Release): ReadonlyMap<string, readonly string[]> {
  const optional = dependencies
    .filter((dependency) => dependency.optional)
    .map(importNameOf)
    .filter((name) => !features.has(name));
  if (optional.length === 0) return features;
  const entries = [...features.values()].flat();
  const unlisted = optional.filter((name) => !entries.includes(name));
  return new Map([...features, ...unlisted.map((name): [string, string[]] => [name, [name]])]);
}

function cellsFor(dependency: Dependency, conditional: readonly Dependency[]): Cells {
  let cells = dependency.only ? cellsOfAny(dependency.only) : everywhere;
  if (dependency.condition) return cells & cellsOf(dependency.condition);
  for (const other of conditional) {
    const replaces = importNameOf(other) === importNameOf(dependency) && other.kind === dependency.kind;
    if (replaces) cells &= ~cellsOf(other.condition ?? '');
  }
  return cells;
}

/** By dependency, then by the feature asked of it (`''` for the dependency itself): the features that ask. */
function featureSwitches(release: Release): Map<string, Map<string, string[]>> {
  const switches = new Map<string, Map<string, string[]>>();
  const features = featuresOf(release);
  if (features.size === 0) return switches;
  const names = new Set<string>(release.dependencies.map(importNameOf));
  for (const start of features.keys()) {
    const reached = new Set([start]);
    for (const feature of reached) {
      for (const entry of features.get(feature) ?? []) {
        if (entry !== feature && features.has(entry)) {
          reached.add(entry);
          continue;
        }
        const slash = names.has(entry) ? -1 : entry.lastIndexOf('/');
        const [name, asked] = slash < 0 ? [entry, ''] : [entry.slice(0, slash), entry.slice(slash + 1)];
        getOrAdd(
          getOrAdd(switches, name, () => new Map()),
          asked,
          () => [],
        ).push(start);
      }
    }
  }
  return switches;
}
