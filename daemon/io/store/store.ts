// The store keeps verified tarballs and their unpacked trees, by BLAKE3. It knows nothing of registries: whoever wants
// a package brings the bytes.

import { existsSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Task } from '../../../protocol/progress';
import { traced } from '../../../protocol/trace';
import type { AbsolutePath } from '../../core/model/path';
import { chunksOf } from '../platform/file-chunks';
import { makeFolder, removeTree, statIfPresent } from '../platform/files';
import { removeLeftovers, temporaryBeside } from '../platform/temporary-files';
import { withUmask } from '../platform/umask';
import { entryPaths, writableStoreHome } from './entry';
import type { EntryReading, NewEntry } from './entry-files';
import { manyPackages, storeThreads } from './jobs';
import { Lease } from './lease';
import { receiveTarball, type WantedTarball } from './receive-tarball';
import type { Stamp } from './stamp';
import type { PackageFiles, Tree } from './tree';
import type { TreeWatcher, UnchangedTrees } from './tree-watcher';

export interface EntryRequest extends WantedTarball {
  /** Called only if the store has no sound tarball. It may call `receive` again after a failure. */
  download(
    receive: (bytes: AsyncIterable<Uint8Array>, servedBy: string, leastSize?: number) => Promise<void>,
  ): Promise<void>;
  /** Sees the unpacked files before each use, and throws to refuse them. */
  accept(folder: string): Promise<void>;
}

/** What a watched entry was found to hold. */
const verified = new WeakMap<
  Stamp,
  { readonly reading: EntryReading; readonly sha256: string; readonly recordBytes?: number }
>();

/** One request's use of the store. Every byte is checked before it is used, which is why nothing needs syncing. */
export class Store {
  /** The home whose store has had an entry added, if any. */
  grownHome: string | undefined;
  #batch: { readonly lease: Lease; readonly unchanged?: UnchangedTrees; readonly isLarge: boolean } | undefined;

  constructor(
    private readonly task: Task,
    private readonly home: AbsolutePath,
    private readonly trees?: TreeWatcher,
  ) {}

  /** Runs work that asks for these entries, so that they cost one lease in all and are spread over threads. */
  async withBatch<Result>(hashes: readonly string[], work: () => Promise<Result>, home?: string): Promise<Result> {
    if (hashes.length === 0) return work();
    const isLarge = hashes.length >= manyPackages;
    if (isLarge) storeThreads.startWorkers();
    const [lease, unchanged] = await Promise.all([this.#takeLease(hashes, home), this.trees?.catchUp()]);
    this.#batch = { lease, unchanged, isLarge };
    try {
      return await work();
    } finally {
      this.#batch = undefined;
      lease.release();
    }
  }

  /** The same for a dry run. What it adds goes to a store of its own, which is removed afterwards. */
  async withThrowawayBatch<Result>(hashes: readonly string[], work: () => Promise<Result>): Promise<Result> {
    if (hashes.length === 0) return work();
    const name = join(tmpdir(), 'mochi-dry-run');
    const home = temporaryBeside(name);
    await removeLeftovers(name);
    try {
      withUmask(0o077, () => makeFolder(home));
      return await this.withBatch(hashes, work, home);
    } finally {
      await removeTree(home);
    }
  }

  /** Lends out a sound entry, adding or fixing it first if need be. Cleaning leaves it alone meanwhile. */
  async withPackage<Result>(request: EntryRequest, use: (files: PackageFiles) => Promise<Result>): Promise<Result> {
    const { blake3 } = request.digests;
    const shared = this.#batch?.lease.covers(blake3) ? this.#batch.lease : undefined;
    const lease = shared ?? (await this.#takeLease([blake3]));
    try {
      const { home, tree, stamp } = await this.#soundEntry(lease, request);
      const { tarball, tree: folder } = entryPaths(home, blake3);
      await request.accept(folder);
      return await use({ tarball, folder, tree, stamp: this.trees?.isWatching(folder) ? stamp : undefined });
    } finally {
      if (!shared) lease.release();
    }
  }

  #takeLease(hashes: readonly string[], home: string = writableStoreHome(this.home, hashes)): Promise<Lease> {
    return Lease.take(this.task, home, hashes);
  }

  async #soundEntry(lease: Lease, request: EntryRequest): Promise<{ home: string; tree: Tree; stamp?: Stamp }> {
    const { home } = lease;
    // Another user's files may be closed to this one, who then keeps a copy of their own.
    const readOnly = home === this.home ? undefined : await this.#read(this.home, request).catch(() => undefined);
    if (readOnly?.intact) return { home: this.home, ...readOnly.intact };

    let found = await this.#read(home, request);
    if (!found.intact && (await lease.waitToWrite(request.digests.blake3))) found = await this.#read(home, request);
    if (found.intact) return { home, ...found.intact };

    const copy: EntryRequest['download'] = (receive) =>
      receive(chunksOf(entryPaths(this.home, request.digests.blake3).tarball), readOnly?.record?.servedBy ?? this.home);
    const tree = await this.#add(
      lease,
      readOnly?.tarball === 'sound' ? { ...request, download: copy } : request,
      found,
    );
    const message = `replaced the damaged copy of \`${request.id}\` in the store`;
    if (found.record) this.task.report({ kind: 'note', message });
    return { home, tree };
  }

  async #read(home: string, { digests }: EntryRequest): Promise<EntryReading> {
    const paths = entryPaths(home, digests.blake3);
    const stamp = this.#batch?.unchanged?.(paths.tree);
    const known = stamp && verified.get(stamp);
    // The record is touched on each use, so it is not watched. Nothing rests on it here, and damage to it mostly shows.
    const recordBytes = statIfPresent(paths.record)?.size;
    let reading = known?.sha256 === digests.sha256 && known.recordBytes === recordBytes ? known.reading : undefined;
    if (!reading) {
      if (recordBytes === undefined && !existsSync(paths.tarball)) return { tarball: 'missing' };
      reading = await storeThreads.run(this.task.signal, 'readEntry', { home, digests });
      if (!reading.intact) return reading;
      verified.set(reading.intact.stamp, { reading, sha256: digests.sha256, recordBytes });
      // Before any link is made, which would move the times that the watcher goes by.
      if (this.#batch?.isLarge) await this.trees?.watch([{ root: paths.tree, stamp: reading.intact.stamp }]);
    }
    markUsed(paths.record);
    return reading;
  }

  async #add(lease: Lease, request: EntryRequest, found: EntryReading): Promise<Tree> {
    const { task } = this;
    const { id, digests } = request;
    const { home } = lease;
    const work = { tree: lease.newWorkPath(), file: lease.newWorkPath(), old: lease.newWorkPath() };
    let source: Pick<NewEntry, 'tarball' | 'servedBy'> = {
      tarball: entryPaths(home, digests.blake3).tarball,
      servedBy: found.record?.servedBy,
    };
    const download = (): Promise<void> =>
      request.download(async (bytes, servedBy, leastSize) => {
        const tarball = await receiveTarball(task.signal, request, { bytes, servedBy, leastSize }, work.file);
        source = { tarball, servedBy };
      });
    const extract = (): Promise<Tree> =>
      storeThreads.run(task.signal, 'addEntry', { home, id, digests, work, ...source });
    try {
      if (found.tarball !== 'sound') await traced(task, 'fetch.download', download, id);
      const tree = await traced(task, 'fetch.extract', extract, id);
      this.grownHome = home;
      return tree;
    } catch (error) {
      await Promise.allSettled(Object.values(work).map(removeTree));
      throw error;
    }
  }
}

function markUsed(record: string): void {
  try {
    const now = Date.now() / 1000;
    utimesSync(record, now, now);
  } catch {
    // It is read-only or another user's. The time only decides what is cleaned first.
  }
}
