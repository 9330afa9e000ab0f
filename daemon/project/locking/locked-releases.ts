import { type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { Release } from '../../core/model/release';
import type { SolvedRequest } from '../../core/resolver/explanation/blockers';
import type { Catalog } from '../../io/registry/catalog';
import type { ResolveInput } from './resolve-input';
import type { Solution } from './solve';

export function solvedRequestOf({
  input,
  lock,
  details,
}: Pick<Solution, 'lock' | 'details'> & { input: ResolveInput }): SolvedRequest {
  return { request: input.request(), packages: lock.packages, details };
}

/** The index's entry for a locked registry package, if it still has one. */
export async function releaseOf(catalog: Catalog, locked: LockedPackage): Promise<Release | undefined> {
  return (await releasesOf(catalog, locked)).find(({ version }) => version.text === locked.version.text);
}

/** The least preferred first. None for a package that is not from a registry. */
export async function releasesOf(catalog: Catalog, locked: LockedPackage): Promise<readonly Release[]> {
  const registry = registryOf(locked);
  return registry === undefined ? [] : (await catalog.index(registry, locked.name)).releases;
}
