import { dependentsOf, withAncestors } from '../../../core/lockfile/graph';
import { type Lock, type LockedPackage, registryOf } from '../../../core/lockfile/lock';
import type { Release } from '../../../core/model/release';
import type { Context } from '../../../project/context';
import type { Graph } from '../../../project/graph';
import { solvedRequestOf } from '../../../project/locking/locked-releases';
import type { Project } from '../../../project/project';
import { forecastPackages, forecastUpgrades, type PackageForecast, type UpgradeForecast } from '../../dependencies';

interface KeptForecast {
  readonly forecast: UpgradeForecast;
  readonly dependents: ReturnType<typeof dependentsOf>;
  /** Of each package's index file, as it was then. */
  readonly digests: ReadonlyMap<LockedPackage, string | undefined>;
}

/** The solver gives the same lock again only while the manifests and its index files stay as they are. */
const forecastsByLock = new WeakMap<Lock, KeptForecast>();

/**
 * What keeps a package from a release, as `outdated` says it. Solving again takes longer than a hover may, so a
 * forecast is kept until the package, or one that leads to it, has news.
 */
export async function forecastOf(
  context: Context,
  project: Project,
  { input, ...solution }: Graph,
  locked: LockedPackage,
  wanted: Release,
): Promise<PackageForecast | undefined> {
  if (!input) return undefined;
  const { lock } = solution;
  const digestOf = async (each: LockedPackage): Promise<[LockedPackage, string | undefined]> => {
    const registry = registryOf(each);
    return [each, registry && (await project.catalog.index(registry, each.name)).digest];
  };
  const isCurrent = async ({ dependents, digests }: KeptForecast): Promise<boolean> => {
    const now = await Promise.all(Array.from(withAncestors([locked], dependents), digestOf));
    return now.every(([each, digest]) => digests.get(each) === digest);
  };

  let kept = forecastsByLock.get(lock);
  if (!kept || !(await isCurrent(kept))) {
    const current = solvedRequestOf({ ...solution, input });
    const forecast = await forecastUpgrades(context, project, current, { keepsCommits: true });
    const digests = new Map(await Promise.all(lock.packages.map(digestOf)));
    kept = { forecast, digests, dependents: dependentsOf(lock.packages) };
    forecastsByLock.set(lock, kept);
  }
  return (await forecastPackages({ ...kept.forecast, project }, [{ locked, wanted }]))[0];
}
