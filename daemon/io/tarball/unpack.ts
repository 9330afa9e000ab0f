import { createHash } from 'node:crypto';
import { closeSync, writeFileSync } from 'node:fs';
import { createFile, makeFolder, writing } from '../platform/files';
import { masked } from '../platform/umask';
import { hasExecutableBit, type Tree, type TreeFile } from '../store/tree';
import { readTarball } from './read-tarball';

/** The mode of an installed file. */
export function readOnlyMode(isExecutable: boolean): number {
  return masked(isExecutable && hasExecutableBit ? 0o555 : 0o444);
}

/** Unpacks into a new folder, as read-only files. After a failure the caller removes the folder. */
export async function unpack(
  signal: AbortSignal,
  tarball: string | Uint8Array,
  label: string,
  target: string,
): Promise<Tree> {
  const [folders, files]: [string[], TreeFile[]] = [[], []];
  makeFolder(target);
  await readTarball(signal, tarball, label, {
    folder(path) {
      makeFolder(`${target}/${path}`);
      folders.push(path);
    },
    async file({ path, size, isExecutable }, content) {
      const [file, mode, hash] = [`${target}/${path}`, readOnlyMode(isExecutable), createHash('sha256')];
      const descriptor = createFile(file, mode);
      try {
        for await (const chunk of content) {
          hash.update(chunk);
          writing(file, () => writeFileSync(descriptor, chunk));
        }
      } finally {
        writing(file, () => closeSync(descriptor));
      }
      files.push({ path, size, sha256: hash.digest('hex'), mode });
    },
  });
  return { folders, files, others: [] };
}
