import { chmodSync, constants, copyFileSync, linkSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { errorCode, fileProblem } from '../platform/file-errors';
import { makeFolder } from '../platform/files';
import { masked } from '../platform/umask';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { readOnlyMode } from '../tarball/unpack';
import { type Stamp, stampNow } from './stamp';
import { isExecutable, type Tree } from './tree';

/** The cheapest first. Each falls back to the next where the disks do not allow it. */
export type LinkMethod = 'reflink' | 'hard-link' | 'copy';

export interface Placement {
  readonly tree: Tree;
  readonly source: string;
  readonly target: string;
  readonly method: LinkMethod;
  /** By default the files are read-only. */
  readonly isWritable?: boolean;
  /** Leaves files that became hard links out of the stamp, for a caller who knows their inodes. */
  readonly knowsInodes?: boolean;
}

export interface PlacedTree {
  /** The one that it ended with. */
  readonly method: LinkMethod;
  readonly stamp: Stamp;
}

/** What a disk answers when it cannot share a file, as opposed to being full or broken. */
const cannotShare = new Set(['EXDEV', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'ENOTTY', 'EINVAL', 'EPERM', 'EISDIR']);
const largeFileBytes = 1024 * 1024;

/** Lays out a tree in a new folder, with the caller's umask. */
export async function placeTree(signal: AbortSignal, placement: Placement): Promise<PlacedTree> {
  const { tree, source, target, isWritable, knowsInodes } = placement;
  let { method } = placement;
  const share = (from: string, to: string): boolean => {
    for (; method !== 'copy'; method = method === 'reflink' ? 'hard-link' : 'copy') {
      try {
        if (method === 'reflink') copyFileSync(from, to, constants.COPYFILE_FICLONE_FORCE);
        else linkSync(from, to);
        return true;
      } catch (error) {
        if (errorCode(error) === 'EMLINK') return false;
        if (!cannotShare.has(errorCode(error) ?? '')) throw error;
      }
    }
    return false;
  };

  makeFolder(target);
  for (const folder of tree.folders) makeFolder(`${target}/${folder}`);
  const fileStamps = [];
  for (const [index, file] of tree.files.entries()) {
    const [from, to] = [`${source}/${file.path}`, `${target}/${file.path}`];
    const mode = isWritable ? masked(isExecutable(file) ? 0o777 : 0o666) : readOnlyMode(isExecutable(file));
    let isShared: boolean;
    try {
      // A hard link cannot have a mode of its own.
      isShared = file.mode === mode && share(from, to);
      if (!isShared) {
        if (file.size > largeFileBytes) await copyFile(from, to, constants.COPYFILE_FICLONE);
        else copyFileSync(from, to, constants.COPYFILE_FICLONE);
        chmodSync(to, mode);
      }
    } catch (error) {
      throw fileProblem(error, 'write', to);
    }
    if (!(knowsInodes && isShared && method === 'hard-link')) fileStamps.push(stampNow(target, file.path));
    if (index % 32 === 31) await yieldToEventLoop(signal);
  }
  const folderStamps = ['.', ...tree.folders].map((folder) => stampNow(target, folder));
  return { method, stamp: [...folderStamps, ...fileStamps] };
}
