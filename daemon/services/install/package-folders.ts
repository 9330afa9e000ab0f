import { sep } from 'node:path';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { getOrAdd, groupBy } from '../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { depsPath } from '../../io/store/deps-folder';

/** Members and path packages are used where they are. */
export function needsFetching({ source }: LockedPackage): boolean {
  return source !== 'workspace' && source !== 'path';
}

/** Where a locked package's files are once it is installed. */
export function packageFolder(root: AbsolutePath, lock: Lock, locked: LockedPackage): AbsolutePath {
  if (!needsFetching(locked)) return absolutePath(root, locked.path ?? '.');
  // A name has no dots to resolve, and parsing hundreds of paths would show in a fetch that has nothing to do.
  return `${depsPath(root)}${sep}${depsFolderName(lock, locked).replace('/', sep)}` as AbsolutePath;
}

const versionsByLock = new WeakMap<Lock, ReadonlyMap<string, readonly LockedPackage[]>>();

/** It goes by the whole lock, so that a package does not move when another selection is fetched. */
export function depsFolderName(lock: Lock, { name, version }: LockedPackage): string {
  let versions = versionsByLock.get(lock);
  if (!versions) {
    versions = groupBy(lock.packages, (locked) => locked.name);
    versionsByLock.set(lock, versions);
  }
  return versions.get(name)?.length === 1 ? name : `${name}@${version.text}`;
}

const contentKeys = new WeakMap<LockedPackage, string>();

/** Names what is installed. With the signer, so that a package which came unsigned is verified once the lock names one. */
export function contentKey(locked: LockedPackage): string {
  const { digests, signer, gitRev, path } = locked;
  return getOrAdd(contentKeys, locked, () =>
    digests ? [digests.blake3, digests.sha256, signer].filter(Boolean).join(' ') : `${gitRev} ${path ?? '.'}`,
  );
}
