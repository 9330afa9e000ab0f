import type { Readable } from 'node:stream';
import { nothingIfProblem } from '../../../protocol/failure';
import type { Task } from '../../../protocol/progress';
import { traced } from '../../../protocol/trace';
import { type LockedPackage, registryOf, versionsIn } from '../../core/lockfile/lock';
import { at, getOrAdd } from '../../core/model/collections';
import { originKey } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import { fits } from '../../core/model/range';
import { type RegistryName, registryFor } from '../../core/model/registry-name';
import type { PackageIndex, Release } from '../../core/model/release';
import type { RegistryCaches } from './caches';
import type { Catalog, Wanted } from './catalog';
import { Failover } from './failover';
import { PrivateNames } from './private-names';
import { declaredIn, endpointsOf, type RegistrySettings, readRegistrySettings, type SettingSources } from './settings';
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
  /** The last answer that was given. */
  index?: PackageIndex;
}

class RequestCatalog implements Catalog {
  #settings: RegistrySettings | undefined;
  #names: PrivateNames | undefined;
  #redirected: Set<PackageName> | undefined;
  #revalidates: boolean;
  readonly #registries = new Map<RegistryName, Failover>();
  readonly #lookups = new Map<string, Lookup>();
  readonly #followed = new Set<Release>();
  readonly #unreadable = new Set<RegistryName>();

  constructor(
    private readonly sources: RegistrySources,
    private readonly options: CatalogOptions,
  ) {
    this.#revalidates = options.revalidate;
  }

  get scopes(): ReadonlyMap<string, RegistryName> {
    return this.#readSettings().scopes;
  }

  registryOf(name: PackageName): RegistryName {
    return this.#privateNames.registryOf(name);
  }

  async index(registry: RegistryName, name: PackageName): Promise<PackageIndex> {
    const lookup = this.#lookUp(registry, name);
    lookup.isUsed = true;
    lookup.index = (await lookup.reading).index;
    return lookup.index;
  }

  peek(registry: RegistryName, name: PackageName): PackageIndex | undefined {
    if (this.#unreadable.has(registry)) return undefined;
    try {
      let index = this.#lookups.get(keyOf(registry, name))?.index;
      for (const { address } of this.#registry(registry).endpoints) index ??= this.sources.at(address).peek(name);
      return index;
    } catch (error) {
      this.#unreadable.add(registry);
      return nothingIfProblem(error);
    }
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
      lookup.reading = this.#read(lookup.registry, lookup.name);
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
      const names = this.#privateNames;
      const asked = registry === 'default' ? names.registryToSearch(text) : registry;
      const { address } = this.#registry(asked).endpoints[0];
      if (asked === 'default' && address.kind === 'http' && names.isRevealedBy(text)) return [];
      return await namesLike(this.sources, address, text);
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
          return { registry: registryFor(this, name, named ?? registry), name, range };
        })
        .filter((wanted) => this.#isSafeGuess(wanted)),
    );
  }

  /** The project may take a name from elsewhere than an index line says. Then only the solver knows whom to ask. */
  #isSafeGuess({ registry, name }: Wanted): boolean {
    this.#redirected ??= new Set([
      ...(this.options.members ?? []),
      ...declaredIn(this.options).flatMap((each) => (originKey(each.origin) === 'registry' ? [] : each.name)),
    ]);
    return !this.#redirected.has(name) && this.#lockedAs(name).every((locked) => registryOf(locked) === registry);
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
    return getOrAdd(this.#lookups, keyOf(registry, name), () => {
      this.#privateNames.checkRoute(registry, name);
      const reading = traced(this.sources.task, 'index.read', () => this.#read(registry, name), name);
      return { registry, name, reading, isUsed: false };
    });
  }

  #read(registry: RegistryName, name: PackageName): Promise<IndexReading> {
    const pins = this.#lockedAs(name)
      .filter((locked) => registryOf(locked) === registry)
      .map(({ version }) => version);
    return this.#registry(registry).index(name, this.#revalidates, pins);
  }

  #lockedAs(name: PackageName): readonly LockedPackage[] {
    const { locks = [] } = this.options;
    return locks.length === 1 ? versionsIn(at(locks, 0), name) : locks.flatMap((lock) => versionsIn(lock, name));
  }

  get #privateNames(): PrivateNames {
    this.#names ??= new PrivateNames(this.#readSettings(), this.options);
    return this.#names;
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

/** The usual one is a string that has been hashed already. */
function keyOf(registry: RegistryName, name: PackageName): string {
  return registry === 'default' ? name : `${registry} ${name}`;
}
