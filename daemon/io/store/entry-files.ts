import { statSync } from 'node:fs';
import { relative } from 'node:path';
import type { Digests } from '../../core/model/release';
import { lstatIfPresent, moveInto, removeFile, removeTree, writeNewFile } from '../platform/files';
import { readOnlyMode, unpack } from '../tarball/unpack';
import { digestsIfPresent, type EntryRecord, entryPaths, readRecord } from './entry';
import { describeMismatch, type WantedTarball } from './receive-tarball';
import { type Stamp, stampNow } from './stamp';
import { writeStored } from './stored-json';
import { exactDigest, scanTree, type Tree, withoutLitter } from './tree';

export interface EntryReading {
  readonly tarball: 'missing' | 'damaged' | 'sound';
  readonly record?: EntryRecord;
  /** Only where every byte and mode is as recorded. The stamp covers the tarball too. */
  readonly intact?: { readonly tree: Tree; readonly stamp: Stamp };
}

/** Hashes an entry's tarball and files. Without a `sha256`, the tarball is held to the recorded one. */
export async function readEntry(
  signal: AbortSignal,
  { home, digests }: { home: string; digests: Pick<Digests, 'blake3'> & Partial<Digests> },
): Promise<EntryReading> {
  const paths = entryPaths(home, digests.blake3);
  const record = readRecord(paths);
  const tarballStamp = stampNow(paths.tree, relative(paths.tree, paths.tarball).replaceAll('\\', '/'));
  const actual = await digestsIfPresent(signal, paths.tarball);
  if (!actual) return { tarball: 'missing', record };
  const expected = { blake3: digests.blake3, sha256: digests.sha256 ?? record?.sha256 ?? '' };
  if (describeMismatch(expected, actual)) return { tarball: 'damaged', record };
  if (!record) return { tarball: 'sound' };
  const { stamp, ...found } = await scanTree(signal, paths.tree);
  const tree = [found, withoutLitter(found)].find((each) => exactDigest(each) === record.tree);
  return { tarball: 'sound', record, intact: tree && { tree, stamp: [...stamp, tarballStamp] } };
}

export interface NewEntry extends WantedTarball {
  readonly home: string;
  /** Verified: its bytes, or its path, which is the entry's own or `work.file`. */
  readonly tarball: Uint8Array | string;
  readonly servedBy?: string;
  /** Free paths in the store's `tmp`. After a failure the caller removes them. */
  readonly work: { readonly tree: string; readonly file: string; readonly old: string };
}

/** Unpacks a tarball, and renames the parts into place with the record last. */
export async function addEntry(signal: AbortSignal, entry: NewEntry): Promise<Tree> {
  const { id, digests, tarball, servedBy, work } = entry;
  const paths = entryPaths(entry.home, digests.blake3);
  const tree = await unpack(signal, tarball, id, work.tree);
  const packedBytes = typeof tarball === 'string' ? statSync(tarball).size : tarball.length;
  const bytes = tree.files.reduce((sum, { size }) => sum + size, packedBytes);
  const record: EntryRecord = { version: 1, id, sha256: digests.sha256, tree: exactDigest(tree), bytes, servedBy };

  if (lstatIfPresent(paths.tree)) {
    removeFile(paths.record);
    moveInto(paths.tree, work.old);
    await removeTree(work.old);
  }
  if (tarball !== paths.tarball) {
    if (typeof tarball !== 'string') {
      removeFile(work.file);
      writeNewFile(work.file, tarball, readOnlyMode(false));
    }
    // Windows renames nothing over a read-only file.
    removeFile(paths.tarball);
    moveInto(work.file, paths.tarball);
  }
  moveInto(work.tree, paths.tree);
  writeStored(paths.record, record, work.file);
  return tree;
}
