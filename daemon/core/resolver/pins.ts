import { dependentsOf } from '../lockfile/graph';
import { idOf, type Lock, type LockedPackage } from '../lockfile/lock';
import { selectPackages, wholeLock } from '../lockfile/select';
import { groupBy } from '../model/collections';
import { type Cells, cellsOfAny, everywhere } from '../model/target-matrix';
import { caretClass, comparePreference } from '../model/version';
import type { Pin } from './request';

/** The pins of the old lock, or of both sides of a merge conflict, where the newer version is preferred. */
export function pinsOf(locks: readonly Lock[], isKept: (locked: LockedPackage) => boolean): Pin[] {
  return locks
    .flatMap((lock) => pinsIn(lock, isKept))
    .sort(
      (a, b) =>
        Number(b.standsApart) - Number(a.standsApart) ||
        breadth(a) - breadth(b) ||
        comparePreference(b.version, a.version),
    );
}

/** A pin that no lock holds now, such as one that was dropped a moment ago. */
export function preferenceOf({ name, source, version }: LockedPackage): Pin {
  return { name, source, version, cells: everywhere, dependents: [], kept: true, standsApart: false };
}

function pinsIn(lock: Lock, isKept: (locked: LockedPackage) => boolean): Pin[] {
  const pinned = lock.packages.filter(({ digests }) => digests !== undefined);
  const byName = groupBy(pinned, ({ name }) => name);
  const pinOf = (locked: LockedPackage): Pin => ({ ...preferenceOf(locked), kept: isKept(locked) });
  if (byName.size === pinned.length) return pinned.map(pinOf);

  const selected = selectPackages(lock, wholeLock);
  const dependents = dependentsOf(lock.packages);
  return pinned.map((locked) => {
    const rivals = byName.get(locked.name)?.filter((other) => other !== locked) ?? [];
    return {
      ...pinOf(locked),
      cells: selected.get(idOf(locked))?.cells ?? everywhere,
      dependents: (dependents.get(idOf(locked)) ?? []).map(({ parent, edge }) => ({
        id: idOf(parent),
        cells: edge.only.length === 0 ? everywhere : cellsOfAny(edge.only),
      })),
      standsApart: rivals.length > 0,
      hasRivalInClass: rivals.some(({ version }) => caretClass(version) === caretClass(locked.version)),
    };
  });
}

/** An edge says nothing of targets that its member lacks, so a pin can seem to hold there too. The narrower one is right. */
function breadth({ cells, standsApart }: Pin): number {
  return standsApart ? bitsIn(cells) : 0;
}

function bitsIn(cells: Cells): number {
  return cells.toString(2).replaceAll('0', '').length;
}
