import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { moveInto, removeFile, removeTree } from '../platform/files';
import { entryPaths, readRecord, storeFolder } from './entry';
import { knownProjects } from './known-projects';
import { removeAbandonedWork, withLeases } from './lease';
import { listEntries, listUnfinished, type StoredEntry, totalBytes } from './list-entries';

export interface GcPolicy {
  /** Entries go, the least recently used first, until the store is no larger than this. */
  readonly maxBytes: number;
  /** Entries used within this time stay. */
  readonly keepRecentSeconds?: number;
  /** Whether to remove even what a known project has locked. */
  readonly includeLocked?: boolean;
  /** More hashes to spare, for a lock that is not on disk yet. */
  readonly spared?: readonly string[];
  readonly dryRun?: boolean;
}

export interface GcResult {
  readonly removed: readonly StoredEntry[];
  readonly kept: readonly StoredEntry[];
  /** How many were left only because a running command holds them. */
  readonly inUse: number;
}

/** Removes entries, and whatever killed processes left behind. It never waits for, or touches, an entry in use. */
export async function collectGarbage(signal: AbortSignal, home: string, policy: GcPolicy): Promise<GcResult> {
  const { maxBytes, keepRecentSeconds, includeLocked, spared = [], dryRun = false } = policy;
  const entries = await listEntries(signal, home);
  const projects = includeLocked ? [] : knownProjects(home);
  const locked = new Set([...spared, ...projects.flatMap((project) => project.locked)]);
  const usedBefore = keepRecentSeconds === undefined ? Number.POSITIVE_INFINITY : Date.now() - keepRecentSeconds * 1000;

  const removed = new Set<StoredEntry>();
  let [bytes, inUse] = [totalBytes(entries), 0];
  for (const entry of entries) {
    signal.throwIfAborted();
    if (bytes <= maxBytes || entry.lastUsed > usedBefore) break;
    if (locked.has(entry.blake3)) continue;
    if (dryRun || (await removeUnlessInUse(signal, home, entry.blake3))) {
      removed.add(entry);
      bytes -= entry.record.bytes;
    } else inUse++;
  }
  if (!dryRun) {
    for (const blake3 of await listUnfinished(signal, home, entries)) {
      await removeUnlessInUse(signal, home, blake3, { onlyUnfinished: true });
    }
    await removeAbandonedWork(signal, home);
    for (const project of projects) project.forgetIfGone();
  }
  return { removed: [...removed], kept: entries.filter((entry) => !removed.has(entry)), inUse };
}

/** The record goes first, so that a crash leaves an unfinished entry and not a damaged one. */
export async function removeUnlessInUse(
  signal: AbortSignal,
  home: string,
  blake3: string,
  { onlyUnfinished = false } = {},
): Promise<boolean> {
  const paths = entryPaths(home, blake3);
  const aside = join(storeFolder(home, 'tmp'), blake3);
  // The first release worked under these names.
  await Promise.all([aside, `${aside}.tar.zst`, `${aside}.json`].filter(existsSync).map(removeTree));
  const isRemoved = await withLeases(signal, home, async (leases) => {
    if (leases.some(({ hashes }) => hashes.has(blake3)) || (onlyUnfinished && readRecord(paths))) return false;
    for (const file of [paths.record, paths.tarball, paths.bundle]) removeFile(file);
    if (existsSync(paths.tree)) moveInto(paths.tree, aside);
    return true;
  });
  await removeTree(aside);
  return isRemoved;
}
