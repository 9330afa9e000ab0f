import type { Place } from '../../../../protocol/problem';
import { idOf, type LockedPackage, packagesById } from '../../../core/lockfile/lock';
import { manifestFileName } from '../../../core/manifest/manifest';
import { absolutePath } from '../../../core/model/path';
import { isFile } from '../../../io/platform/files';
import { localPackagesOf } from '../../../io/workspace/workspace';
import { placeOfLocked } from '../../../project/locking/read-lock';
import type { Project } from '../../../project/project';
import { packageFolder } from '../../install';
import { isolatedSources, onDiskOf, readInstalled } from '../../programs';

/** A package's entry file, else its manifest, else, if it is not fetched, its block in the lock. */
export function sourcePlaceOf(project: Project, locked: LockedPackage): Place | undefined {
  const { workspace, stored } = project;
  const local = localPackagesOf(workspace).find(({ name }) => name === locked.name);
  const onDisk = local
    ? onDiskOf(local)
    : stored?.lock && readInstalled(packageFolder(workspace.root, stored.lock, locked), locked);
  const files = onDisk
    ? [isolatedSources(onDisk, 'vm3', true).entry, absolutePath(onDisk.directory, manifestFileName)]
    : [];
  const file = files.find(isFile);
  return file ? { location: { file, line: 1, column: 1 } } : lockPlaceOf(project, locked);
}

export function lockPlaceOf({ stored }: Project, locked: LockedPackage): Place | undefined {
  const written = stored?.lock && packagesById(stored.lock).get(idOf(locked));
  return written && placeOfLocked(stored, written);
}
