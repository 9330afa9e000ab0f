import type { OutdatedPackage, OutdatedResult, outdatedMethod } from '../../../protocol/dependencies/outdated';
import type { CheckedParamsOf } from '../../../protocol/method';
import { warn } from '../../../protocol/progress';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import type { Release } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { caretClass, compareVersions } from '../../core/model/version';
import { blockersOf, type SolvedRequest } from '../../core/resolver/explanation/blockers';
import type { Context } from '../../project/context';
import { changeOf } from '../../project/locking/apply-plan';
import { planWithoutConsent } from '../../project/locking/ensure-lock';
import { releasesOf, solvedRequestOf } from '../../project/locking/locked-releases';
import { resolveInputFor } from '../../project/locking/resolve-input';
import { solve } from '../../project/locking/solve';
import { openProject } from '../../project/project';
import { rangedEntries, solveWithoutUpperBounds } from './newest-possible';

const heldByLock = { heldBy: 'lock', blocker: 'the lock' } as const;

/** Three solves in all, however many packages are behind: as locked, as `update` would leave it, and with no upper bounds. */
export async function outdated(
  context: Context,
  params: CheckedParamsOf<typeof outdatedMethod>,
): Promise<OutdatedResult> {
  const project = openProject(context, { revalidate: true });
  const plan = await planWithoutConsent(context, project);
  if (plan.lock.resolution !== 'highest') {
    warn(context, {
      message: `the lock was made with \`--resolution ${plan.lock.resolution}\`, which \`update\` keeps`,
      hint: '"Allowed" is what `mochi pkg update --resolution highest` gives',
    });
  }
  const input = await resolveInputFor({ ...context, report: () => {} }, project, {
    refresh: true,
    resolution: 'highest',
  });
  const updated = await solve(context, input);
  const allowed = 'conflict' in updated ? solvedRequestOf(plan) : solvedRequestOf({ ...updated, input });
  const reachable = (await solveWithoutUpperBounds(context, input, rangedEntries(input))) ?? allowed;

  const direct = new Set(membersOf(plan.lock).flatMap(({ dependencies }) => dependencies.map(({ id }) => id)));
  const packages: OutdatedPackage[] = [];
  for (const current of plan.lock.packages.filter((locked) => !params.direct || direct.has(idOf(locked)))) {
    const moved = sameMajorIn(allowed, current);
    if (current.gitRev && moved && moved.gitRev !== current.gitRev) {
      const { from = '', to = '' } = changeOf({ name: current.name, from: current, to: moved });
      const versions = { current: from, allowed: to, reachable: to, newest: to };
      packages.push({ name: current.name, direct: direct.has(idOf(current)), ...versions, ...heldByLock });
    }
    const newest = newestOf(await releasesOf(project.catalog, current));
    if (!newest || compareVersions(current.version, newest.version) >= 0) continue;
    packages.push({
      name: current.name,
      direct: direct.has(idOf(current)),
      current: current.version.text,
      allowed: sameMajorIn(allowed, current)?.version.text,
      reachable: sameMajorIn(reachable, current)?.version.text,
      newest: newest.version.text,
      ...blockerOf(current, newest, allowed, reachable),
    });
  }
  return { packages };
}

/** The last thing that stands between a package and its newest release. */
function blockerOf(
  current: LockedPackage,
  newest: Release,
  allowed: SolvedRequest,
  reachable: SolvedRequest,
): Pick<OutdatedPackage, 'heldBy' | 'blocker'> {
  const [afterUpdate, afterUpgrade] = [sameMajorIn(allowed, current), sameMajorIn(reachable, current)];
  const isNewest = (locked: LockedPackage | undefined): boolean => locked?.version.text === newest.version.text;
  if (!afterUpdate) return { heldBy: 'lock', blocker: 'the lock; an update would drop it' };
  if (isNewest(afterUpdate)) return heldByLock;
  const [resolved, chosen] =
    afterUpgrade && !isNewest(afterUpgrade) ? [reachable, afterUpgrade] : [allowed, afterUpdate];
  const [blocker = `a conflict further down: see \`mochi pkg why-not ${current.name}\``] = blockersOf(
    resolved,
    chosen,
    newest,
  );
  return { heldBy: resolved === allowed && reachable !== allowed ? 'manifest' : 'dependencies', blocker };
}

/** Where a name has several versions, the one that stands in for this one. */
function sameMajorIn({ packages }: SolvedRequest, { name, version }: LockedPackage): LockedPackage | undefined {
  const versions = packages.filter((locked) => locked.name === name);
  return versions.findLast((locked) => caretClass(locked.version) === caretClass(version)) ?? versions.at(-1);
}
