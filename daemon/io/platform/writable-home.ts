import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, lstatSync, mkdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { writing } from './files';

/**
 * The home, if these paths below it can be written. Where it is read-only, another user's or cannot be made, a private
 * folder among the temporary files stands in for it: the same one each time, so that its locks and caches still work.
 * With no such folder either it is the home, where the failure will name the right path.
 */
export function writableHome(home: AbsolutePath, ...paths: readonly string[]): AbsolutePath {
  return paths.every((path) => canWrite(join(home, path))) ? home : (standInFor(home) ?? home);
}

/** Whether the file or folder can be written, or can be made where there is none. */
export function canWrite(path: string): boolean {
  try {
    refuseUnwritable(path);
    return true;
  } catch {
    return false;
  }
}

/** Fails as writing or making the file or folder would. */
export function refuseUnwritable(path: string): void {
  let nearest = path;
  while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  writing(path, () => {
    accessSync(nearest, constants.W_OK);
    if (nearest !== path && !statSync(nearest).isDirectory()) accessSync(path);
  });
}

function standInFor(home: AbsolutePath): AbsolutePath | undefined {
  const uid = process.getuid?.();
  const name = `mochi-home-${createHash('sha256').update(`${uid} ${home}`).digest('hex').slice(0, 16)}`;
  // A container with a read-only root has only the last.
  for (const parent of [tmpdir(), '/tmp', '/dev/shm'].filter(existsSync)) {
    try {
      const folder = absolutePath(parent, name);
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      // Its name is no secret, so someone else may have made it first.
      const stats = lstatSync(folder);
      const isPrivate = uid === undefined || (stats.uid === uid && (stats.mode & 0o077) === 0);
      if (stats.isDirectory() && isPrivate && canWrite(folder)) return folder;
    } catch {
      // The next may do.
    }
  }
  return undefined;
}
