import { join } from 'node:path';
import * as v from 'valibot';
import { jsonIn } from '../../core/model/json';
import type { Digests } from '../../core/model/release';
import { fileProblem, isMissing } from '../platform/file-errors';
import { digestsOfFile } from '../platform/hashing';
import { readText } from './stored-json';
import { exactDigest, scanTree, type Tree } from './tree';

/** Where the parts of one entry are. Only the holder of `lock` reads or changes them. */
export interface EntryPaths {
  readonly tarball: string;
  /** Of a signed package, once it has been verified. */
  readonly bundle: string;
  readonly tree: string;
  /** Written last, so an entry without one is unfinished. Its modification time is the entry's last use. */
  readonly record: string;
  /** Work in progress, on the store's own disk so that it can be renamed into place. */
  readonly partial: { readonly tarball: string; readonly tree: string; readonly record: string };
  readonly lock: string;
}

const recordSchema = v.object({
  version: v.literal(1),
  id: v.string(),
  sha256: v.string(),
  tree: v.string(),
  /** Of the tarball and the tree together. */
  bytes: v.number(),
  servedBy: v.optional(v.string()),
});

export type EntryRecord = v.InferOutput<typeof recordSchema>;

export function storeFolder(
  home: string,
  part: 'blobs' | 'extracted' | 'records' | 'tmp' | 'locks' | 'projects' | '.' = '.',
): string {
  return join(home, 'store', part);
}

export function entryPaths(home: string, blake3: string): EntryPaths {
  const partial = join(storeFolder(home, 'tmp'), blake3);
  const tarball = join(storeFolder(home, 'blobs'), blake3.slice(0, 2), blake3.slice(2, 4), blake3);
  return {
    tarball,
    bundle: `${tarball}.sigstore`,
    tree: join(storeFolder(home, 'extracted'), blake3),
    record: join(storeFolder(home, 'records'), `${blake3}.json`),
    partial: { tarball: `${partial}.tar.zst`, tree: partial, record: `${partial}.json` },
    // A lock file cannot be removed safely, so entries share a bounded number of them.
    lock: join(storeFolder(home, 'locks'), `${blake3.slice(0, 3)}.lock`),
  };
}

export function readRecord(paths: EntryPaths): EntryRecord | undefined {
  return jsonIn(readText(paths.record), recordSchema);
}

export async function digestsIfPresent(signal: AbortSignal, tarball: string): Promise<Digests | undefined> {
  try {
    return await digestsOfFile(tarball, signal);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw fileProblem(error, 'read', tarball);
  }
}

/** The unpacked tree, if every byte and mode of it is still as recorded. */
export async function intactTree(
  signal: AbortSignal,
  paths: EntryPaths,
  record: EntryRecord,
): Promise<Tree | undefined> {
  const tree = await scanTree(signal, paths.tree);
  return exactDigest(tree) === record.tree ? tree : undefined;
}
