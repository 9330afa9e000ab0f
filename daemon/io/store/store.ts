// The store keeps verified tarballs and their unpacked trees, by BLAKE3, and lays them out in projects. It knows
// nothing of registries: whoever wants a package brings the bytes.

import { existsSync, statSync, utimesSync } from 'node:fs';
import pLimit from 'p-limit';
import type { Task } from '../../../protocol/progress';
import { traced } from '../../../protocol/trace';
import { acquireLock } from '../platform/file-lock';
import { makeFolder, moveInto, removeFile, removeTree, writing } from '../platform/files';
import { unpack } from '../tarball/unpack';
import {
  digestsIfPresent,
  type EntryPaths,
  type EntryRecord,
  entryPaths,
  intactTree,
  readRecord,
  storeFolder,
} from './entry';
import { describeMismatch, receiveTarball, type WantedTarball } from './receive-tarball';
import { writeStored } from './stored-json';
import { exactDigest, type PackageFiles, type Tree } from './tree';

export interface EntryRequest extends WantedTarball {
  /** Called only if the store has no sound tarball. It may call `receive` again after a failure. */
  download(
    receive: (bytes: AsyncIterable<Uint8Array>, servedBy: string, leastSize?: number) => Promise<void>,
  ): Promise<void>;
  /** Sees the unpacked files before they are kept or used, and throws to refuse them. */
  accept(folder: string): Promise<void>;
}

/** One request's use of the store. Every byte is checked on every use, which is why nothing needs syncing. */
export class Store {
  /** Whether an entry was added. */
  hasGrown = false;
  /** Decoding is work for this thread, so more at once would only hold more windows in memory. */
  readonly #unpacking = pLimit(2);

  constructor(
    private readonly task: Task,
    private readonly home: string,
  ) {}

  /**
   * Lends out a sound entry, adding or fixing it first if need be. It stays locked meanwhile, so one process
   * downloads while the others wait, and cleaning leaves it alone.
   */
  async withPackage<Result>(request: EntryRequest, use: (files: PackageFiles) => Promise<Result>): Promise<Result> {
    const paths = entryPaths(this.home, request.digests.blake3);
    const lock = await acquireLock(paths.lock, this.task.signal);
    try {
      return await use({ tarball: paths.tarball, folder: paths.tree, tree: await this.#intactTree(paths, request) });
    } finally {
      lock.release();
    }
  }

  async #intactTree(paths: EntryPaths, request: EntryRequest): Promise<Tree> {
    const { signal } = this.task;
    const record = existsSync(paths.record) ? readRecord(paths) : undefined;
    const stored = existsSync(paths.tarball) ? await digestsIfPresent(signal, paths.tarball) : undefined;
    const hasTarball = stored !== undefined && !describeMismatch(request.digests, stored);
    const intact = record && hasTarball ? await intactTree(signal, paths, record) : undefined;
    if (intact) {
      await request.accept(paths.tree);
      writing(paths.record, () => utimesSync(paths.record, new Date(), new Date()));
      return intact;
    }

    makeFolder(storeFolder(this.home, 'tmp'));
    try {
      const source = hasTarball
        ? { tarball: paths.tarball, servedBy: record?.servedBy }
        : await traced(this.task, 'fetch.download', () => this.#download(paths.partial.tarball, request), request.id);
      const tree = await this.#unpackAndKeep(paths, request, source);
      if (record)
        this.task.report({ kind: 'note', message: `replaced the damaged copy of \`${request.id}\` in the store` });
      return tree;
    } catch (error) {
      await Promise.allSettled(Object.values(paths.partial).map(removeTree));
      throw error;
    }
  }

  async #download(tarball: string, request: EntryRequest): Promise<VerifiedTarball> {
    let source: VerifiedTarball = { tarball };
    await request.download(async (bytes, servedBy, leastSize) => {
      await receiveTarball(this.task.signal, request, { bytes, servedBy, leastSize }, tarball);
      source = { tarball, servedBy };
    });
    return source;
  }

  async #unpackAndKeep(
    paths: EntryPaths,
    request: EntryRequest,
    { tarball, servedBy }: VerifiedTarball,
  ): Promise<Tree> {
    const { id, digests } = request;
    if (existsSync(paths.partial.tree)) await removeTree(paths.partial.tree);
    const tree = await this.#unpacking(() =>
      traced(this.task, 'fetch.extract', () => unpack(this.task.signal, tarball, id, paths.partial.tree), id),
    );
    await request.accept(paths.partial.tree);

    const bytes = tree.files.reduce((sum, { size }) => sum + size, statSync(tarball).size);
    const record: EntryRecord = { version: 1, id, sha256: digests.sha256, tree: exactDigest(tree), bytes, servedBy };
    if (existsSync(paths.tree)) {
      removeFile(paths.record);
      await removeTree(paths.tree);
    }
    if (tarball !== paths.tarball) {
      // Windows renames nothing over a read-only file.
      removeFile(paths.tarball);
      moveInto(tarball, paths.tarball);
    }
    moveInto(paths.partial.tree, paths.tree);
    writeStored(paths.record, record, paths.partial.record);
    this.hasGrown = true;
    return tree;
  }
}

interface VerifiedTarball {
  readonly tarball: string;
  readonly servedBy?: string;
}
