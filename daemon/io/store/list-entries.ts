import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Task } from '../../../protocol/progress';
import type { AbsolutePath } from '../../core/model/path';
import { namesIn, readingIfPresent } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { type EntryRecord, entryPaths, readRecord, storeFolder, writableStoreHome } from './entry';
import { readEntry } from './entry-files';
import { Lease } from './lease';

export interface StoredEntry {
  readonly blake3: string;
  readonly record: EntryRecord;
  /** Milliseconds since the epoch. */
  readonly lastUsed: number;
}

/** The finished entries, the least recently used first. */
export async function listEntries(signal: AbortSignal, home: string): Promise<StoredEntry[]> {
  const entries: StoredEntry[] = [];
  for (const blake3 of hashesIn(storeFolder(home, 'records'))) {
    const paths = entryPaths(home, blake3);
    const record = readRecord(paths);
    const lastUsed = readingIfPresent(paths.record, () => statSync(paths.record).mtimeMs);
    if (record && lastUsed !== undefined) entries.push({ blake3, record, lastUsed });
    await yieldToEventLoop(signal);
  }
  return entries.sort((a, b) => a.lastUsed - b.lastUsed);
}

export function totalBytes(entries: readonly StoredEntry[]): number {
  return entries.reduce((sum, { record }) => sum + record.bytes, 0);
}

/** Hashes that have files but no finished entry: work under way, or what a killed process left. */
export async function listUnfinished(
  signal: AbortSignal,
  home: string,
  finished: readonly StoredEntry[],
): Promise<string[]> {
  const folders = (['tmp', 'records', 'extracted'] as const).map((part) => storeFolder(home, part));
  const found = new Set(folders.flatMap(hashesIn));
  const blobs = storeFolder(home, 'blobs');
  for (const outer of namesIn(blobs)) {
    for (const inner of namesIn(join(blobs, outer))) {
      for (const blake3 of hashesIn(join(blobs, outer, inner))) found.add(blake3);
    }
    await yieldToEventLoop(signal);
  }
  for (const { blake3 } of finished) found.delete(blake3);
  return [...found];
}

export type EntryCheck =
  | { readonly state: 'absent' }
  | { readonly state: 'sound'; readonly record: EntryRecord }
  | { readonly state: 'damaged'; readonly record?: EntryRecord; readonly fault: string };

/** Hashes an entry's tarball and tree again. `sha256` is what a lock expects, by default what the store recorded. */
export async function verifyEntry(
  task: Task,
  home: AbsolutePath,
  blake3: string,
  sha256?: string,
): Promise<EntryCheck> {
  const found = await checkEntry(task.signal, home, blake3, sha256);
  if (found.state !== 'damaged' || writableStoreHome(home) !== home) return found;
  // A fetch may be replacing it at this moment.
  const lease = await Lease.take(task, home, [blake3]);
  try {
    await lease.waitToWrite(blake3);
    return await checkEntry(task.signal, home, blake3, sha256);
  } finally {
    lease.release();
  }
}

async function checkEntry(signal: AbortSignal, home: string, blake3: string, sha256?: string): Promise<EntryCheck> {
  if (!existsSync(entryPaths(home, blake3).record)) return { state: 'absent' };
  const { record, tarball, intact } = await readEntry(signal, { home, digests: { blake3, sha256 } });
  const damaged = (fault: string): EntryCheck => ({ state: 'damaged', record, fault });
  if (!record) return damaged('its record cannot be read');
  if (tarball === 'missing') return damaged('its tarball is missing');
  if (tarball === 'damaged') return damaged('its tarball does not match its hash');
  return intact ? { state: 'sound', record } : damaged('its files were changed');
}

function hashesIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => /^[0-9a-f]{64}(?=\.|$)/.exec(name) ?? []);
}
