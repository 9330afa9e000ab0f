import { getOrAdd } from '../model/collections';
import type { PackageName } from '../model/name';
import { type Cells, cellsOfAny, everywhere, nowhere } from '../model/target-matrix';
import { type Edge, idOf, type Lock, type LockedPackage, type PackageId, packagesById } from './lock';

/** A part of a lock. Everything that decides it is in the lock, so selecting needs no index. */
export interface Selection {
  /** The members to start from. Absent means all. */
  readonly members?: readonly PackageName[];
  readonly cells: Cells;
  /** The members' features to switch on. Name `default` among them for the default ones. */
  readonly features: readonly string[] | 'all';
  readonly dev: boolean;
}

export const wholeLock: Selection = { cells: everywhere, features: 'all', dev: true };

export interface SelectedPackage {
  readonly locked: LockedPackage;
  /** Its edges that apply. */
  readonly edges: readonly Edge[];
  /** Where it is needed. */
  readonly cells: Cells;
}

/** The selected members and all that they need, in the lock's order. */
export function selectPackages(lock: Lock, selection: Selection): Map<PackageId, SelectedPackage> {
  const byId = packagesById(lock);
  const reached = new Map<LockedPackage, { cellsByFeature: Map<string, Cells>; edges: Set<Edge> }>();
  const pending: { locked: LockedPackage; cells: Cells; applies(edge: Edge): boolean }[] = [];

  const visit = (locked: LockedPackage, feature: string, cells: Cells): void => {
    const { cellsByFeature } = getOrAdd(reached, locked, () => ({ cellsByFeature: new Map(), edges: new Set<Edge>() }));
    const known = cellsByFeature.get(feature) ?? nowhere;
    if (known === cells || (cells & ~known) === nowhere) return;
    cellsByFeature.set(feature, known | cells);
    const applies = ({ kind, when }: Edge): boolean =>
      kind !== 'dev' && (feature === '' ? when.length === 0 : when.includes(feature));
    pending.push({ locked, cells, applies });
  };

  for (const locked of membersOf(lock).filter(({ name }) => selection.members?.includes(name) ?? true)) {
    visit(locked, '', selection.cells);
    pending.push({ locked, cells: selection.cells, applies: (edge) => isAskedFor(edge, selection) });
  }
  for (const { locked, cells, applies } of pending) {
    for (const edge of locked.dependencies) {
      const child = byId.get(edge.id);
      const where = edge.only.length === 0 ? cells : cells & cellsOfAny(edge.only);
      if (!child || where === nowhere || !applies(edge)) continue;
      reached.get(locked)?.edges.add(edge);
      visit(child, '', where);
      for (const feature of edge.features) visit(child, feature, where);
    }
  }

  const selected = new Map<PackageId, SelectedPackage>();
  for (const locked of lock.packages) {
    const found = reached.get(locked);
    if (!found) continue;
    const edges = locked.dependencies.filter((edge) => found.edges.has(edge));
    selected.set(idOf(locked), { locked, edges, cells: found.cellsByFeature.get('') ?? nowhere });
  }
  return selected;
}

export function membersOf({ packages }: Pick<Lock, 'packages'>): LockedPackage[] {
  return packages.filter(({ source }) => source === 'workspace');
}

function isAskedFor({ kind, when }: Edge, { dev, features }: Selection): boolean {
  if (kind === 'dev' && !dev) return false;
  return when.length === 0 || features === 'all' || when.some((feature) => features.includes(feature));
}
