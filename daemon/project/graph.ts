import type { Place } from '../../protocol/problem';
import { arrivalsIn } from '../core/lockfile/graph';
import { idOf, type Lock, type LockedPackage, packagesById } from '../core/lockfile/lock';
import { getOrAdd, groupBy } from '../core/model/collections';
import { splitSpecifier } from '../core/model/name';
import type { Details } from '../core/resolver/read-solution';
import type { Declaration, Workspace } from '../io/workspace/workspace';
import { localPackagesOf } from '../io/workspace/workspace';
import { releaseOf } from './locking/locked-releases';
import type { ResolveInput } from './locking/resolve-input';
import type { Solution } from './locking/solve';
import type { Project } from './project';

/** The locked packages, with the ranges and licences that the lock leaves out. */
export interface Graph extends Pick<Solution, 'lock' | 'details'> {
  /** Absent for a graph that was read from the lock and not solved. */
  readonly input?: ResolveInput;
}

/** For manifests that have no solution: the lock on disk, with what the index can add to it. */
export async function graphOfLock({ workspace, catalog }: Project, lock: Lock): Promise<Graph> {
  const locals = new Map(localPackagesOf(workspace).map(({ name, release }) => [name, release]));
  const details = lock.packages.map(async (locked) => {
    const release = locals.get(locked.name) ?? (await releaseOf(catalog, locked).catch(() => undefined));
    const needs = groupBy(release?.dependencies ?? [], ({ name }): string => name);
    const ranges = locked.dependencies.flatMap(({ id }) => {
      const [declared] = needs.get(splitSpecifier(id).name) ?? [];
      return declared ? [[id, declared.range.text] as const] : [];
    });
    return [idOf(locked), { license: release?.license, ranges: new Map(ranges) } satisfies Details] as const;
  });
  return { lock, details: new Map(await Promise.all(details)) };
}

/** The manifest line through which a package comes in, by the shortest chain. */
export function entryPlaceOf(workspace: Workspace, { lock }: Graph, locked: LockedPackage): Place | undefined {
  const top = arrivalsIn(lock.packages).get(idOf(locked))?.top;
  return top && declaredPlaceOf(workspace, top.parent, splitSpecifier(top.edge.id).name);
}

const declarationsByWorkspace = new WeakMap<Workspace, Map<string, Declaration>>();

export function declaredPlaceOf(workspace: Workspace, parent: LockedPackage, name: string): Place | undefined {
  const declarations = getOrAdd(declarationsByWorkspace, workspace, () => {
    const all = localPackagesOf(workspace).flatMap((local) =>
      [...local.declarations].map(([dependency, place]) => [`${local.name} ${dependency.name}`, place] as const),
    );
    // Of several entries for one name, the first counts.
    return new Map(all.reverse());
  });
  const declaration = declarations.get(`${parent.name} ${name}`);
  return declaration?.manifest.placeOf(declaration.path);
}

export function packageWithId({ lock }: Graph, id: string): LockedPackage | undefined {
  return (packagesById(lock) as ReadonlyMap<string, LockedPackage>).get(id);
}
