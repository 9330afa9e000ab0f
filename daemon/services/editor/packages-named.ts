import { idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import { type AbsolutePath, innermost } from '../../core/model/path';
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

function ownerOf(root: AbsolutePath, lock: Lock, file: AbsolutePath): LockedPackage | undefined {
  const holders = lock.packages.map((locked) => ({ locked, directory: packageFolder(root, lock, locked) }));
  return innermost(holders, file)?.locked;
}
