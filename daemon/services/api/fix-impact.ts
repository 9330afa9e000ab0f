import type { Lock } from '../../core/lockfile/lock';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import { fits } from '../../core/model/range';
import { newestOf } from '../../core/model/release';
import type { Context } from '../../project/context';
import type { ProvenFix } from '../../project/locking/fixes';
import { solve } from '../../project/locking/solve';
import { catalogOf, type Project } from '../../project/project';
import { inRegistry } from './package-api';
import { UpgradeImpact } from './upgrade-impact';

/** Notes on each fix the lines that it would break. It asks no server, since a conflict must be answered at once. */
export async function withBrokenLines(
  caller: Context,
  online: Project,
  fixes: readonly ProvenFix[],
): Promise<ProvenFix[]> {
  const context = { ...caller, offline: true, report: () => {} };
  const project = { ...online, catalog: catalogOf(context, online.workspace) };
  const packages = releasesInUse(online);
  const impact = new UpgradeImpact(context, project, { packages });
  const imported = packages.filter(({ name }) => impact.imports(name));
  if (imported.length === 0) return [...fixes];

  const noted: ProvenFix[] = [];
  for (const fix of fixes) {
    const solved = await solve({ ...caller, report: () => {} }, fix.input);
    const next = 'lock' in solved ? directPackagesOf(solved.lock) : imported;
    const moved = imported.filter((from) => !next.some((to) => idOf(to) === idOf(from)));
    const impacts = moved.map((from) =>
      impact.of(
        from,
        next.findLast(({ name }) => name === from.name),
      ),
    );
    const breaks = (await Promise.all(impacts)).flatMap((each) => each.breaks ?? []);
    noted.push(breaks.length > 0 ? { ...fix, breaks } : fix);
  }
  return noted;
}

function directPackagesOf({ packages }: Pick<Lock, 'packages'>): LockedPackage[] {
  const ids = new Set(membersOf({ packages }).flatMap(({ dependencies }) => dependencies.map(({ id }) => id)));
  return packages.filter((locked) => ids.has(idOf(locked)));
}

/** What the code was written for: the locked release of each direct dependency, or else the best in its range. */
function releasesInUse({ workspace, stored, catalog }: Project): LockedPackage[] {
  const locked = new Map(directPackagesOf(stored?.lock ?? { packages: [] }).map((each) => [each.name, each]));
  const inUse = new Map<string, LockedPackage>();
  for (const { name, range, origin } of workspace.members.flatMap(({ release }) => release.dependencies)) {
    const registry = catalog.registryOf(name);
    const { releases = [] } = (origin.kind === 'registry' && catalog.peek(registry, name)) || {};
    const best = newestOf(releases.filter(({ version }) => fits(range, version)));
    const found =
      locked.get(name) ?? (best && { ...inRegistry(registry, name, best), capabilities: [], dependencies: [] });
    if (found) inUse.set(name, found);
  }
  return [...inUse.values()];
}
