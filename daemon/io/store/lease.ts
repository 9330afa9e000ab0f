// Who is using which entries of the store. A command takes one lease for all the entries that it needs: a list of their
// hashes, which counts for as long as the lock beside it is held, and so ends with a killed process.

import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Task } from '../../../protocol/progress';
import { acquireLock, type FileLock, tryLock } from '../platform/file-lock';
import { namesIn, removeFile, removeTree, writeNewFile } from '../platform/files';
import { storeFolder } from './entry';
import { readText } from './stored-json';

interface Listed {
  readonly id: string;
  readonly hashes: ReadonlySet<string>;
}

const leaseName = /^lease-([0-9a-f]{16})\.lock$/;
const workName = /^[0-9a-f]{16}-\d+$/;

/** Cleaning spares what a lease lists. Of the leases that list an entry, only the oldest may write it. */
export class Lease {
  readonly #earlierEnded = new Map<Listed, Promise<void>>();
  #workPaths = 0;

  static async take(task: Task, home: string, hashes: readonly string[]): Promise<Lease> {
    await removeAbandonedWork(task.signal, home);
    const id = randomBytes(8).toString('hex');
    const paths = leasePaths(home, id);
    return withLeases(task.signal, home, async (earlier) => {
      const lock = await acquireLock(paths.lock, task.signal);
      const lease = new Lease(task, home, { id, hashes: new Set(hashes) }, lock, earlier);
      try {
        writeNewFile(paths.list, hashes.join('\n'));
        return lease;
      } catch (error) {
        lease.release();
        throw error;
      }
    });
  }

  private constructor(
    private readonly task: Task,
    readonly home: string,
    private readonly own: Listed,
    private readonly lock: FileLock,
    private readonly earlier: readonly Listed[],
  ) {}

  covers(blake3: string): boolean {
    return this.own.hashes.has(blake3);
  }

  /** A new path for work in progress, on the store's own disk so that it can be renamed into place. */
  newWorkPath(): string {
    return join(storeFolder(this.home, 'tmp'), `${this.own.id}-${++this.#workPaths}`);
  }

  /** Waits until this lease may write the entry, and says whether another one may have written it meanwhile. */
  async waitToWrite(blake3: string): Promise<boolean> {
    const ahead = this.earlier.filter(({ hashes }) => hashes.has(blake3));
    for (const other of ahead) {
      if (!this.#earlierEnded.has(other)) this.#earlierEnded.set(other, this.#waitFor(other));
      await this.#earlierEnded.get(other);
    }
    return ahead.length > 0;
  }

  release(): void {
    this.lock.release();
    removeLease(this.home, this.own.id);
  }

  async #waitFor({ id }: Listed): Promise<void> {
    const onWait = (): void =>
      this.task.report({ kind: 'note', message: 'waiting for another fetch of the same packages' });
    (await acquireLock(leasePaths(this.home, id).lock, this.task.signal, onWait)).release();
    removeLease(this.home, id);
  }
}

/** Removes what the holders of dead leases were writing. */
export async function removeAbandonedWork(signal: AbortSignal, home: string): Promise<void> {
  const names = namesIn(storeFolder(home, 'tmp')).filter((name) => workName.test(name));
  if (names.length === 0) return;
  const live = await withLeases(signal, home, async (leases) => leases);
  const abandoned = names.filter((name) => !live.some(({ id }) => name.startsWith(id)));
  await Promise.allSettled(abandoned.map((name) => removeTree(join(storeFolder(home, 'tmp'), name))));
}

/** Runs short work with the live leases, while no new one can be taken. */
export async function withLeases<Result>(
  signal: AbortSignal,
  home: string,
  work: (live: readonly Listed[]) => Promise<Result>,
): Promise<Result> {
  const lock = await acquireLock(join(storeFolder(home, 'locks'), 'store.lock'), signal);
  try {
    const ids = namesIn(storeFolder(home, 'locks')).flatMap((name) => leaseName.exec(name)?.[1] ?? []);
    return await work(ids.flatMap((id) => readIfLive(home, id) ?? []));
  } finally {
    lock.release();
  }
}

function readIfLive(home: string, id: string): Listed | undefined {
  const { lock, list } = leasePaths(home, id);
  const taken = existsSync(list) && tryLock(lock);
  if (taken === undefined) return { id, hashes: new Set(readText(list)?.split('\n')) };
  if (taken) taken.release();
  removeLease(home, id);
  return undefined;
}

function leasePaths(home: string, id: string): { lock: string; list: string } {
  const stem = join(storeFolder(home, 'locks'), `lease-${id}`);
  return { lock: `${stem}.lock`, list: `${stem}.txt` };
}

/** No id is used twice, so unlike other lock files these can be removed. */
function removeLease(home: string, id: string): void {
  const { lock, list } = leasePaths(home, id);
  try {
    removeFile(list);
    removeFile(lock);
  } catch {
    // Its lock is free, so the next lease sees that it has ended.
  }
}
