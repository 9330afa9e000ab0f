import type { Task } from '../../../protocol/progress';
import { traceClock } from '../../../protocol/trace';
import { storeThreads } from './jobs';
import type { LinkMethod, PlacedTree } from './link-tree';
import type { Stamp } from './stamp';
import type { PackageFiles, Tree } from './tree';
import type { NewLinks } from './tree-watcher';

/** Installs one request's packages by the cheapest means that the disks allow. */
export class TreeLinker {
  #method: LinkMethod = 'reflink';
  #first: Promise<unknown> | undefined;
  #startedAt: number | undefined;
  readonly #linkedRoots: string[] = [];

  constructor(private readonly task: Task) {}

  /** The watched trees of which every file became a hard link. */
  get newLinks(): NewLinks {
    return { roots: this.#linkedRoots, since: this.#startedAt ?? 0 };
  }

  async place({ tree, folder: source, tarball, stamp }: PackageFiles, target: string): Promise<PlacedTree> {
    const run = (method: LinkMethod): Promise<PlacedTree> =>
      storeThreads.run(this.task.signal, 'placeTree', {
        tree,
        source,
        target,
        method,
        knowsInodes: stamp !== undefined,
      });
    // Only the store's files are read-only already, and checked again on each use.
    if (!tarball) return run('copy');
    this.#startedAt ??= traceClock();
    // The first package finds out what works, so that the others need not each try.
    if (this.#first) await this.#first;
    const placing = run(this.#method).then((placed) => {
      this.#learn(placed.method);
      const hasOnlyFolders = placed.stamp.length === tree.folders.length + 1;
      if (stamp && hasOnlyFolders) this.#linkedRoots.push(source);
      return stamp ? { ...placed, stamp: withLinkedFiles(placed.stamp, stamp, tree) } : placed;
    });
    this.#first ??= placing.catch(() => {});
    return placing;
  }

  #learn(method: LinkMethod): void {
    if (this.#method === 'copy') return;
    this.#method = method;
    if (method !== 'copy') return;
    const message =
      'copying files, since they cannot be linked from the store; put `MOCHI_HOME` on this disk to link them';
    this.task.report({ kind: 'note', message });
  }
}

/** Linking has made their change times out of date, but `restampLinks` can do without those. */
function withLinkedFiles(own: Stamp, source: Stamp, { files }: Tree): Stamp {
  const unstamped = new Set(files.map(({ path }) => path));
  for (const [path] of own) unstamped.delete(path);
  return [...own, ...source.filter(([path]) => unstamped.has(path))];
}
