import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { PackageName } from '../../core/model/name';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import { rangeOf } from '../../core/model/range';
import type { SourceFile } from '../../core/model/source-file';
import type { CacheDatabase } from '../../io/platform/cache-database';
import type { Catalog } from '../../io/registry/catalog';

export type IndexReader = Pick<Catalog, 'index' | 'prefetch'>;

interface CacheEntry {
  readonly value: unknown;
  /** The index files that it was worked out from. */
  readonly indexFiles: readonly { readonly registry: string; readonly name: PackageName; readonly digest: string }[];
}

/** Answers take memory in proportion to the packages behind them. */
const packagesInMemory = 5000;

/** Remembers answers by the content of their inputs, so that one is reused only where working it out would give the same. */
export class ResolutionCache {
  readonly #recent = new LRUCache<string, CacheEntry>({
    maxSize: packagesInMemory,
    sizeCalculation: ({ indexFiles }) => indexFiles.length + 20,
  });

  constructor(private readonly database: CacheDatabase) {}

  /**
   * `cacheKey` must hold all that the answer depends on, but for the index files, which `work` reads through its argument.
   * Storing an answer costs a good part of working it out, so only one that `shouldPersist` outlives the process.
   */
  async getOrCompute<Value>(
    cacheKey: unknown,
    catalog: IndexReader,
    work: (indexes: IndexReader) => Promise<Value>,
    shouldPersist?: (value: Value) => boolean,
  ): Promise<Value> {
    const key = `answer:${createHash('sha256').update(JSON.stringify(cacheKey)).digest('base64')}`;
    const known = this.#recent.get(key) ?? (shouldPersist && this.database.get<CacheEntry>(key));
    if (known && (await isStillValid(known, catalog))) {
      this.#recent.set(key, known);
      return known.value as Value;
    }

    const indexFiles: CacheEntry['indexFiles'][number][] = [];
    let allIndexesRead = true;
    const noteFailure = (error: unknown): never => {
      allIndexesRead = false;
      throw error;
    };
    const value = await work({
      prefetch: (wanted) => catalog.prefetch(wanted),
      index: (registry, name) =>
        catalog.index(registry, name).then((index) => {
          indexFiles.push({ registry, name, digest: index.digest });
          return index;
        }, noteFailure),
    });
    if (allIndexesRead) {
      const answer = { value, indexFiles };
      this.#recent.set(key, answer);
      if (shouldPersist?.(value)) this.database.set(key, answer);
    }
    return value;
  }
}

const digestsByFile = new WeakMap<SourceFile, string>();

/** The same for a copy of the project in another folder. */
export function digestOfFiles(root: AbsolutePath, files: readonly SourceFile[]): string {
  const digestOf = (file: SourceFile): string => {
    const digest = digestsByFile.get(file) ?? createHash('sha256').update(file.text).digest('base64');
    digestsByFile.set(file, digest);
    return digest;
  };
  return files.map((file) => `${portableRelative(root, file.path)} ${digestOf(file)}`).join('\n');
}

/** In the order of first reading, so that it stops before any file that working it out anew might not need. */
async function isStillValid({ indexFiles }: CacheEntry, catalog: IndexReader): Promise<boolean> {
  catalog.prefetch(indexFiles.map(({ registry, name }) => ({ registry, name, range: noRelease })));
  for (const { registry, name, digest } of indexFiles) {
    if ((await catalog.index(registry, name)).digest !== digest) return false;
  }
  return true;
}

/** The list is complete, so there is no release whose dependencies need to be fetched ahead. */
const noRelease = rangeOf('<0.0.0');
