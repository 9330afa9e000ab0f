import { registryOf, sourceOfRegistry } from '../lockfile/lock';
import { getOrAdd } from '../model/collections';
import type { Dependency } from '../model/dependency';
import type { PackageName } from '../model/name';
import { registryFor } from '../model/registry-name';
import type { Package } from './facts';
import type { Policy } from './policy';
import { ReleaseTable } from './release-table';
import type { LocalRelease, Provider, Request } from './request';

/** By registry, then by name. */
type Loaded = Map<string, Map<PackageName, Package>>;

/** A provider never changes its word, so a further solve with it starts with all that the earlier ones have read. */
const loadedByProvider = new WeakMap<Provider, Loaded>();

/** Says which package a dependency means, and loads each from its registry once. */
export class Packages {
  readonly #locals: Map<PackageName, Package>;
  readonly #loaded: Loaded;

  constructor(
    private readonly request: Request,
    private readonly policy: Policy,
    private readonly provider: Provider,
  ) {
    const packageOf = (local: LocalRelease): [PackageName, Package] => [
      local.name,
      { name: local.name, source: local.source, table: ReleaseTable.of([local.release]), local },
    ];
    this.#loaded = getOrAdd(loadedByProvider, provider, () => new Map());
    this.#locals = new Map([...request.locals, ...request.members].map(packageOf));
  }

  local(name: PackageName): Package {
    const found = this.#locals.get(name);
    if (!found) throw new Error(`the request lacks the local package ${name}`);
    return found;
  }

  /** The package that `parent` means by a dependency, once loaded. */
  get(parent: Package, dependency: Dependency): Package {
    const registry = this.#registryFor(parent, dependency);
    const found =
      registry === undefined ? this.local(dependency.name) : this.#loaded.get(registry)?.get(dependency.name);
    if (!found) throw new Error(`${dependency.name} was not loaded`);
    return found;
  }

  isLoaded(parent: Package, dependency: Dependency): boolean {
    const registry = this.#registryFor(parent, dependency);
    return registry === undefined || this.#loaded.get(registry)?.has(dependency.name) === true;
  }

  /** Loads what is still missing, all at once. Gives no promise if nothing is, which keeps warm solves synchronous. */
  load(parent: Package, dependencies: readonly Dependency[]): Promise<void> | undefined {
    const missing = dependencies.filter((dependency) => !this.isLoaded(parent, dependency));
    if (missing.length === 0) return undefined;
    const wanted = missing.map((dependency) => {
      const { name, range } = this.policy.overrideOf(dependency.name) ?? dependency;
      return { registry: this.#registryFor(parent, dependency) ?? 'default', name, range };
    });
    this.provider.prefetch(wanted);
    return this.#loadInOrder(wanted);
  }

  /** All are under way already. Awaiting them in order makes the reported failure the same on every run. */
  async #loadInOrder(wanted: readonly { registry: string; name: PackageName }[]): Promise<void> {
    for (const { registry, name } of wanted) {
      const loaded = getOrAdd(this.#loaded, registry, () => new Map());
      if (loaded.has(name)) continue;
      const { releases } = await this.provider.index(registry, name);
      loaded.set(name, { name, source: sourceOfRegistry(registry), table: ReleaseTable.of(releases) });
    }
  }

  /** None for a local package. A member's name always means the member, so no registry can shadow it. */
  #registryFor(parent: Package, dependency: Dependency): string | undefined {
    const { name } = dependency;
    const override = this.policy.overrideOf(name);
    const saysWhere = override && (override.origin.kind !== 'registry' || override.origin.registry !== undefined);
    const { origin } = saysWhere ? override : dependency;
    if (this.#locals.get(name)?.source === 'workspace') return undefined;
    // A plain override replaces a path or git requirement too.
    if (origin.kind !== 'registry' && (saysWhere || !override)) return undefined;
    const named = origin.kind === 'registry' ? origin.registry : undefined;
    return registryFor(this.request, name, named ?? registryOf(parent));
  }
}
