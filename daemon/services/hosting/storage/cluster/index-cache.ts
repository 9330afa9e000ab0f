import { setTimeout as sleep } from 'node:timers/promises';
import { at } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { digestOf } from '../../../../io/registry/index-file';
import { indexFileCache } from '../queries';
import type { IndexFile } from '../storage';
import type { Database, Query } from './database';

const pollEveryMs = 200;
/** How long after asking what has changed the answer still counts. It bounds how stale a reply can be. */
const leaseMs = 800;

/**
 * Index files in memory. It asks the database what has changed rather than listening for it, since a notice that
 * never arrives looks like no change. Without a recent answer every read goes to the database, and fails if that does.
 */
export class IndexCache {
  readonly #files = indexFileCache<IndexFile>();
  #revision = -1;
  #trustedUntil = 0;
  /** Rises with each drop, so that a read which began before one is not kept. */
  #generation = 0;

  constructor(private readonly database: Database) {}

  async get(name: PackageName): Promise<IndexFile | undefined> {
    const known = performance.now() < this.#trustedUntil ? this.#files.get(name) : undefined;
    if (known) return known;
    const generation = this.#generation;
    const file = await readIndexFile(this.database.query, name);
    if (file && generation === this.#generation) this.#files.set(name, file);
    return file;
  }

  drop(names: Iterable<PackageName> | 'all'): void {
    this.#generation++;
    if (names === 'all') this.#files.clear();
    else for (const name of names) this.#files.delete(name);
  }

  async follow(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      // What comes back after a failure may be a standby or a backup, with another history.
      await this.#poll().catch(() => {
        this.#revision = -1;
      });
      await sleep(pollEveryMs, undefined, { ref: false });
    }
  }

  async #poll(): Promise<void> {
    const asked = performance.now();
    const rows = await this.database.query<{ revision: number; changed: PackageName[] }>(
      'SELECT revision, array(SELECT name FROM indexes WHERE revision > $1) AS changed FROM state',
      [this.#revision < 0 ? Number.MAX_SAFE_INTEGER : this.#revision],
    );
    const { revision, changed } = at(rows, 0);
    if (this.#revision < 0 || revision < this.#revision) this.drop('all');
    else if (changed.length > 0) this.drop(changed);
    this.#revision = revision;
    this.#trustedUntil = asked + leaseMs;
  }
}

export async function readIndexFile(query: Query, name: PackageName): Promise<IndexFile | undefined> {
  const [row] = await query<Omit<IndexFile, 'digest'>>(
    'SELECT content AS bytes, modified_at AS "modifiedAt" FROM indexes WHERE name = $1',
    [name],
  );
  return row && { ...row, digest: digestOf(row.bytes) };
}
