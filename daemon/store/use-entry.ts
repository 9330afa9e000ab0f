import { existsSync, statSync, utimesSync } from 'node:fs';
import type { Task } from '../../protocol/progress';
import { acquireLock } from '../platform/file-lock';
import {
  digestsIfPresent,
  type EntryPaths,
  type EntryRecord,
  entryPaths,
  intactTree,
  readRecord,
  storeFolder,
} from './entry';
import { makeFolder, moveInto, removeFile, removeTree, writing } from './file-work';
import { describeMismatch, receiveTarball, type WantedTarball } from './receive-tarball';
import { writeStored } from './stored-json';
import { exactDigest, type Tree } from './tree';
import { unpack } from './unpack';

export interface EntryRequest extends WantedTarball {
  /** Called only if the store has no sound tarball. It may call `receive` again after a failure. */
  download(receive: (bytes: AsyncIterable<Uint8Array>, servedBy: string) => Promise<void>): Promise<void>;
  /** Sees the unpacked files before they are kept or used, and throws to refuse them. */
  accept(folder: string): Promise<void>;
}

export interface Entry {
  readonly tarball: string;
  readonly folder: string;
  readonly tree: Tree;
  readonly wasDownloaded: boolean;
}

/**
 * Lends out a sound entry, adding or mending it first if need be. Every byte is checked on every use, which is why
 * the store can do without syncing. The entry stays locked meanwhile, so one process downloads while the others
 * wait, and cleaning leaves it alone.
 */
export async function useEntry<Result>(
  task: Task,
  home: string,
  request: EntryRequest,
  use: (entry: Entry) => Promise<Result>,
): Promise<Result> {
  const paths = entryPaths(home, request.digests.blake3);
  const lock = await acquireLock(paths.lock, task.signal);
  try {
    return await use(await soundEntry(task, home, paths, request));
  } finally {
    lock.release();
  }
}

async function soundEntry(task: Task, home: string, paths: EntryPaths, request: EntryRequest): Promise<Entry> {
  const record = existsSync(paths.record) ? readRecord(paths) : undefined;
  const stored = existsSync(paths.tarball) ? await digestsIfPresent(task.signal, paths.tarball) : undefined;
  const hasTarball = stored !== undefined && !describeMismatch(request.digests, stored);
  const intact = record && hasTarball ? await intactTree(task.signal, paths, record) : undefined;
  if (intact) {
    await request.accept(paths.tree);
    writing(paths.record, () => utimesSync(paths.record, new Date(), new Date()));
    return { tarball: paths.tarball, folder: paths.tree, tree: intact, wasDownloaded: false };
  }

  makeFolder(storeFolder(home, 'tmp'));
  try {
    const servedBy = hasTarball ? record?.servedBy : await download(task, paths, request);
    const tree = await unpackAndKeep(task, paths, request, { servedBy, isNewTarball: !hasTarball });
    if (record) task.report({ kind: 'note', message: `replaced the damaged copy of \`${request.id}\` in the store` });
    return { tarball: paths.tarball, folder: paths.tree, tree, wasDownloaded: !hasTarball };
  } catch (error) {
    await Promise.allSettled(Object.values(paths.partial).map(removeTree));
    throw error;
  }
}

async function download({ signal }: Task, paths: EntryPaths, request: EntryRequest): Promise<string | undefined> {
  let source: string | undefined;
  await request.download(async (bytes, servedBy) => {
    await receiveTarball(signal, request, { bytes, servedBy }, paths.partial.tarball);
    source = servedBy;
  });
  return source;
}

async function unpackAndKeep(
  { signal }: Task,
  paths: EntryPaths,
  request: EntryRequest,
  { servedBy, isNewTarball }: { servedBy: string | undefined; isNewTarball: boolean },
): Promise<Tree> {
  const { id, digests } = request;
  if (existsSync(paths.partial.tree)) await removeTree(paths.partial.tree);
  const tarball = isNewTarball ? paths.partial.tarball : paths.tarball;
  const tree = await unpack(signal, tarball, id, paths.partial.tree);
  await request.accept(paths.partial.tree);

  const bytes = tree.files.reduce((sum, { size }) => sum + size, statSync(tarball).size);
  const record: EntryRecord = { version: 1, id, sha256: digests.sha256, tree: exactDigest(tree), bytes, servedBy };
  if (existsSync(paths.tree)) {
    removeFile(paths.record);
    await removeTree(paths.tree);
  }
  if (isNewTarball) moveInto(tarball, paths.tarball);
  moveInto(paths.partial.tree, paths.tree);
  writeStored(paths.record, record, paths.partial.record);
  return tree;
}
