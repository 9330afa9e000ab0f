import { basename, resolve } from 'node:path';
import type { ChokidarOptions, FSWatcher } from 'chokidar';
import { lockFileName } from '../../../core/lockfile/lock';
import { manifestFileName, workspaceFileName } from '../../../core/manifest/manifest';
import type { AbsolutePath } from '../../../core/model/path';
import { errorCode } from '../../platform/file-errors';

const inputNames = new Set<string>([manifestFileName, workspaceFileName, lockFileName]);
const pollMs = 1000;

export type StartWatching = (folders: string[], options: ChokidarOptions) => Promise<FSWatcher>;

export const withChokidar: StartWatching = async (folders, options) =>
  (await import('chokidar')).watch(folders, options);

/**
 * Prompts its owner to look at the disk. It watches folders and not files, which a save by rename would replace, and
 * nothing below them, so the cost grows with a workspace's members alone. Where the system refuses, it polls.
 */
export class FolderWatcher {
  /** Why it polls, if it does. */
  failure: string | undefined;
  #folders: readonly AbsolutePath[] = [];
  #watcher: Promise<FSWatcher | undefined> | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(
    private readonly prompt: () => void,
    private readonly onFailure: (reason: string) => void,
    private readonly start: StartWatching,
  ) {}

  get size(): number {
    return this.#folders.length;
  }

  watch(folders: readonly AbsolutePath[]): void {
    if (folders.join('\0') === this.#folders.join('\0')) return;
    this.#folders = folders;
    if (this.failure === undefined) this.#watcher = this.#release().then(() => this.#open(new Set(folders)));
  }

  close(): Promise<void> {
    clearInterval(this.#poll);
    return this.#release();
  }

  async #open(folders: ReadonlySet<string>): Promise<FSWatcher | undefined> {
    try {
      const watcher = await this.start([...folders], {
        depth: 0,
        ignoreInitial: true,
        atomic: false,
        ignored: (path, stats) =>
          stats !== undefined && !stats.isDirectory() && !stats.isSymbolicLink() && !inputNames.has(basename(path)),
      });
      // What changed before the watches were in place sent no event.
      watcher.on('ready', this.prompt);
      // Chokidar keeps quiet about a save that leaves the file's size and time as they were.
      watcher.on('raw', (_event, path) => inputNames.has(basename(path ?? '')) && this.prompt());
      watcher.on('error', (error) => this.#fallBack(error));
      return watcher.on('all', (event, path) => {
        // A watch ends with its folder, though a branch switch may put another of the same name there at once.
        if (event === 'unlinkDir' && folders.has(resolve(path))) this.#folders = [];
        this.prompt();
      });
    } catch (error) {
      this.#fallBack(error);
      return undefined;
    }
  }

  #fallBack(error: unknown): void {
    if (this.failure !== undefined || !this.#watcher) return;
    this.failure = errorCode(error) ?? String(error);
    this.#poll = setInterval(this.prompt, pollMs).unref();
    void this.#release();
    this.onFailure(this.failure);
  }

  async #release(): Promise<void> {
    const watcher = this.#watcher;
    this.#watcher = undefined;
    await (await watcher)?.close();
  }
}
