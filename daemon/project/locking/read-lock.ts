import { readFileSync, statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import type { Environment } from '../../../protocol/environment';
import { type Place, ProblemError, type Warning } from '../../../protocol/problem';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { mergeConflictIn } from '../../core/lockfile/merge-conflict';
import { parseLock, placeInLock, readLock } from '../../core/lockfile/parse';
import { decodeText } from '../../core/model/decode-text';
import type { AbsolutePath } from '../../core/model/path';
import { placeOf, type SourceFile } from '../../core/model/source-file';
import { mergeStagesOf } from '../../io/git/merge-stages';
import { fileProblem, isMissing } from '../../io/platform/file-errors';

/** `mochi.lock` as it is on disk. */
export interface StoredLock {
  readonly file: SourceFile;
  /** Absent if the file is damaged or has conflict markers. */
  readonly lock?: Lock;
  /** The lock, or both sides of a merge conflict. */
  readonly sides: readonly Lock[];
  /** What `sides` were read from. */
  readonly texts: readonly SourceFile[];
  /** Of the keys that are not known. */
  readonly warnings?: readonly Warning[];
  readonly conflictMarker?: Place;
  /** Why it cannot be read. It is thrown only by what needs the lock. */
  readonly fault?: ProblemError;
}

const maxLockBytes = 64 << 20;

/** The bytes are compared on every read, so this saves only the parsing. */
const lastRead = new LRUCache<AbsolutePath, { bytes: Buffer; stored: StoredLock }>({
  maxSize: 4 << 20,
  sizeCalculation: ({ bytes }) => bytes.length + 1024,
});

export function readStoredLock(path: AbsolutePath, env: Environment): StoredLock | undefined {
  const bytes = readIfPresent(path);
  if (!bytes) return undefined;
  const known = lastRead.get(path);
  if (known?.bytes.equals(bytes)) return known.stored;
  const stored = parseStoredLock(path, bytes, env);
  if (stored.lock) lastRead.set(path, { bytes, stored });
  return stored;
}

/** The `name` line of a package's block. */
export function placeOfLocked({ file, lock }: StoredLock, locked: LockedPackage): Place {
  return placeInLock(file, ['package', lock?.packages.indexOf(locked), 'name']);
}

function parseStoredLock(path: AbsolutePath, bytes: Buffer, env: Environment): StoredLock {
  let file: SourceFile = { path, text: bytes.toString('latin1'), encoding: 'utf-8' };
  try {
    file = decodeText(path, bytes, 'M057_LOCK_E004');
    const conflict = mergeConflictIn(file);
    if (conflict) {
      // Git merges line by line, so between the markers one package's name may stand over another's hashes.
      const texts =
        mergeStagesOf(path, env, maxLockBytes)?.map((stage) => decodeText(path, stage, 'M057_LOCK_E004')) ??
        conflict.sides;
      return { file, texts, sides: texts.map(parseLock), conflictMarker: placeOf(file, conflict.firstMarker) };
    }
    const { lock, warnings } = readLock(file);
    return { file, texts: [file], lock, warnings, sides: [lock] };
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return { file, texts: [], sides: [], fault: error };
  }
}

function readIfPresent(path: AbsolutePath): Buffer | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isFile() && stats.size <= maxLockBytes) return readFileSync(path);
    throw new ProblemError({
      code: 'M057_LOCK_E004',
      message: `\`${path}\` is ${stats.isFile() ? 'over the limit of 64 MiB' : 'not a regular file'}`,
      hint: 'move it away, then run `mochi pkg lock`',
    });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw fileProblem(error, 'read', path);
  }
}
