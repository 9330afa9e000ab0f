import type { Place } from '../../../protocol/problem';
import { idOf, type LockedPackage, packagesById } from '../../lockfile/lock';
import { manifestFileName } from '../../manifest/manifest';
import { absolutePath } from '../../model/path';
import { isFile } from '../../platform/file-work';
import { localPackagesOf } from '../../workspace/workspace';
import { isolatedSources, onDiskOf, readInstalled } from '../linking/source-packages';
import type { Project } from '../resolution/project';
import { placeOfLocked } from '../resolution/stored-lock';
import { packageFolder } from '../store/package-folders';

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
