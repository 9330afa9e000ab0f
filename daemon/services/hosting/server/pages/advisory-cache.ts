import { buffer } from 'node:stream/consumers';
import { LRUCache } from 'lru-cache';
import { ProblemError } from '../../../../../protocol/problem';
import { type Advisory, isWithdrawn, rankOf } from '../../../../core/advisories/advisory';
import { advisoryPath, type Listing, parseFeedIndex } from '../../../../core/advisories/feed-index';
import { parseAdvisory } from '../../../../core/advisories/parse';
import type { PackageName } from '../../../../core/model/name';
import { advisoryIndexPath } from '../../../../io/registry/layout';
import type { RegistryStorage } from '../../storage/storage';

export interface PackageAdvisories {
  /** The gravest first. */
  readonly found: readonly Advisory[];
  /** Anything but `whole` means that finding none proves nothing. */
  readonly feed: 'whole' | 'damaged' | 'absent';
}

/** A registry's own advisories. A file that changes while their index does not is read again within a minute. */
export class AdvisoryCache {
  readonly #read = new LRUCache<string, Advisory | 'damaged'>({ max: 20_000, ttl: 60_000 });
  #index: { readonly revision: string; readonly listings: readonly Listing[] | 'damaged' } | undefined;

  constructor(private readonly storage: RegistryStorage) {}

  async about(name: PackageName): Promise<PackageAdvisories> {
    const listings = await this.#listings();
    if (typeof listings === 'string') return { found: [], feed: listings };
    const read: (Advisory | 'damaged')[] = [];
    for (const { id, packages } of listings) if (packages?.includes(name) ?? true) read.push(await this.#advisory(id));
    const found = read
      .filter((advisory) => advisory !== 'damaged')
      .filter((advisory) => advisory.affected.some((each) => each.package === name))
      .filter((advisory) => !isWithdrawn(advisory, Date.now()))
      .sort((a, b) => rankOf(b.severity) - rankOf(a.severity));
    return { found, feed: read.includes('damaged') ? 'damaged' : 'whole' };
  }

  async #listings(): Promise<readonly Listing[] | 'damaged' | 'absent'> {
    const file = await this.storage.file(advisoryIndexPath);
    if (!file) return 'absent';
    if (this.#index?.revision === file.revision) {
      await file.close();
    } else {
      const bytes = await buffer(file.stream());
      this.#index = { revision: file.revision, listings: orDamaged(() => parseFeedIndex(bytes, advisoryIndexPath)) };
      this.#read.clear();
    }
    return this.#index.listings;
  }

  async #advisory(id: string): Promise<Advisory | 'damaged'> {
    const known = this.#read.get(id);
    if (known) return known;
    const file = await this.storage.file(`advisories/${advisoryPath(id)}`);
    const bytes = file && (await buffer(file.stream()));
    const advisory = bytes ? orDamaged(() => parseAdvisory(bytes, id)) : 'damaged';
    this.#read.set(id, advisory);
    return advisory;
  }
}

function orDamaged<Value>(parse: () => Value): Value | 'damaged' {
  try {
    return parse();
  } catch (error) {
    if (error instanceof ProblemError) return 'damaged';
    throw error;
  }
}
