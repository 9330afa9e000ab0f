import { idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import type { KeyPath } from '../../core/manifest/manifest';
import type { Dependency } from '../../core/model/dependency';
import { type AbsolutePath, innermost } from '../../core/model/path';
import { localPackagesOf, type Workspace } from '../../io/workspace/workspace';
import type { Graph } from '../../project/graph';
import { packageFolder } from '../install';

/** What a name means in a file: the versions that the file's own package depends on, or else all. */
export function packagesNamed(root: AbsolutePath, { lock }: Graph, name: string, file: AbsolutePath): LockedPackage[] {
  const all = lock.packages.filter((locked) => locked.name === name);
  if (all.length < 2) return all;
  const edges = ownerOf(root, lock, file)?.dependencies ?? [];
  const own = all.filter((locked) => edges.some(({ id }) => id === idOf(locked)));
  return own.length > 0 ? own : all;
}

/** The dependency that `package =` has given this name, in the package that holds the file. */
export function renamedIn(
  workspace: Workspace,
  file: AbsolutePath,
  name: string,
  key?: KeyPath,
): Dependency | undefined {
  const own = innermost(localPackagesOf(workspace), file)?.release.dependencies;
  return (key?.[0] === 'workspace' ? workspace.settings.dependencies : own)?.find(({ alias }) => alias === name);
}

export function ownerOf(root: AbsolutePath, lock: Lock, file: AbsolutePath): LockedPackage | undefined {
  const holders = lock.packages.map((locked) => ({ locked, directory: packageFolder(root, lock, locked) }));
  return innermost(holders, file)?.locked;
}
