import { lstatSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { type FileHandle, open, readFile, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { errorCode, fileProblem } from './file-errors';
import { makeFolder, statIfPresent } from './files';
import { renamePatiently } from './rename';
import { removeLeftovers, temporaryBeside } from './temporary-files';
import { masked, needsChmod } from './umask';
import { canWrite } from './writable-home';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** By default a replaced file keeps its mode, and a new one follows the caller's umask. */
  readonly mode?: number;
  /** For a file that others read at any moment: better to lose its owner than to be written in place. */
  readonly mayChangeOwner?: boolean;
}

interface StagedFile extends FileContent {
  readonly temporary: string;
  readonly existing?: Stats;
  /** It cannot be replaced by another file, or not by one with the same owner. */
  isWrittenInPlace?: boolean;
  /** What to put back if a later file fails. */
  old?: Buffer;
}

/** A file that is mounted by itself, that lies in a folder of someone else's, or whose owner only root could keep. */
const cannotReplace = new Set(['EBUSY', 'EXDEV', 'EACCES', 'EPERM', 'EROFS']);

/**
 * Replaces files so that a reader, or a crash, finds each either old or new. All are written and synced before the
 * first is renamed, so a full disk leaves every one of them as it was. If a rename fails, the earlier ones are undone.
 * A file that can be written but not replaced is written in place.
 */
export async function writeAtomically(...files: FileContent[]): Promise<void> {
  const staged: StagedFile[] = [];
  const replaced: StagedFile[] = [];
  let current = '';
  try {
    for (const file of files) {
      current = file.path;
      const existing = existingFile(file.path);
      const path = behindLinks(file.path);
      const entry: StagedFile = { ...file, path, existing, temporary: temporaryBeside(path) };
      staged.push(entry);
      if (existing && files.length > 1) entry.old = await readFile(path);
      makeFolder(dirname(path));
      await removeLeftovers(path);
      await writeTemporary(entry);
    }
    for (const file of staged) {
      current = file.path;
      await putInPlace(file);
      replaced.push(file);
    }
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
    await Promise.allSettled(
      replaced.map(({ path, old }) => (old ? writeAtomically({ path, content: old }) : rm(path))),
    );
    throw fileProblem(error, 'write', current);
  }
}

export function existingFile(path: string): Stats | undefined {
  const stats = statIfPresent(path);
  // A rename would put a plain file in its place, and root may do that even to `/dev/null`.
  if (!stats || stats.isFile() || stats.isDirectory()) return stats;
  const message = `cannot write \`${path}\`: it is a device, a pipe or a socket`;
  throw new ProblemError({ code: 'M057_IO_E002', message, hint: 'name a plain file' });
}

/** A linked manifest or lock stays a link, also where its file does not exist yet. */
export function behindLinks(path: string): string {
  if (!statIfPresent(dirname(path))?.isDirectory()) return path;
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return behindLinks(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}

async function writeTemporary(file: StagedFile): Promise<void> {
  const { temporary, content, existing } = file;
  const given = file.mode ?? (existing && existing.mode & 0o777);
  const mode = given ?? masked(0o666);
  const handle = await open(temporary, 'wx', mode).catch((error: unknown) => fallBackToInPlace(file, error));
  if (!handle) return;
  try {
    if (given !== undefined || needsChmod(mode)) await handle.chmod(mode);
    if (existing && !(await takeOwner(handle, existing)) && !file.mayChangeOwner)
      file.isWrittenInPlace = canWrite(file.path);
    await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function takeOwner(handle: FileHandle, { uid, gid }: Stats): Promise<boolean> {
  const own = await handle.stat();
  if (own.uid === uid && own.gid === gid) return true;
  return handle.chown(uid, gid).then(
    () => true,
    () => false,
  );
}

function fallBackToInPlace(file: StagedFile, error: unknown): void {
  if (!file.existing?.isFile() || !cannotReplace.has(errorCode(error) ?? '') || !canWrite(file.path)) throw error;
  file.isWrittenInPlace = true;
}

async function putInPlace(file: StagedFile): Promise<void> {
  try {
    if (!file.isWrittenInPlace) return renamePatiently(file.temporary, file.path);
  } catch (error) {
    fallBackToInPlace(file, error);
  }
  // First, so that a write which succeeds leaves nothing behind: only another write would clear it away.
  await rm(file.temporary, { force: true });
  await writeInPlace(file);
}

/** The file is cut to length only afterwards, so that on a full disk its old bytes still have their room. */
async function writeInPlace({ path, content, mode }: StagedFile): Promise<void> {
  const old = await readFile(path);
  const overwrite = async (bytes: Uint8Array): Promise<void> => {
    const handle = await open(path, 'r+');
    try {
      if (mode !== undefined) await handle.chmod(mode);
      await handle.writeFile(bytes);
      await handle.truncate(bytes.length);
      await handle.sync();
    } finally {
      await handle.close();
    }
  };
  await overwrite(Buffer.from(content)).catch(async (error: unknown) => {
    await overwrite(old).catch(() => {});
    throw error;
  });
}
