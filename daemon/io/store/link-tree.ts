import { chmodSync, constants, copyFileSync, linkSync, mkdirSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Task } from '../../../protocol/progress';
import { errorCode, fileProblem } from '../platform/file-errors';
import { makeFolder } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import type { Tree } from './tree';

/** What a disk answers when it cannot share a file, as opposed to being full or broken. */
const cannotShare = new Set(['EXDEV', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'ENOTTY', 'EINVAL', 'EPERM', 'EISDIR']);
const largeFileBytes = 1024 * 1024;

/** Lays out read-only trees by the cheapest means the disks allow: reflinks, else hard links, else copies. */
export class TreeLinker {
  #linkMode: 'reflink' | 'hard-link' | 'copy' = 'reflink';

  constructor(private readonly task: Task) {}

  link(tree: Tree, source: string, target: string): Promise<void> {
    return placeTree(this.task.signal, tree, source, target, async (from, to, { size }) => {
      if (!this.#share(from, to)) await copy(from, to, size);
    });
  }

  #share(from: string, to: string): boolean {
    while (this.#linkMode !== 'copy') {
      try {
        if (this.#linkMode === 'reflink') copyFileSync(from, to, constants.COPYFILE_FICLONE_FORCE);
        else linkSync(from, to);
        return true;
      } catch (error) {
        if (errorCode(error) === 'EMLINK') return false;
        if (!cannotShare.has(errorCode(error) ?? '')) throw error;
        this.#fallBack();
      }
    }
    return false;
  }

  #fallBack(): void {
    this.#linkMode = this.#linkMode === 'reflink' ? 'hard-link' : 'copy';
    if (this.#linkMode !== 'copy') return;
    const message =
      'copying files, since they cannot be linked from the store; put `MOCHI_HOME` on this disk to link them';
    this.task.report({ kind: 'note', message });
  }
}

/** Makes files that share nothing with their source. */
export function copyTree(
  signal: AbortSignal,
  tree: Tree,
  source: string,
  target: string,
  modeOf: (isExecutable: boolean) => number,
): Promise<void> {
  return placeTree(signal, tree, source, target, async (from, to, { size, isExecutable }) => {
    await copy(from, to, size);
    chmodSync(to, modeOf(isExecutable));
  });
}

async function placeTree(
  signal: AbortSignal,
  { folders, files }: Tree,
  source: string,
  target: string,
  place: (from: string, to: string, file: Tree['files'][number]) => Promise<void>,
): Promise<void> {
  makeFolder(target);
  let current = target;
  try {
    for (const folder of folders) {
      current = join(target, folder);
      mkdirSync(current);
      await yieldToEventLoop(signal);
    }
    for (const file of files) {
      current = join(target, file.path);
      await place(join(source, file.path), current, file);
      await yieldToEventLoop(signal);
    }
  } catch (error) {
    throw fileProblem(error, 'write', current);
  }
}

async function copy(from: string, to: string, size: number): Promise<void> {
  if (size > largeFileBytes) await copyFile(from, to, constants.COPYFILE_FICLONE);
  else copyFileSync(from, to, constants.COPYFILE_FICLONE);
}
