import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, type Stats, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { fileProblem, isMissing } from './file-errors';
import { renamePatiently } from './rename';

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

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

export function moveInto(source: string, target: string): void {
  makeFolder(dirname(target));
  writing(target, () => renamePatiently(source, target));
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
    throw fileProblem(error, 'write', path);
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

/** Empty where there is no such folder. */
export function namesIn(folder: string): string[] {
  return readingIfPresent(folder, () => readdirSync(folder)) ?? [];
}

/** The plain files at any depth, with forward slashes. */
export function filesBelow(folder: AbsolutePath): string[] {
  const entries = readingIfPresent(folder, () => readdirSync(folder, { recursive: true, withFileTypes: true })) ?? [];
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => portableRelative(folder, absolutePath(entry.parentPath, entry.name)));
}
