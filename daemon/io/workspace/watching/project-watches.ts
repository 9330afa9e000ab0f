import { existsSync, realpathSync } from 'node:fs';
import type { Environment } from '../../../../protocol/environment';
import type { RelockEvent, WatchStatus } from '../../../../protocol/relock/events';
import type { AbsolutePath } from '../../../core/model/path';
import { withChokidar } from './folder-watcher';
import { ProjectWatch } from './project-watch';

const maxProjects = 32;
const maxUnusedMs = 4 * 60 * 60 * 1000;

/** The projects that a daemon watches. Those that nobody listens to are let go once unused, deleted or too many. */
export class ProjectWatches {
  /** Hears every project. */
  onEvent: (root: AbsolutePath, event: RelockEvent) => void = () => undefined;
  readonly #watches = new Map<string, ProjectWatch>();

  constructor(private readonly start = withChokidar) {}

  get isEmpty(): boolean {
    return this.#watches.size === 0;
  }

  get statuses(): WatchStatus[] {
    return Array.from(this.#watches.values(), ({ status }) => status);
  }

  find(root: AbsolutePath): ProjectWatch | undefined {
    return this.isEmpty ? undefined : this.#watches.get(keyOf(root));
  }

  open(root: AbsolutePath, env: Environment): ProjectWatch {
    const watch = this.find(root) ?? new ProjectWatch(root, env, this.start, (event) => this.onEvent(root, event));
    watch.lastUsed = Date.now();
    this.#watches.set(keyOf(root), watch);
    return watch;
  }

  /** Runs a command that writes to the project, with no relock beside it. */
  inForeground<Result>(root: AbsolutePath, signal: AbortSignal, command: () => Promise<Result>): Promise<Result> {
    return this.find(root)?.pauseFor(signal, command) ?? command();
  }

  evict(): void {
    const unheard = [...this.#watches].filter(([, { listeners }]) => listeners.size === 0);
    for (const [key, watch] of unheard.sort(([, a], [, b]) => a.lastUsed - b.lastUsed)) {
      const isWanted = watch.job !== undefined && Date.now() - watch.lastUsed < maxUnusedMs && existsSync(watch.root);
      if (isWanted && this.#watches.size <= maxProjects) continue;
      this.#watches.delete(key);
      void watch.close();
    }
  }

  async close(): Promise<void> {
    const watches = [...this.#watches.values()];
    this.#watches.clear();
    await Promise.all(watches.map((watch) => watch.close()));
  }
}

/** A project that is reached through a link is still one project. */
function keyOf(root: AbsolutePath): string {
  try {
    return realpathSync.native(root);
  } catch {
    return root;
  }
}
