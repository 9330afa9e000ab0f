import { gitUrlOf, idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import type { Release } from '../../core/model/release';
import { isTarget, type Target } from '../../core/model/target';
import { type Declarations, packagesOf, type Subject, sbomOfLock } from '../../core/sbom/from-lock';
import { propertyNames, type Sbom, valuesOf } from '../../core/sbom/sbom';
import { readGitPackages } from '../../io/workspace/git-packages';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { isOffline } from '../offline';
import { sourceDateEpoch } from '../source-date-epoch';
import { registryReleases } from './registry-releases';

export interface SbomOptions {
  readonly target?: Target;
  readonly dev?: boolean;
  /** Those of an SBOM that is being repeated. With them, no registry is asked. */
  readonly declarations?: Declarations;
}

/** The SBOM of a member, or without one of the whole workspace. Its time is `SOURCE_DATE_EPOCH`, else 1970. */
export async function projectSbom(
  context: Context,
  workspace: Workspace,
  member: LocalPackage | undefined,
  lock: Lock,
  { target, dev, declarations }: SbomOptions = {},
): Promise<Sbom> {
  const own = member?.manifest.package;
  const subject: Subject = member
    ? { member: member.name, description: own?.description, supplier: own?.authors[0], target, dev }
    : { workspace: workspace.rootManifest.package?.name ?? 'workspace', target, dev };
  const packages = [...packagesOf(lock, subject).values()].map(({ locked }) => locked);
  const local = localPackagesOf(workspace).map(
    ({ name, release }) => [idOf({ name, version: release.version }), release] as const,
  );
  const others = declarations ?? [
    ...(await registryReleases(context, workspace, packages)),
    ...(await gitReleases(context, workspace, lock, packages)),
  ];
  return sbomOfLock(lock, subject, new Map([...others, ...local]), sourceDateEpoch(context.env) ?? 0);
}

/** The options with which an SBOM was made. */
export function scopeOf({ root }: Sbom): SbomOptions {
  const target = valuesOf(root, propertyNames.target).find(isTarget);
  return { target, dev: valuesOf(root, propertyNames.includes).length > 0 };
}

async function gitReleases(
  context: Context,
  workspace: Workspace,
  lock: Lock,
  packages: readonly LockedPackage[],
): Promise<[string, Release][]> {
  if (!packages.some(gitUrlOf)) return [];
  const found = await readGitPackages(context, workspace, {
    home: context.daemon.home,
    env: context.env,
    offline: isOffline(context),
    lockedCommit: (url, name) => lock.packages.find((each) => each.name === name && gitUrlOf(each) === url)?.gitRev,
  });
  return found.map(({ name, release }) => [idOf({ name, version: release.version }), release]);
}
