import { join, sep } from 'node:path';
import * as v from 'valibot';
import { tryParseJson } from '../../core/model/json';
import type { AbsolutePath } from '../../core/model/path';
import type { Digests } from '../../core/model/release';
import { fileProblem, isMissing } from '../platform/file-errors';
import { namesIn } from '../platform/files';
import { digestsOfFile } from '../platform/hashing';
import { canWrite, writableHome } from '../platform/writable-home';
import { readText } from './stored-json';

/** Where the parts of one entry are. */
export interface EntryPaths {
  readonly tarball: string;
  /** Of a signed package, once it has been verified. */
  readonly bundle: string;
  readonly tree: string;
  /** Written last, so an entry without one is unfinished. Its modification time is the entry's last use. */
  readonly record: string;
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

/** The home in whose store these entries can be added. One `sudo` leaves folders there that its user cannot write. */
export function writableStoreHome(home: AbsolutePath, hashes: readonly string[] = []): AbsolutePath {
  const wanted = new Set(hashes.map((blake3) => blake3.slice(0, 2)));
  const blobs = join(storeFolder(home), 'blobs');
  const shards = canWrite(blobs) ? namesIn(blobs).filter((name) => wanted.has(name)) : [];
  const parts = [
    'locks',
    'locks/store.lock',
    'tmp',
    'extracted',
    'records',
    'blobs',
    ...shards.map((name) => `blobs/${name}`),
  ];
  return writableHome(home, ...parts.map((part) => `store/${part}`));
}

export function entryPaths(home: string, blake3: string): EntryPaths {
  // A fetch asks for thousands of these, and `join` would parse the home each time.
  const below = (...names: string[]): string => [home, 'store', ...names].join(sep);
  const tarball = below('blobs', blake3.slice(0, 2), blake3.slice(2, 4), blake3);
  return {
    tarball,
    bundle: `${tarball}.sigstore`,
    tree: below('extracted', blake3),
    record: below('records', `${blake3}.json`),
  };
}

export function readRecord(paths: EntryPaths): EntryRecord | undefined {
  return tryParseJson(readText(paths.record), recordSchema);
}

export async function digestsIfPresent(signal: AbortSignal, tarball: string): Promise<Digests | undefined> {
  try {
    return await digestsOfFile(tarball, signal);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw fileProblem(error, 'read', tarball);
  }
}
