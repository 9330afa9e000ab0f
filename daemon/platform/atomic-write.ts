import { randomBytes } from 'node:crypto';
import { mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileProblem, isMissing } from './file-errors';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** By default a replaced file keeps its mode. */
  readonly mode?: number;
}

/**
 * Replaces files so that a reader, or a crash, finds each either old or new. All are written and synced before the
 * first is renamed, so a full disk leaves every one of them as it was.
 */
export async function writeAtomically(...files: FileContent[]): Promise<void> {
  const staged: { temporary: string; target: string }[] = [];
  let current = '';
  try {
    for (const { path, content, mode } of files) {
      current = path;
      const existing = await existingFile(path);
      const target = existing?.path ?? path;
      await mkdir(dirname(target), { recursive: true });
      const temporary = temporaryBeside(target);
      staged.push({ temporary, target });
      await writeSynced(temporary, content, mode ?? existing?.mode);
    }
    for (const { temporary, target } of staged) {
      current = target;
      await rename(temporary, target);
    }
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
    throw fileProblem(error, 'write', current);
  }
}

/** A fresh name in the target's folder, since a rename cannot cross file systems. */
export function temporaryBeside(target: string): string {
  return join(dirname(target), `.${basename(target)}.${randomBytes(6).toString('hex')}.tmp`);
}

/** Follows links, so that a linked manifest stays a link. */
async function existingFile(path: string): Promise<{ path: string; mode: number } | undefined> {
  try {
    const [real, { mode }] = await Promise.all([realpath(path), stat(path)]);
    return { path: real, mode: mode & 0o777 };
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

async function writeSynced(path: string, content: string | Uint8Array, mode: number | undefined): Promise<void> {
  const handle = await open(path, 'wx', mode);
  try {
    if (mode !== undefined) await handle.chmod(mode);
    await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}
