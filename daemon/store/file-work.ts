import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileProblem, isMissing } from '../platform/file-errors';
import { renamePatiently } from '../platform/rename';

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
