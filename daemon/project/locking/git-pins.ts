import { ProblemError } from '../../../protocol/problem';
import { gitRefText, gitUrlOf, type LockedPackage } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import { repositoryKey } from '../../core/model/git-repository';
import type { PackageName } from '../../core/model/name';
import { type GitPackage, readGitPackages } from '../../io/workspace/git-packages';
import type { Context } from '../context';
import { isOffline } from '../offline';
import type { Project } from '../project';

/**
 * The git packages, at their locked commits. A commit is pinned for a repository and ref, not for a name: a package that
 * is added joins its siblings, and an update of one moves them all.
 */
export async function pinnedGitPackages(
  context: Context,
  { workspace, stored }: Project,
  isKept: (name: PackageName) => boolean,
  preferred: readonly LockedPackage[],
): Promise<GitPackage[]> {
  const locked = stored?.sides.flatMap(({ packages }) => packages) ?? [];
  const pins = new Map([...byRef(preferred), ...byRef(locked)]);
  for (const [key, siblings] of pins) if (!siblings.every(({ name }) => isKept(name))) pins.delete(key);

  for (;;) {
    let joined: string | undefined;
    try {
      return await readGitPackages(context, workspace, {
        home: context.daemon.home,
        env: context.env,
        offline: isOffline(context),
        lockedCommit(url, name, ref) {
          const key = refKey(url, gitRefText(ref));
          const siblings: readonly LockedPackage[] = pins.get(key) ?? [];
          // A sound lock from before this rule may hold several commits, and keeps them until an `update`.
          const own = stored?.lock && siblings.find((pin) => pin.name === name);
          joined = !own && siblings.length > 0 ? key : undefined;
          return (own ?? siblings[0])?.gitRev;
        },
      });
    } catch (error) {
      // A package that is younger than its siblings' commit takes them along to the tip.
      const isAbsent = error instanceof ProblemError && error.problem.code === 'M057_WORKSPACE_E007';
      if (!isAbsent || joined === undefined) throw error;
      pins.delete(joined);
    }
  }
}

function byRef(packages: readonly LockedPackage[]): Map<string, LockedPackage[]> {
  const fromGit = packages.filter(({ gitRev }) => gitRev);
  return groupBy(fromGit, (pin) => refKey(gitUrlOf(pin) ?? '', pin.gitRef));
}

function refKey(url: string, ref = ''): string {
  return `${repositoryKey(url)} ${ref}`;
}
