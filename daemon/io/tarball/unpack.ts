import { createHash, hash } from 'node:crypto';
import { closeSync, writeFileSync } from 'node:fs';
import { createFile, makeFolder, writeNewFile, writing } from '../platform/files';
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
    smallFile({ path, size, isExecutable }, content) {
      const mode = readOnlyMode(isExecutable);
      writeNewFile(`${target}/${path}`, content, mode);
      files.push({ path, size, sha256: hash('sha256', content), mode });
    },
    async file({ path, size, isExecutable }, content) {
      const [file, mode, hasher] = [`${target}/${path}`, readOnlyMode(isExecutable), createHash('sha256')];
      const descriptor = createFile(file, mode);
      try {
        for await (const chunk of content) {
          hasher.update(chunk);
          writing(file, () => writeFileSync(descriptor, chunk));
        }
      } finally {
        writing(file, () => closeSync(descriptor));
      }
      files.push({ path, size, sha256: hasher.digest('hex'), mode });
    },
  });
  return { folders, files, others: [] };
}
