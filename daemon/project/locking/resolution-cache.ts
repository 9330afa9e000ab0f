import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { PackageName } from '../../core/model/name';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import { rangeOf } from '../../core/model/range';
import type { SourceFile } from '../../core/model/source-file';
import type { CacheDatabase } from '../../io/platform/cache-database';
import type { Catalog } from '../../io/registry/catalog';

export type Indexes = Pick<Catalog, 'index' | 'prefetch'>;

interface Answer {
  readonly value: unknown;
  /** The index files that it was worked out from. */
  readonly basis: readonly { readonly registry: string; readonly name: PackageName; readonly digest: string }[];
}

/** Answers take memory in proportion to the packages behind them. */
const packagesInMemory = 5000;

/** Remembers answers by the content of their inputs, so that one is reused only where working it out would give the same. */
export class Answers {
  readonly #recent = new LRUCache<string, Answer>({
    maxSize: packagesInMemory,
    sizeCalculation: ({ basis }) => basis.length + 20,
  });

  constructor(private readonly database: CacheDatabase) {}

  /**
   * `inputs` must hold all that the answer depends on, but for the index files, which `work` reads through its argument.
   * Storing an answer costs a good part of working it out, so only one that `willRecur` outlives the process.
   */
  async remembered<Value>(
    inputs: unknown,
    catalog: Indexes,
    work: (indexes: Indexes) => Promise<Value>,
    willRecur?: (value: Value) => boolean,
  ): Promise<Value> {
    const key = `answer:${createHash('sha256').update(JSON.stringify(inputs)).digest('base64')}`;
    const known = this.#recent.get(key) ?? this.database.get<Answer>(key);
    if (known && (await stillHolds(known, catalog))) {
      this.#recent.set(key, known);
      return known.value as Value;
    }

    const basis = new Map<string, Answer['basis'][number]>();
    let isWhole = true;
    const value = await work({
      prefetch: (wanted) => catalog.prefetch(wanted),
      async index(registry, name) {
        const index = await catalog.index(registry, name).catch((error: unknown) => {
          isWhole = false;
          throw error;
        });
        basis.set(`${registry} ${name}`, { registry, name, digest: index.digest });
        return index;
      },
    });
    if (isWhole) {
      const answer = { value, basis: [...basis.values()] };
      this.#recent.set(key, answer);
      if (willRecur?.(value)) this.database.set(key, answer);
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
async function stillHolds({ basis }: Answer, catalog: Indexes): Promise<boolean> {
  catalog.prefetch(basis.map(({ registry, name }) => ({ registry, name, range: noRelease })));
  for (const { registry, name, digest } of basis) {
    if ((await catalog.index(registry, name)).digest !== digest) return false;
  }
  return true;
}

/** The basis is complete, so there is no release whose dependencies need to be fetched ahead. */
const noRelease = rangeOf('<0.0.0');
