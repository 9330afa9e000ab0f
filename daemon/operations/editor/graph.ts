import type { Place } from '../../../protocol/problem';
import { shortestChains } from '../../lockfile/graph';
import { idOf, type Lock, type LockedPackage, packagesById } from '../../lockfile/lock';
import { splitSpecifier } from '../../model/name';
import type { AbsolutePath } from '../../model/path';
import { innermost } from '../../model/path';
import type { Details } from '../../resolver/read-solution';
import type { Workspace } from '../../workspace/workspace';
import { localPackagesOf } from '../../workspace/workspace';
import type { Project } from '../resolution/project';
import type { Question } from '../resolution/question';
import type { Solution } from '../resolution/solving';
import { releaseOf } from '../resolution/standing';
import { packageFolder } from '../store/package-folders';

/** The packages that an editor describes. */
export interface Graph extends Pick<Solution, 'lock' | 'details'> {
  /** Absent for a graph that was read from the lock and not solved. */
  readonly question?: Question;
}

/** For manifests that have no solution: the lock on disk, with what the index can add to it. */
export async function graphOfLock({ workspace, catalog }: Project, lock: Lock): Promise<Graph> {
  const locals = new Map(localPackagesOf(workspace).map(({ name, release }) => [name, release]));
  const details = lock.packages.map(async (locked) => {
    const release = locals.get(locked.name) ?? (await releaseOf(catalog, locked).catch(() => undefined));
    const ranges = locked.dependencies.flatMap(({ id }) => {
      const declared = release?.dependencies.find(({ name }) => name === splitSpecifier(id).name);
      return declared ? [[id, declared.range.text] as const] : [];
    });
    return [idOf(locked), { license: release?.license, ranges: new Map(ranges) } satisfies Details] as const;
  });
  return { lock, details: new Map(await Promise.all(details)) };
}

/** What a name means in a file: the versions that the file's own package depends on, or else all. */
export function packagesNamed(root: AbsolutePath, { lock }: Graph, name: string, file: AbsolutePath): LockedPackage[] {
  const all = lock.packages.filter((locked) => locked.name === name);
  if (all.length < 2) return all;
  const edges = ownerOf(root, lock, file)?.dependencies ?? [];
  const own = all.filter((locked) => edges.some(({ id }) => id === idOf(locked)));
  return own.length > 0 ? own : all;
}

/** The manifest line through which a package comes in, by the shortest chain. */
export function entryPlaceOf(workspace: Workspace, { lock }: Graph, locked: LockedPackage): Place | undefined {
  const top = shortestChains(lock.packages)(idOf(locked)).at(-1);
  return top && declaredPlaceOf(workspace, top.parent, splitSpecifier(top.edge.id).name);
}

export function declaredPlaceOf(workspace: Workspace, parent: LockedPackage, name: string): Place | undefined {
  const local = localPackagesOf(workspace).find((candidate) => candidate.name === parent.name);
  const [, declaration] = [...(local?.declarations ?? [])].find(([dependency]) => dependency.name === name) ?? [];
  return declaration?.manifest.placeOf(declaration.path);
}

export function packageWithId({ lock }: Graph, id: string): LockedPackage | undefined {
  return (packagesById(lock) as ReadonlyMap<string, LockedPackage>).get(id);
}

function ownerOf(root: AbsolutePath, lock: Lock, file: AbsolutePath): LockedPackage | undefined {
  const holders = lock.packages.map((locked) => ({ locked, directory: packageFolder(root, lock, locked) }));
  return innermost(holders, file)?.locked;
}
