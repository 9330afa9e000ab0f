import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { depsPath } from '../../io/store/deps-folder';

/** Members and path packages are used where they are. */
export function needsFetching({ source }: LockedPackage): boolean {
  return source !== 'workspace' && source !== 'path';
}

/** Where a locked package's files are once it is installed. */
export function packageFolder(root: AbsolutePath, lock: Lock, locked: LockedPackage): AbsolutePath {
  return needsFetching(locked)
    ? absolutePath(depsPath(root), depsFolderName(lock, locked))
    : absolutePath(root, locked.path ?? '.');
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

/** Names what is installed. With the signer, so that a package which came unsigned is verified once the lock names one. */
export function contentKey({ digests, signer, gitRev, path }: LockedPackage): string {
  return digests ? `${digests.blake3} ${digests.sha256}${signer ? ` ${signer}` : ''}` : `${gitRev} ${path ?? '.'}`;
}
