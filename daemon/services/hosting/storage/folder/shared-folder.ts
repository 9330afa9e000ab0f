// Several users may write to one registry folder. Whatever one of them makes there must stay usable by the others, so it
// gets the folder's own permissions, whatever their umask.

import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  mkdirSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { type FileContent, writeAtomically } from '../../../../io/platform/atomic-write';
import { errorCode, fileProblem } from '../../../../io/platform/file-errors';
import { acquireLock, type FileLock } from '../../../../io/platform/file-lock';
import { makeFolder, writing } from '../../../../io/platform/files';

/**
 * Keeps the writers of a folder registry apart. Readers do not need it.
 *
 * On a lock file that it may only read, a process gets a shared lock. That keeps out those who may write the file, but not
 * the others who may only read it, so it goes on to the next file, until it holds one exclusively.
 */
export async function withRegistryLock<Result>(
  signal: AbortSignal,
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const held: FileLock[] = [];
  try {
    makeFolder(folder);
    for (let isExclusive = false; !isExclusive; ) {
      const path = join(folder, held.length === 0 ? '.write.lock' : `.write.${held.length}.lock`);
      createLockFile(path, statSync(folder));
      isExclusive = isWritable(path);
      held.push(await acquireLock(path, signal));
    }
    return await work();
  } finally {
    for (const lock of held.reverse()) lock.release();
  }
}

/** Replaces files all or nothing. Their paths start from the folder. */
export async function writeShared(folder: string, ...files: Pick<FileContent, 'path' | 'content'>[]): Promise<void> {
  makeFolder(folder);
  const top = statSync(folder);
  const mode = (top.mode & 0o666) | 0o644;
  const placed = files.map(({ path, content }) => {
    const file = join(folder, path);
    writing(file, () => makeSharedFolder(dirname(file), top));
    return { path: file, content, mode: existsSync(file) ? undefined : mode, mayChangeOwner: true };
  });
  await writeAtomically(...placed);
  for (const { path } of placed) share(path, mode, top);
}

/** So that what root makes for a registry stays usable by the server's own user. */
export function giveToOwnerOf(folder: string, path: string): void {
  const top = statSync(folder);
  share(path, (top.mode & 0o660) | 0o600, top);
}

function makeSharedFolder(path: string, top: Stats): void {
  if (existsSync(path)) return;
  makeSharedFolder(dirname(path), top);
  mkdirSync(path, { recursive: true });
  share(path, (top.mode & 0o2777) | 0o755, top);
}

/** Open to all, since it holds nothing and the folder decides who gets this far. */
function createLockFile(path: string, top: Stats): void {
  try {
    writeFileSync(path, '', { flag: 'wx' });
    share(path, 0o666, top);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw fileProblem(error, 'write', path);
  }
}

/** As far as this user and the file system allow: only root can give a file away, and some mounts have no modes. */
function share(path: string, mode: number, { uid, gid }: Stats): void {
  const steps = [() => chownSync(path, process.getuid?.() === 0 ? uid : -1, gid), () => chmodSync(path, mode)];
  for (const step of steps) succeeds(step);
}

function isWritable(path: string): boolean {
  return succeeds(() => accessSync(path, constants.W_OK));
}

function succeeds(call: () => void): boolean {
  try {
    call();
    return true;
  } catch {
    return false;
  }
}
