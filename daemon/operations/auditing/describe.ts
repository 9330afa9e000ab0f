import { ProblemError } from '../../../protocol/problem';
import { gitUrlOf, idOf, type Lock, type LockedPackage, registryOf } from '../../lockfile/lock';
import type { Release } from '../../model/release';
import { isTarget, type Target } from '../../model/target';
import { type Declarations, packagesOf, type Subject, sbomOfLock } from '../../sbom/from-lock';
import { propertyNames, type Sbom, valuesOf } from '../../sbom/sbom';
import { readGitPackages } from '../../workspace/git-packages';
import type { LocalPackage, Workspace } from '../../workspace/workspace';
import type { Context } from '../context';
import { isOffline } from '../offline';
import { catalogOf, localPackagesOf } from '../resolution/project';
import { sourceDate } from '../store/source-date';

export interface DescribeOptions {
  readonly target?: Target;
  readonly dev?: boolean;
  /** Those of an SBOM that is being repeated. With them, no registry is asked. */
  readonly declarations?: Declarations;
}

/** The SBOM of a member, or without one of the whole workspace. Its time is `SOURCE_DATE_EPOCH`, else 1970. */
export async function describe(
  context: Context,
  workspace: Workspace,
  member: LocalPackage | undefined,
  lock: Lock,
  { target, dev, declarations }: DescribeOptions = {},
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
  return sbomOfLock(lock, subject, new Map([...others, ...local]), sourceDate(context.env) ?? 0);
}

/** The options with which an SBOM was made. */
export function scopeOf({ root }: Sbom): DescribeOptions {
  const target = valuesOf(root, propertyNames.target).find(isTarget);
  return { target, dev: valuesOf(root, propertyNames.includes).length > 0 };
}

/** An index that cannot be read is an error: leaving its licences out would give other bytes than the next run. */
async function registryReleases(
  context: Context,
  workspace: Workspace,
  packages: readonly LockedPackage[],
): Promise<[string, Release][]> {
  const catalog = catalogOf(context, workspace);
  const lookUp = async (locked: LockedPackage): Promise<[string, Release][]> => {
    const registry = registryOf(locked);
    const { releases = [] } = registry ? await catalog.index(registry, locked.name) : {};
    const release = releases.find(({ published }) => published.blake3 === locked.digests?.blake3);
    return release ? [[idOf(locked), release]] : [];
  };
  const lookUpAll = async (): Promise<[string, Release][]> => (await Promise.all(packages.map(lookUp))).flat();
  try {
    const found = await lookUpAll();
    // A teammate's lock may hold a release that is newer than the cached index file.
    const isComplete = found.length === packages.filter(registryOf).length;
    return isComplete || !(await catalog.revalidate()) ? found : await lookUpAll();
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const message = `${error.problem.message}\nthe SBOM takes the licence of each dependency from its index`;
    throw new ProblemError({ ...error.problem, message }, { cause: error });
  }
}

async function gitReleases(
  context: Context,
  workspace: Workspace,
  lock: Lock,
  packages: readonly LockedPackage[],
): Promise<[string, Release][]> {
  if (!packages.some(gitUrlOf)) return [];
  const found = await readGitPackages(context, workspace, {
    home: context.services.home,
    env: context.env,
    offline: isOffline(context),
    lockedCommit: (url, name) => lock.packages.find((each) => each.name === name && gitUrlOf(each) === url)?.gitRev,
  });
  return found.map(({ name, release }) => [idOf({ name, version: release.version }), release]);
}
