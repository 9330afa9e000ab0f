// The one answer to "how far can this package move, and what stops it?". `outdated`, `why-not`, `upgrade` and the
// editor's hover all give this one, so they cannot disagree.

import type { HeldBy } from '../../../protocol/dependencies/outdated';
import { nothingIfProblem } from '../../../protocol/failure';
import { type LockedPackage, versionsIn } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import type { Release } from '../../core/model/release';
import { caretClass, compareVersions } from '../../core/model/version';
import { Blockers, moveOf, type SolvedRequest } from '../../core/resolver/explanation/blockers';
import { findRootBlockers, type RootBlocker } from '../../core/resolver/explanation/root-blockers';
import type { Context } from '../../project/context';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { type ResolveInput, resolveInputFor, type SolveOptions } from '../../project/locking/resolve-input';
import { solve } from '../../project/locking/solve';
import { type Project, withEdits } from '../../project/project';
import { type IsRaisable, raiseRanges, unlessPinned } from './raise-ranges';

/** Three solutions of one project. It takes a fixed number of solves, however many packages are behind. */
export interface UpgradeForecast {
  readonly project: Project;
  readonly current: SolvedRequest;
  /** What `update` gives. */
  readonly allowed: SolvedRequest;
  /** What `upgrade` gives. */
  readonly reachable: SolvedRequest;
}

/** A package of a solution, and the release that it could be at. */
export interface Wish {
  readonly locked: LockedPackage;
  readonly wanted: Release;
}

export interface PackageForecast extends Wish {
  /** Each is absent if the package would then be gone. */
  readonly allowed?: LockedPackage;
  readonly reachable?: LockedPackage;
  readonly heldBy: HeldBy;
  /** Absent where only the lock is in the way. */
  readonly blocker?: RootBlocker;
}

/** It goes the very way that `update` and `upgrade` go, but for the writing. */
export async function forecastUpgrades(
  caller: Context,
  project: Project,
  current: SolvedRequest,
  { keepsCommits }: Pick<SolveOptions, 'keepsCommits'> = {},
): Promise<UpgradeForecast> {
  const context = { ...caller, report: () => {} };
  const options: SolveOptions = { refresh: true, resolution: 'highest', keepsCommits };
  const solved = async (input: ResolveInput): Promise<SolvedRequest | undefined> => {
    const solution = await solve(context, input);
    return 'conflict' in solution ? undefined : solvedRequestOf({ ...solution, input });
  };
  const input = await resolveInputFor(context, project, options);
  const allowed = (await solved(input)) ?? current;
  const { texts } = await raiseRanges(context, input, unlessPinned);
  const raised = texts.size > 0 && (await resolveInputFor(context, withEdits(context, project, texts), options));
  return { project, current, allowed, reachable: (raised && (await solved(raised))) || allowed };
}

/** Ask about all packages at once: they share the search for what is at the root. */
export async function forecastPackages(forecast: UpgradeForecast, wishes: readonly Wish[]): Promise<PackageForecast[]> {
  const stages = wishes.map((wish) => ({ ...wish, stage: lastStageShortOf(forecast, wish) }));
  const blockers = new Map<Wish, RootBlocker | undefined>();
  for (const [stage, alike] of groupBy(stages, ({ stage }) => stage)) {
    if (!stage) continue;
    const isRaisable = stage === 'reachable' ? unlessPinned : undefined;
    const found = await blockersAtRoot(forecast.project, forecast[stage], alike, isRaisable);
    for (const [index, wish] of alike.entries()) blockers.set(wish, found[index]);
  }
  return stages.map((wish) => {
    const { locked, wanted, stage } = wish;
    const blocker = blockers.get(wish);
    return {
      locked,
      wanted,
      allowed: counterpartIn(forecast.allowed, locked),
      reachable: counterpartIn(forecast.reachable, locked),
      heldBy: !blocker ? 'lock' : blocker.isOwn || stage === 'allowed' ? 'manifest' : 'dependencies',
      blocker,
    };
  });
}

/** What keeps each package of a solution from the wanted release. Nothing for one that could simply go back to it. */
export async function blockersAtRoot(
  { catalog }: Project,
  resolved: SolvedRequest,
  wishes: readonly Wish[],
  isRaisable?: IsRaisable,
): Promise<(RootBlocker | undefined)[]> {
  const moves = wishes.map(({ locked, wanted }) => moveOf(counterpartIn(resolved, locked) ?? locked, wanted));
  const index = catalog.index.bind(catalog);
  // The search reads packages that are in no solution. Without them, what is directly in the way is still true.
  const roots = (await findRootBlockers({ resolved, index, isRaisable }, moves).catch(nothingIfProblem)) ?? [];
  return moves.map((move, position) => {
    if (roots[position]) return roots[position];
    // No chain has an end, so the solver has preferred another package's newest release.
    const causes = Blockers.in(resolved).describe(move);
    const isUpwards = move.from && compareVersions(move.from.version, move.to.version) < 0;
    if (causes.length === 0 && isUpwards && resolved.request.pins.every(({ kept }) => !kept))
      causes.push(`${move.name} ${move.to.version.text} does not fit with the newest releases of the others`);
    return causes.length > 0 ? { causes, isOwn: false, chain: () => [] } : undefined;
  });
}

/** The solution in which to look for what is in the way. None if `update` gets there, or drops the package. */
function lastStageShortOf(
  forecast: UpgradeForecast,
  { locked, wanted }: Wish,
): 'current' | 'allowed' | 'reachable' | undefined {
  const orderIn = (resolved: SolvedRequest): number => {
    const counterpart = counterpartIn(resolved, locked);
    return counterpart ? compareVersions(counterpart.version, wanted.version) : 0;
  };
  const afterUpdate = orderIn(forecast.allowed);
  if (afterUpdate >= 0) return afterUpdate > 0 ? 'current' : undefined;
  return orderIn(forecast.reachable) < 0 ? 'reachable' : 'allowed';
}

/** Where a name has several versions, the one that stands in for this one. */
export function counterpartIn(resolved: SolvedRequest, { name, version }: LockedPackage): LockedPackage | undefined {
  const versions = versionsIn(resolved, name);
  return versions.findLast((locked) => caretClass(locked.version) === caretClass(version)) ?? versions.at(-1);
}
