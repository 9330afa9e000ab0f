import { LRUCache } from 'lru-cache';
import type { PackageName } from '../../core/model/name';
import type { PackageIndex } from '../../core/model/release';
import type { CacheDatabase } from '../platform/cache-database';
import type { HttpClient } from '../platform/http/client';
import { SingleFlight } from './single-flight';

/** A parsed index file. Each kind of site adds what tells it whether the file has changed since. */
export interface CachedIndex {
  readonly index: PackageIndex;
  /** Of the file, in bytes. Its parsed form takes memory in proportion. */
  readonly size: number;
}

/** An advisory feed is kept here too. */
type Sized = Pick<CachedIndex, 'size'>;

const maxIndexBytes = 80 << 20;
const bytesPerEntry = 512;

/** What stays warm of registries for the life of the daemon. */
export class RegistryCaches {
  /** The index files that are on their way, so that each is fetched once however many requests want it. */
  readonly indexFetches = new SingleFlight<PackageIndex>();
  /** They hear when an index file is read again, for any request, and has changed. */
  readonly indexListeners = new Set<(name: PackageName) => void>();
  #httpClient: Promise<HttpClient> | undefined;
  readonly #indexes = new LRUCache<string, Sized>({
    maxSize: maxIndexBytes,
    sizeCalculation: ({ size }) => size + bytesPerEntry,
  });

  constructor(private readonly database: CacheDatabase) {}

  /** The key is the file's path or URL, so it also settles which kind of entry this is. */
  recall<Entry extends Sized>(key: string): Entry | undefined {
    const held = this.#indexes.get(key);
    if (held) return held as Entry;
    const stored = this.database.get<Entry>(`index:${key}`);
    if (stored) this.#indexes.set(key, stored);
    return stored;
  }

  remember<Entry extends Sized>(key: string, entry: Entry): void {
    const [before, now] = [this.#indexes.peek(key), entry].map(
      (held) => (held as Partial<CachedIndex> | undefined)?.index,
    );
    this.#indexes.set(key, entry);
    this.database.set(`index:${key}`, entry);
    if (before && now && before.digest !== now.digest) for (const listener of this.indexListeners) listener(now.name);
  }

  httpClient(): Promise<HttpClient> {
    this.#httpClient ??= import('../platform/http/client').then(({ HttpClient }) => new HttpClient());
    return this.#httpClient;
  }

  /** Empties the memory. The database is its owner's to clear. */
  clear(): void {
    this.#indexes.clear();
  }

  async close(): Promise<void> {
    await (await this.#httpClient)?.close();
  }
}
