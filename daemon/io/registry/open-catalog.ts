import type { Readable } from 'node:stream';
import type { Task } from '../../../protocol/progress';
import { traced } from '../../../protocol/trace';
import { getOrAdd } from '../../core/model/collections';
import type { PackageName } from '../../core/model/name';
import { fits } from '../../core/model/range';
import { type RegistryName, registryFor } from '../../core/model/registry-name';
import type { PackageIndex, Release } from '../../core/model/release';
import type { RegistryCaches } from './caches';
import type { Catalog, Wanted } from './catalog';
import { Failover } from './failover';
import { endpointsOf, type RegistrySettings, readRegistrySettings, type SettingSources } from './settings';
import { namesLike } from './similar-names';
import type { IndexReading } from './source';
import { RegistrySources } from './sources';

export interface CatalogOptions extends SettingSources {
  readonly offline: boolean;
  /** Ask the server about every index file, however fresh the cached one is. */
  readonly revalidate: boolean;
}

/** Reads nothing, not even the settings, until the catalog is first asked. */
export function openCatalog(caches: RegistryCaches, task: Task, options: CatalogOptions): Catalog {
  return new RequestCatalog(new RegistrySources(caches, task, options), options);
}

interface Lookup {
  readonly registry: RegistryName;
  readonly name: PackageName;
  reading: Promise<IndexReading>;
  /** False while it has only been prefetched: then neither its content nor its failure has affected anything. */
  isUsed: boolean;
}

class RequestCatalog implements Catalog {
  #settings: RegistrySettings | undefined;
  #revalidates: boolean;
  readonly #registries = new Map<RegistryName, Failover>();
  readonly #lookups = new Map<string, Lookup>();
  readonly #followed = new Set<Release>();

  constructor(
    private readonly sources: RegistrySources,
    private readonly options: CatalogOptions,
  ) {
    this.#revalidates = options.revalidate;
  }

  get scopes(): ReadonlyMap<string, RegistryName> {
    return this.#readSettings().scopes;
  }

  async index(registry: RegistryName, name: PackageName): Promise<PackageIndex> {
    const lookup = this.#lookUp(registry, name);
    lookup.isUsed = true;
    return (await lookup.reading).index;
  }

  prefetch(wanted: Iterable<Wanted>): void {
    if (!this.#usesNetwork()) return;
    // A failure stays in its lookup, and comes out if `index` is asked for that package.
    for (const each of wanted) this.#runAhead(each).catch(() => {});
  }

  async revalidate(): Promise<boolean> {
    if (this.options.offline || this.#revalidates) return false;
    this.#revalidates = true;
    this.#followed.clear();
    for (const [key, { isUsed }] of this.#lookups) if (!isUsed) this.#lookups.delete(key);
    const changes = [...this.#lookups.values()].map(async (lookup) => {
      const before = await lookup.reading.catch(() => undefined);
      if (!before || before.checked) return false;
      lookup.reading = this.#registry(lookup.registry).index(lookup.name, true);
      return (await lookup.reading).index.digest !== before.index.digest;
    });
    return (await Promise.all(changes)).includes(true);
  }

  async download<Result>(
    registry: RegistryName,
    blake3: string,
    consume: (bytes: Readable, servedBy: string, leastSize: number) => Promise<Result>,
    suffix?: string,
  ): Promise<Result> {
    return this.#registry(registry).download(blake3, consume, suffix);
  }

  async namesLike(registry: RegistryName, text: string): Promise<PackageName[]> {
    try {
      return await namesLike(this.sources, this.#registry(registry).endpoints[0].address, text);
    } catch {
      return [];
    }
  }

  async #runAhead({ registry, name, range }: Wanted): Promise<void> {
    const { releases } = (await this.#lookUp(registry, name).reading).index;
    const likely = releases.findLast(({ version, published }) => fits(range, version) && !published.yanked);
    if (!likely || this.#followed.has(likely)) return;
    this.#followed.add(likely);
    const byDefault = likely.features.get('default') ?? [];
    this.prefetch(
      likely.dependencies
        .filter((dependency) => !dependency.optional || byDefault.includes(dependency.name))
        .map(({ name, range, origin }) => {
          const named = origin.kind === 'registry' ? origin.registry : undefined;
          return { registry: named ?? registryFor(this, name, registry), name, range };
        }),
    );
  }

  /** A folder answers at once, so running ahead of the solver would only read files that it may never need. */
  #usesNetwork(): boolean {
    if (this.options.offline || this.sources.task.signal.aborted) return false;
    try {
      const { primary, alternates } = this.#readSettings();
      return [primary, ...alternates.values()].some(({ address }) => address.kind === 'http');
    } catch {
      return false;
    }
  }

  #lookUp(registry: RegistryName, name: PackageName): Lookup {
    return getOrAdd(this.#lookups, `${registry} ${name}`, () => {
      const source = this.#registry(registry);
      const reading = traced(this.sources.task, 'index.read', () => source.index(name, this.#revalidates), name);
      return { registry, name, reading, isUsed: false };
    });
  }

  #registry(name: RegistryName): Failover {
    return getOrAdd(
      this.#registries,
      name,
      () => new Failover(endpointsOf(this.#readSettings(), name), this.sources, this.sources.task),
    );
  }

  #readSettings(): RegistrySettings {
    this.#settings ??= readRegistrySettings(this.options);
    return this.#settings;
  }
}
