import { createHash } from 'node:crypto';
import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, writing } from '../platform/files';
import { hasExecutableBit, type Tree, type TreeFile } from '../store/tree';
import { readTarball } from './read-tarball';

export function readOnlyMode(isExecutable: boolean): number {
  return isExecutable ? 0o555 : 0o444;
}

/** Unpacks into a new folder, as read-only files. After a failure the caller removes the folder. */
export async function unpack(signal: AbortSignal, tarball: string, label: string, target: string): Promise<Tree> {
  const [folders, files]: [string[], TreeFile[]] = [[], []];
  makeFolder(target);
  await readTarball(signal, tarball, label, {
    folder(path) {
      const folder = join(target, path);
      writing(folder, () => mkdirSync(folder));
      folders.push(path);
    },
    async file({ path, size, isExecutable }, content) {
      const hash = createHash('sha256');
      await writeNewFile(join(target, path), readOnlyMode(isExecutable), content, (chunk) => hash.update(chunk));
      const sha256 = hash.digest('hex');
      files.push({ path, size, sha256, isExecutable: isExecutable && hasExecutableBit, isWritable: false });
    },
  });
  return { folders, files, others: [] };
}

/** `observe` sees each chunk before it is written. A failure of the source stays what it is. */
export async function writeNewFile(
  path: string,
  mode: number,
  content: AsyncIterable<Uint8Array>,
  observe: (chunk: Uint8Array) => void,
): Promise<void> {
  const descriptor = writing(path, () => openSync(path, 'wx', mode));
  try {
    for await (const chunk of content) {
      observe(chunk);
      writing(path, () => writeFileSync(descriptor, chunk));
    }
  } finally {
    writing(path, () => closeSync(descriptor));
  }
}
