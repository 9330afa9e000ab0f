import type { OutdatedPackage, OutdatedResult, outdatedMethod } from '../../../protocol/dependencies/outdated';
import type { CheckedParamsOf } from '../../../protocol/method';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import { newestOf } from '../../core/model/release';
import { compareVersions } from '../../core/model/version';
import type { Context } from '../../project/context';
import { changeOf } from '../../project/locking/apply-plan';
import { planWithoutConsent } from '../../project/locking/ensure-lock';
import { releasesOf, solvedRequestOf } from '../../project/locking/locked-releases';
import { openProject } from '../../project/project';
import { warnOfReleases } from '../../project/release-warnings';
import { lockOfChosen } from '../../project/selection';
import { findLocked, parseVersionSpecifier, withoutAlias } from '../../project/specifier';
import { warnOfKeptResolution } from './surprises';
import {
  counterpartIn,
  forecastPackages,
  forecastUpgrades,
  type PackageForecast,
  type UpgradeForecast,
  type Wish,
} from './upgrade-forecast';

type Versions = Omit<OutdatedPackage, 'name' | 'direct'>;

export async function outdated(
  context: Context,
  params: CheckedParamsOf<typeof outdatedMethod>,
): Promise<OutdatedResult> {
  const project = openProject(context, { revalidate: true });
  const plan = await planWithoutConsent(context, project);
  await warnOfReleases(context, project, plan.lock);
  warnOfKeptResolution(
    context,
    plan.lock.resolution,
    '"Allowed" and "Reachable" are what they give with `--resolution highest`',
  );
  const part = lockOfChosen(project.workspace, plan.lock, params);
  const named = params.packages.flatMap((text) =>
    findLocked(part, withoutAlias(project, parseVersionSpecifier(text, context))),
  );
  const needed = new Set((named.length > 0 ? named : part.packages).map(idOf));
  const direct = new Set(membersOf(part).flatMap(({ dependencies }) => dependencies.map(({ id }) => id)));
  const asked = plan.lock.packages.filter(
    (locked) => needed.has(idOf(locked)) && (!params.direct || direct.has(idOf(locked))),
  );
  const wishes: Wish[] = [];
  for (const locked of asked) {
    const wanted = newestOf(await releasesOf(project.catalog, locked));
    if (wanted && compareVersions(locked.version, wanted.version) < 0) wishes.push({ locked, wanted });
  }

  const forecast = await forecastUpgrades(context, project, solvedRequestOf(plan));
  const behind = new Map((await forecastPackages(forecast, wishes)).map((each) => [each.locked, versionsOf(each)]));
  const impact = params.impact ? new (await import('../api')).UpgradeImpact(context, project, plan.lock) : undefined;
  const newest = new Map(wishes.map(({ locked, wanted }) => [locked, wanted]));
  const rows = asked.flatMap((locked) => {
    const versions = behind.get(locked) ?? movedCommit(forecast, locked);
    return versions ? { locked, versions } : [];
  });
  const packages = rows.map(async ({ locked, versions }) => {
    const release = newest.get(locked);
    const breaks = release
      ? impact?.ofRelease(locked, release)
      : impact?.of(locked, counterpartIn(forecast.allowed, locked));
    return { name: locked.name, direct: direct.has(idOf(locked)), ...versions, ...(await breaks) };
  });
  return { packages: await Promise.all(packages) };
}

function versionsOf({ locked, wanted, allowed, reachable, heldBy, blocker }: PackageForecast): Versions {
  return {
    current: locked.version.text,
    allowed: allowed?.version.text,
    reachable: reachable?.version.text,
    newest: wanted.version.text,
    heldBy,
    blocker: blocker?.causes[0] ?? (allowed ? 'the lock' : 'the lock; an update would drop it'),
  };
}

/** A git package is behind if its branch or tag has moved. */
function movedCommit({ allowed }: UpgradeForecast, locked: LockedPackage): Versions | undefined {
  const moved = locked.gitRev ? counterpartIn(allowed, locked) : undefined;
  if (!moved || moved.gitRev === locked.gitRev) return undefined;
  const { from = '', to = '' } = changeOf({ name: locked.name, from: locked, to: moved });
  return { current: from, allowed: to, reachable: to, newest: to, heldBy: 'lock', blocker: 'the lock' };
}
