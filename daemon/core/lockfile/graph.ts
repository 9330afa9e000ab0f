import { getOrAdd } from '../model/collections';
import { type Edge, idOf, type LockedPackage, type PackageId } from './lock';
import { membersOf } from './select';

/** An edge together with the package that has it. */
export interface Link {
  readonly parent: LockedPackage;
  readonly edge: Edge;
}

/** The links into each package. */
export function dependentsOf(packages: readonly LockedPackage[]): Map<PackageId, Link[]> {
  const dependents = new Map<PackageId, Link[]>();
  for (const parent of packages) {
    for (const edge of parent.dependencies) getOrAdd(dependents, edge.id, () => []).push({ parent, edge });
  }
  return dependents;
}

/**
 * Gives the shortest chain of links from a member down to a package, the package's own link first. One breadth-first
 * walk answers for all packages, however many millions of paths there are.
 */
export function shortestChains(packages: readonly LockedPackage[]): (id: PackageId) => Link[] {
  const byId = new Map(packages.map((locked) => [idOf(locked), locked]));
  const arrivals = new Map<PackageId, Link | undefined>(
    membersOf({ packages }).map((member) => [idOf(member), undefined]),
  );
  for (const id of arrivals.keys()) {
    const parent = byId.get(id);
    for (const edge of parent?.dependencies ?? [])
      if (parent && !arrivals.has(edge.id)) arrivals.set(edge.id, { parent, edge });
  }
  return (id) => {
    const chain: Link[] = [];
    for (let link = arrivals.get(id); link; link = arrivals.get(idOf(link.parent))) chain.push(link);
    return chain;
  };
}

/** The packages themselves, and all that lead to them. */
export function withAncestors(
  start: readonly LockedPackage[],
  dependents: ReadonlyMap<PackageId, Link[]>,
): Set<LockedPackage> {
  const found = new Set(start);
  for (const locked of found) {
    for (const { parent } of dependents.get(idOf(locked)) ?? []) found.add(parent);
  }
  return found;
}
