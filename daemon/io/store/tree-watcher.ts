// A daemon that has watched a tree since it verified it need not look at it again.

import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { getOrAdd } from '../../core/model/collections';
import { statIfPresent } from '../platform/files';
import { fitsStamp, isOutside, type Stamp } from './stamp';

export interface StampedTree {
  readonly root: string;
  readonly stamp: Stamp;
}

/** Each file of these trees has had one hard link made to it, no earlier than `since` by `traceClock`. */
export interface NewLinks {
  readonly roots: readonly string[];
  readonly since: number;
}

export type WatcherRequest = { readonly id: number; readonly watch?: readonly StampedTree[] } | NewLinks;
/** `lost` are the roots that have changed, or may have, since the last reply. */
export type WatcherReply = { readonly id: number; readonly lost: readonly string[] };

/** Gives the stamp with which a tree was handed to `watch`, if nothing in it has changed since. */
export type UnchangedTrees = (root: string) => Stamp | undefined;

interface Watched {
  readonly stamp: Stamp;
  /** No event tells that a folder above has been renamed, so the parent is still looked at, as are files beside the tree. */
  readonly parent: string;
  readonly parentId: string;
  readonly outside: Stamp;
}

/** Until it is enabled it knows of no tree, and its callers check everything by themselves. */
export class TreeWatcher {
  readonly #watched = new Map<string, Watched>();
  readonly #waiting = new Map<number, { readonly trees: ReadonlyMap<string, Watched>; resolve(): void }>();
  #markerFolder: string | undefined;
  #worker: Worker | undefined;
  #lastId = 0;

  constructor(private readonly script = join(__dirname, 'tree-watcher.worker.js')) {}

  /** Only Linux reports all of a process's events in one order, which the marker file relies on. */
  enable(markerFolder: string): void {
    if (process.platform === 'linux') this.#markerFolder = markerFolder;
  }

  /** Waits for the events of every change that was made before this call. */
  async catchUp(): Promise<UnchangedTrees> {
    // Not even a tree whose watch is confirmed later, since it may have changed before that reply was read.
    if (this.#watched.size === 0) return () => undefined;
    await this.#ask(undefined);
    const idOf = folderIds();
    return (root) => {
      const watched = this.#watched.get(root);
      if (!watched || idOf(watched.parent) !== watched.parentId) return undefined;
      return watched.outside.length === 0 || fitsStamp(root, watched.outside) ? watched.stamp : undefined;
    };
  }

  /** Takes each tree that still fits its stamp once its watches are in place. It never fails. */
  async watch(trees: readonly StampedTree[]): Promise<void> {
    if (trees.length === 0 || this.#markerFolder === undefined) return;
    for (const { root } of trees) this.#watched.delete(root);
    await this.#ask(trees);
  }

  /** Saves reading the trees again where the links are gone before the watcher has counted them. */
  noteLinks(links: NewLinks): void {
    if (links.roots.length > 0) this.#worker?.postMessage(links satisfies WatcherRequest);
  }

  isWatching(root: string): boolean {
    return this.#watched.has(root);
  }

  async close(): Promise<void> {
    await this.#worker?.terminate();
  }

  #ask(watch: readonly StampedTree[] | undefined): Promise<void> {
    this.#worker ??= this.#start();
    const request = { id: ++this.#lastId, watch } satisfies WatcherRequest;
    const idOf = folderIds();
    const trees = new Map<string, Watched>();
    for (const { root, stamp } of watch ?? []) {
      const parent = dirname(root);
      trees.set(root, { stamp, parent, parentId: idOf(parent), outside: stamp.filter(([path]) => isOutside(path)) });
    }
    this.#worker.ref();
    this.#worker.postMessage(request);
    return new Promise((resolve) => this.#waiting.set(request.id, { trees, resolve }));
  }

  #start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: 4 };
    const worker = new Worker(this.script, { workerData: this.#markerFolder, resourceLimits });
    worker.on('message', ({ id, lost }: WatcherReply) => {
      const request = this.#waiting.get(id);
      this.#waiting.delete(id);
      for (const [root, watched] of request?.trees ?? []) this.#watched.set(root, watched);
      for (const root of lost) this.#watched.delete(root);
      if (this.#waiting.size === 0) worker.unref();
      request?.resolve();
    });
    worker.on('error', () => {});
    worker.on('exit', () => {
      this.#markerFolder = undefined;
      this.#watched.clear();
      for (const { resolve } of this.#waiting.values()) resolve();
    });
    return worker;
  }
}

/** Tells which folder each path leads to, and looks only once. */
function folderIds(): (path: string) => string {
  const ids = new Map<string, string>();
  return (path) =>
    getOrAdd(ids, path, () => {
      const stats = statIfPresent(path);
      return `${stats?.dev} ${stats?.ino}`;
    });
}
