import { existsSync } from 'node:fs';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { type Selection, selectPackages } from '../../core/lockfile/select';
import type { AbsolutePath } from '../../core/model/path';
import { DepsFolder } from '../../io/store/deps-folder';
import { contentKey, depsFolderName, needsFetching } from './package-folders';

/** `fetch` has packages to bring unless both are empty. */
export interface InstallStatus {
  readonly missing: readonly LockedPackage[];
  /** Installed at another version, commit or hash than the lock's. */
  readonly stale: readonly LockedPackage[];
}

/**
 * Compares `.mochi/deps` with a lock, at the cost of one look at each package's folder. It takes no lock and reads none
 * of their files, so an edit inside a package is left for `fetch` to find.
 */
export function installStatus(root: AbsolutePath, lock: Lock, selection: Selection): InstallStatus {
  const deps = new DepsFolder(root);
  const [missing, stale]: [LockedPackage[], LockedPackage[]] = [[], []];
  for (const { locked } of selectPackages(lock, selection).values()) {
    if (!needsFetching(locked)) continue;
    const folder = depsFolderName(lock, locked);
    const installed = deps.record.get(folder);
    if (!installed || !existsSync(deps.pathOf(folder))) missing.push(locked);
    else if (installed.key !== contentKey(locked)) stale.push(locked);
  }
  return { missing, stale };
}
