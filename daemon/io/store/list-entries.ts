import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { acquireLock } from '../platform/file-lock';
import { namesIn, readingIfPresent } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { digestsIfPresent, type EntryRecord, entryPaths, intactTree, readRecord, storeFolder } from './entry';
import { describeMismatch } from './receive-tarball';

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
  signal: AbortSignal,
  home: string,
  blake3: string,
  sha256?: string,
): Promise<EntryCheck> {
  const paths = entryPaths(home, blake3);
  if (!existsSync(paths.record) && !existsSync(paths.tarball)) return { state: 'absent' };
  const lock = await acquireLock(paths.lock, signal);
  try {
    const record = readRecord(paths);
    const damaged = (fault: string): EntryCheck => ({ state: 'damaged', record, fault });
    if (!record) return existsSync(paths.record) ? damaged('its record cannot be read') : { state: 'absent' };
    const actual = await digestsIfPresent(signal, paths.tarball);
    if (!actual) return damaged('its tarball is missing');
    if (describeMismatch({ blake3, sha256: sha256 ?? record.sha256 }, actual)) {
      return damaged('its tarball does not match its hash');
    }
    return (await intactTree(signal, paths, record)) ? { state: 'sound', record } : damaged('its files were changed');
  } finally {
    lock.release();
  }
}

function hashesIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => /^[0-9a-f]{64}(?=\.|$)/.exec(name) ?? []);
}
