import { randomBytes } from 'node:crypto';
import { mkdir, open, readdir, readFile, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isOwnProcess } from '../../../protocol/daemon/address';
import { ProblemError } from '../../../protocol/problem';
import { fileProblem, isMissing } from './file-errors';
import { renamePatiently } from './rename';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** By default a replaced file keeps its mode. */
  readonly mode?: number;
}

interface StagedFile {
  readonly temporary: string;
  readonly target: string;
  readonly old?: Buffer;
}

/**
 * Replaces files so that a reader, or a crash, finds each either old or new. All are written and synced before the
 * first is renamed, so a full disk leaves every one of them as it was. If a rename fails, the earlier ones are undone.
 */
export async function writeAtomically(...files: FileContent[]): Promise<void> {
  const staged: StagedFile[] = [];
  const replaced: StagedFile[] = [];
  let current = '';
  try {
    for (const { path, content, mode } of files) {
      current = path;
      const existing = await existingFile(path);
      const target = existing?.path ?? path;
      await mkdir(dirname(target), { recursive: true });
      await removeLeftovers(target);
      const temporary = temporaryBeside(target);
      staged.push({ temporary, target, old: existing && files.length > 1 ? await readFile(target) : undefined });
      await writeSynced(temporary, content, mode ?? existing?.mode);
    }
    for (const file of staged) {
      current = file.target;
      renamePatiently(file.temporary, file.target);
      replaced.push(file);
    }
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
    await Promise.allSettled(
      replaced.map(({ target, old }) => (old ? writeAtomically({ path: target, content: old }) : rm(target))),
    );
    throw fileProblem(error, 'write', current);
  }
}

/** A fresh name in the target's folder, since a rename cannot cross file systems. */
export function temporaryBeside(target: string): string {
  return join(dirname(target), `.${basename(target)}.${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
}

export function isTemporary(name: string): boolean {
  return temporaryName.test(name);
}

const temporaryName = /^\.(.+)\.(\d+)-[0-9a-f]{8}\.tmp$/;

/** Removes what killed processes were writing in place of the target. It is only tidying, and never fails. */
export async function removeLeftovers(target: string): Promise<void> {
  const folder = dirname(target);
  const leftovers = (await readdir(folder).catch(() => [])).filter((name) => {
    const [, replaces, writer] = temporaryName.exec(name) ?? [];
    return replaces === basename(target) && !isOwnProcess(Number(writer));
  });
  await Promise.allSettled(leftovers.map((name) => rm(join(folder, name), { recursive: true, force: true })));
}

/** Follows links, so that a linked manifest stays a link. */
async function existingFile(path: string): Promise<{ path: string; mode: number } | undefined> {
  try {
    const stats = await stat(path);
    // A rename would put a plain file in its place, and root may do that even to `/dev/null`.
    if (!stats.isFile() && !stats.isDirectory()) {
      const message = `cannot write \`${path}\`: it is a device, a pipe or a socket`;
      throw new ProblemError({ code: 'M057_IO_E002', message, hint: 'name a plain file' });
    }
    return { path: await realpath(path), mode: stats.mode & 0o777 };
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
