// A dry run fails wherever the real one would, as far as that can be told without writing.

import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { behindLinks, existingFile, type FileContent, writeAtomically } from './atomic-write';
import { fileProblem } from './file-errors';
import { canWrite, refuseUnwritable } from './writable-home';

export async function writeUnlessDryRun({ dryRun }: { dryRun: boolean }, ...files: FileContent[]): Promise<void> {
  if (!dryRun) return writeAtomically(...files);
  for (const { path } of files) checkWritable(path);
}

/** Fails as `writeAtomically` would: the file has to be writable itself, or replaceable in its folder. */
export function checkWritable(file: string): void {
  const existing = existingFile(file);
  if (existing?.isDirectory()) throw fileProblem(systemError('EISDIR'), 'write', file);
  if (existing && canWrite(file)) return;
  try {
    const path = behindLinks(file);
    refuseUnwritable(existing ? dirname(path) : path);
  } catch (error) {
    throw fileProblem(error instanceof ProblemError ? error.cause : error, 'write', file);
  }
}

function systemError(code: string): Error {
  return Object.assign(new Error(code), { code, syscall: 'open' });
}
