import { getOrAdd } from '../model/collections';
import { type Edge, idOf, type Lock, type LockedPackage, type PackageId, packagesById } from './lock';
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
  const arrivals = arrivalsIn(packages);
  return (id) => {
    const chain: Link[] = [];
    for (let arrival = arrivals.get(id); arrival?.link; arrival = arrival.previous) chain.push(arrival.link);
    return chain;
  };
}

/** The end of a package's shortest chain. A member's has no links. */
export interface Arrival {
  readonly depth: number;
  /** Into the package. */
  readonly link?: Link;
  readonly previous?: Arrival;
  /** From a member. */
  readonly top?: Link;
}

const arrivalsByPackages = new WeakMap<readonly LockedPackage[], Map<PackageId, Arrival>>();

export function arrivalsIn(packages: readonly LockedPackage[]): ReadonlyMap<PackageId, Arrival> {
  return getOrAdd(arrivalsByPackages, packages, () => {
    const byId = new Map(packages.map((locked) => [idOf(locked), locked]));
    const arrivals = new Map<PackageId, Arrival>(membersOf({ packages }).map((member) => [idOf(member), { depth: 0 }]));
    for (const [id, previous] of arrivals) {
      const parent = byId.get(id);
      for (const edge of parent?.dependencies ?? []) {
        if (!parent || arrivals.has(edge.id)) continue;
        const link = { parent, edge };
        arrivals.set(edge.id, { depth: previous.depth + 1, link, previous, top: previous.top ?? link });
      }
    }
    return arrivals;
  });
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

/** The packages themselves, and all that they lead to. */
export function withDescendants(start: readonly LockedPackage[], lock: Lock): Set<LockedPackage> {
  const byId = packagesById(lock);
  const found = new Set(start);
  for (const locked of found) {
    for (const { id } of locked.dependencies) {
      const child = byId.get(id);
      if (child) found.add(child);
    }
  }
  return found;
}
