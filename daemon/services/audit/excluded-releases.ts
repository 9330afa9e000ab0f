import { type Lock, type LockedPackage, registryOf, versionsIn } from '../../core/lockfile/lock';
import { getOrAdd, groupBy } from '../../core/model/collections';
import { listOf } from '../../core/model/english-list';
import type { PackageName } from '../../core/model/name';
import type { RegistryName } from '../../core/model/registry-name';
import type { PackageIndex } from '../../core/model/release';
import { caretClass, compareVersions, type Version } from '../../core/model/version';
import type { Catalog } from '../../io/registry/catalog';
import type { AdvisoryDatabase, Hit } from './advisory-database';

/** What a solution has to achieve. */
export interface FixGoal {
  /** The lock that is being left, and all its hits that count. */
  readonly lock: Lock;
  readonly hits: readonly Hit[];
  /** The hits that must go. The others may stay, but no new one may come. */
  readonly cleared: readonly Hit[];
  /** Nothing else may move to an older version, which would be no fix but a trip into the past. */
  readonly mayGoBack: readonly PackageName[];
}

/** A search makes many goals of one list of hits. */
const hitsByName = new WeakMap<readonly Hit[], Map<PackageName, Hit[]>>();

/**
 * The same registries, in which each release that would miss the goal says why it cannot be used. So the usual solver
 * finds the way out, or proves in the usual words that there is none.
 */
export function excludeAffectedReleases(catalog: Catalog, database: AdvisoryDatabase, goal: FixGoal): Catalog {
  const hitsOn = getOrAdd(hitsByName, goal.hits, () => groupBy(goal.hits, ({ locked }) => locked.name));
  const cleared = new Set(goal.cleared);
  const objection = (registry: RegistryName, name: PackageName, version: Version): string | undefined => {
    const isAllowed = (id: string): boolean => {
      const same = hitsOn.get(name)?.filter(({ advisory }) => advisory.id === id) ?? [];
      const staying = same.filter((hit) => !cleared.has(hit));
      return staying.some(({ locked }) => staying.length === same.length || locked.version.text === version.text);
    };
    const ids = database
      .affecting(registry, name, version)
      .flatMap((advisory) => (database.counts(advisory) && !isAllowed(advisory.id) ? advisory.id : []));
    if (ids.length > 0) return `is affected by ${listOf(ids)}`;
    const isStepBack =
      !goal.mayGoBack.includes(name) && isOlder(version, versionsIn(goal.lock, name).filter(registryOf));
    return isStepBack ? 'is older than the locked version' : undefined;
  };

  const barred = (registry: RegistryName, index: PackageIndex): PackageIndex => {
    const objections = index.releases.map(({ version }) => objection(registry, index.name, version));
    if (!objections.some(Boolean)) return index;
    const releases = index.releases.map((release, position) => {
      const unsupported = objections[position];
      return unsupported ? { ...release, published: { ...release.published, unsupported } } : release;
    });
    // Answers are remembered by the digests of the files that they rest on.
    return { ...index, releases, digest: `${index.digest} ${objections}` };
  };
  const views = new WeakMap<PackageIndex, PackageIndex>();
  return {
    scopes: catalog.scopes,
    registryOf: (name) => catalog.registryOf(name),
    peek: (...request) => catalog.peek(...request),
    prefetch: (wanted) => catalog.prefetch(wanted),
    revalidate: () => catalog.revalidate(),
    download: (...request) => catalog.download(...request),
    namesLike: (...request) => catalog.namesLike(...request),
    async index(registry, name) {
      const index = await catalog.index(registry, name);
      const view = views.get(index) ?? barred(registry, index);
      views.set(index, view);
      return view;
    },
  };
}

/** With several majors locked, each is checked against its own. */
function isOlder(version: Version, locked: readonly LockedPackage[]): boolean {
  const sameClass = locked.filter((each) => caretClass(each.version) === caretClass(version));
  const rivals = sameClass.length > 0 ? sameClass : locked;
  return rivals.length > 0 && rivals.every((each) => compareVersions(version, each.version) < 0);
}
