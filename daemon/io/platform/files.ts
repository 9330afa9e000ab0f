import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  fchmodSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  type Stats,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { errorCode, fileProblem, isMissing } from './file-errors';
import { isLitter } from './litter';
import { renamePatiently } from './rename';
import { temporaryBeside } from './temporary-files';
import { masked, needsChmod } from './umask';

/** Runs file calls, and turns their failure into a problem that names the path. */
export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileProblem(error, 'write', path);
  }
}

/** The same for reading, where a missing file is an answer. */
export function readingIfPresent<Result>(path: string, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw fileProblem(error, 'read', path);
  }
}

/** Makes a folder and those above it, with the caller's umask. */
export function makeFolder(path: string): void {
  const mode = masked(0o777);
  writing(path, () => {
    if (!needsChmod(mode)) return void mkdirSync(path, { recursive: true, mode });
    if (!existsSync(dirname(path))) makeFolder(dirname(path));
    const isNew = mkdirSync(path, { recursive: true, mode }) !== undefined;
    // A folder inherits the set-group-id bit, by which a team shares a project.
    if (isNew) chmodSync(path, mode | (statSync(path).mode & 0o7000));
  });
}

/** Opens a file that does not exist yet for writing. `mode` is taken as it is, so it comes from `masked`. */
export function createFile(path: string, mode: number): number {
  return writing(path, () => {
    const descriptor = openSync(path, 'wx', mode);
    if (needsChmod(mode)) fchmodSync(descriptor, mode);
    return descriptor;
  });
}

/** For what can be made again, and so is not synced. */
export function writeNewFile(path: string, content: string | Uint8Array, mode = masked(0o666)): void {
  const descriptor = createFile(path, mode);
  writing(path, () => {
    try {
      writeFileSync(descriptor, content);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Copies where it cannot rename: across mounts, and a folder out of an earlier layer of an image. */
export function moveInto(source: string, target: string): void {
  if (!existsSync(dirname(target))) makeFolder(dirname(target));
  writing(target, () => {
    try {
      renamePatiently(source, target);
    } catch (error) {
      if (errorCode(error) !== 'EXDEV') throw error;
      moveByCopying(source, target);
    }
  });
}

function moveByCopying(source: string, target: string): void {
  const copy = temporaryBeside(target);
  try {
    copyRecursively(source, copy);
    renamePatiently(copy, target);
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
  writing(source, () => rmSync(source, { recursive: true }));
}

function copyRecursively(source: string, target: string): void {
  const stats = lstatSync(source);
  if (stats.isSymbolicLink()) symlinkSync(readlinkSync(source), target);
  else if (stats.isFile()) copyFileSync(source, target);
  else if (stats.isDirectory()) {
    mkdirSync(target);
    for (const name of readdirSync(source)) copyRecursively(join(source, name), join(target, name));
    chmodSync(target, stats.mode);
  }
}

export function removeFile(path: string): void {
  // Most are not there, which `rmSync` finds out by way of an exception.
  writing(path, () => lstatSync(path, { throwIfNoEntry: false }) && rmSync(path, { force: true }));
}

/** Removes a link, never what it leads to. */
export async function removeTree(path: string): Promise<void> {
  try {
    await rm(path, { recursive: true, force: true, maxRetries: 2 });
  } catch (error) {
    if (!isMissing(error)) throw fileProblem(error, 'write', path);
  }
}

export function isFile(path: AbsolutePath): boolean {
  return readingIfPresent(path, () => statSync(path).isFile()) ?? false;
}

export function isFolder(path: AbsolutePath): boolean {
  return readingIfPresent(path, () => statSync(path).isDirectory()) ?? false;
}

export function readBytes(path: AbsolutePath): Buffer | undefined {
  return isFile(path) ? readingIfPresent(path, () => readFileSync(path)) : undefined;
}

export function statIfPresent(path: string): Stats | undefined {
  return readingIfPresent(path, () => statSync(path, { throwIfNoEntry: false }));
}

/** Of a link itself. */
export function lstatIfPresent(path: string): Stats | undefined {
  return readingIfPresent(path, () => lstatSync(path, { throwIfNoEntry: false }));
}

/** Empty where there is no such folder. */
export function namesIn(folder: string): string[] {
  return readingIfPresent(folder, () => readdirSync(folder)) ?? [];
}

/** The plain files at any depth, with forward slashes and without litter. */
export function filesBelow(folder: AbsolutePath): string[] {
  const entries = readingIfPresent(folder, () => readdirSync(folder, { recursive: true, withFileTypes: true })) ?? [];
  return entries
    .filter((entry) => entry.isFile() && !isLitter(entry.name))
    .map((entry) => portableRelative(folder, absolutePath(entry.parentPath, entry.name)));
}
