// One inotify watch for each inode of each tree. A watch on the file itself also sees an edit through a hard link in
// another project. Whatever is in doubt counts as changed, which only means that it is read again.

import { type FSWatcher, lstatSync, type Stats, statfsSync, watch } from 'node:fs';
import { traceClock } from '../../../protocol/trace';
import { getOrAdd } from '../../core/model/collections';
import { EventQueue, inotifyLimit } from '../platform/inotify';
import { fitsEntry, isOutside, pathIn } from './stamp';
import type { NewLinks, StampedTree } from './tree-watcher';

type Identity = Pick<Stats, 'ino' | 'mode' | 'size' | 'mtimeMs'>;

interface Inode {
  readonly key: string;
  readonly watcher: FSWatcher;
  /** Its path in each tree that holds it, by the tree's root. */
  readonly paths: Map<string, string>;
  /** What an edit changes and a new hard link does not. */
  readonly identity: Identity;
  readonly isFile: boolean;
  links: number;
  /** When `links` was read, by `traceClock`. */
  countedAt: number;
  /** Node reports an edit and a change in the number of links alike, so each of the latter accounts for one event. */
  unexplainedEvents: number;
}

/** ext4, XFS, Btrfs, F2FS, ZFS, bcachefs, tmpfs and overlayfs. A shared disk is silent about what other machines do. */
const localDisks = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0xca451a4e, 0x01021994, 0x794c7630];
/** Most of the user's watches are left to editors. */
const mostWatches = Math.min(40_000, inotifyLimit('max_user_watches') / 4);
const settleMs = 20;

export class TreeWatches {
  /** By root, the oldest first. */
  readonly #trees = new Map<string, Inode[]>();
  readonly #inodes = new Map<string, Inode>();
  readonly #suspects = new Set<Inode>();
  readonly #lost = new Set<string>();
  readonly #queue: EventQueue;
  readonly #settling = setTimeout(() => this.#explainEvents(), settleMs);
  #lastEventTurn: NodeJS.Immediate | undefined;
  #paths = 0;

  constructor(markerFolder: string) {
    this.#queue = new EventQueue(markerFolder, () => {
      for (const root of this.#trees.keys()) this.#drop(root);
    });
  }

  add({ root, stamp }: StampedTree): void {
    this.#drop(root);
    if (stamp.length > mostWatches) return;
    for (const oldest of this.#trees.keys()) {
      // Paths cost memory even where they share a watch.
      if (this.#inodes.size + stamp.length <= mostWatches && this.#paths <= 3 * mostWatches) break;
      this.#drop(oldest);
    }
    const inodes: Inode[] = [];
    this.#trees.set(root, inodes);
    try {
      if (!localDisks.includes(statfsSync(root).type)) throw new Error('not a local disk');
      for (const entry of stamp.filter(([path]) => !isOutside(path))) {
        const path = pathIn(root, entry[0]);
        const inode = this.#watchInode(path);
        inode.paths.set(root, path);
        inodes.push(inode);
        this.#paths++;
        // Only now that the watch is in place, so that no change falls between the two.
        if (!fitsEntry(entry, lstatSync(path))) throw new Error('changed since its stamp');
      }
      this.#lost.delete(root);
    } catch {
      this.#drop(root);
    }
  }

  accountFor({ roots, since }: NewLinks): void {
    for (const inode of roots.flatMap((root) => this.#trees.get(root) ?? [])) {
      // A later count may include the link already.
      if (!inode.isFile || inode.countedAt >= since) continue;
      inode.links++;
      inode.unexplainedEvents--;
      this.#suspects.add(inode);
    }
  }

  async catchUp(): Promise<void> {
    await this.#queue.drain();
    this.#explainEvents();
    for (const inode of this.#suspects) this.#dropHolders(inode);
    this.#suspects.clear();
  }

  takeLost(): string[] {
    const lost = [...this.#lost];
    this.#lost.clear();
    return lost;
  }

  #watchInode(path: string): Inode {
    const stats = lstatSync(path);
    const key = `${stats.dev} ${stats.ino}`;
    const isFile = stats.isFile();
    return getOrAdd(this.#inodes, key, () => {
      const watcher = watch(path, (event) => {
        this.#queue.noteEvent();
        if (!isFile || event === 'rename') return this.#dropHolders(inode);
        inode.unexplainedEvents++;
        this.#suspects.add(inode);
        this.#lastEventTurn ??= setImmediate(() => this.#settleLater());
      }).on('error', () => this.#dropHolders(inode));
      const identity = { ino: stats.ino, mode: stats.mode, size: stats.size, mtimeMs: stats.mtimeMs };
      const inode: Inode = {
        key,
        watcher,
        identity,
        paths: new Map(),
        isFile,
        links: stats.nlink,
        countedAt: traceClock(),
        unexplainedEvents: 0,
      };
      return inode;
    });
  }

  #settleLater(): void {
    this.#lastEventTurn = undefined;
    this.#settling.refresh();
  }

  /** Soon after the events, because a link that is made and then removed leaves no trace in the count. */
  #explainEvents(): void {
    for (const inode of this.#suspects) {
      const [path] = inode.paths.values();
      const stats = path === undefined ? undefined : statusOf(path);
      if (stats && isSameFile(stats, inode.identity)) {
        inode.unexplainedEvents -= Math.abs(stats.nlink - inode.links);
        inode.links = stats.nlink;
        inode.countedAt = traceClock();
        if (inode.unexplainedEvents !== 0) continue;
      } else this.#dropHolders(inode);
      this.#suspects.delete(inode);
    }
  }

  #dropHolders({ paths }: Inode): void {
    for (const root of paths.keys()) this.#drop(root);
  }

  #drop(root: string): void {
    for (const inode of this.#trees.get(root) ?? []) {
      this.#paths--;
      if (!inode.paths.delete(root) || inode.paths.size > 0) continue;
      this.#inodes.delete(inode.key);
      this.#queue.closeSoon(inode.watcher);
    }
    this.#trees.delete(root);
    this.#lost.add(root);
  }
}

function isSameFile(left: Identity, right: Identity): boolean {
  return (
    left.ino === right.ino && left.mode === right.mode && left.size === right.size && left.mtimeMs === right.mtimeMs
  );
}

function statusOf(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}
