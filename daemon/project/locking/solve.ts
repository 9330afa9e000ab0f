import { ProblemError } from '../../../protocol/problem';
import { traced } from '../../../protocol/trace';
import { changesBetween, type Drift, driftOf, type VersionChange } from '../../core/lockfile/compare';
import { capabilitiesUnder } from '../../core/lockfile/consent';
import { idOf, type Lock } from '../../core/lockfile/lock';
import { compareVersions } from '../../core/model/version';
import { type Conflict, explain } from '../../core/resolver/explanation/conflict';
import type { Resolution } from '../../core/resolver/read-solution';
import type { Provider, Request } from '../../core/resolver/request';
import { resolve } from '../../core/resolver/resolve';
import type { Context } from '../context';
import { isOfflineMiss } from '../offline';
import { keepingPins } from './keep-pins';
import { withAllOfflineMisses } from './offline-misses';
import { providerOf } from './provider';
import type { IndexReader } from './resolution-cache';
import type { ResolveInput } from './resolve-input';
import { checkOneSourceEach } from './single-source';
import { withTarballsAtHand } from './tarballs-at-hand';

export type SolveResult = Solution | { readonly conflict: Conflict };

export interface Solution {
  readonly lock: Lock;
  readonly details: Resolution['details'];
  /** Against the lock on disk. */
  readonly moves: readonly VersionChange[];
  /** Where the lock on disk is from the same manifests, what is wrong with it. */
  readonly drifts?: readonly Drift[];
}

/** A failure or a downgrade may only mean that a cached index file is behind, so those are checked before it is believed. */
export async function solve(context: Context, input: ResolveInput): Promise<SolveResult> {
  const { catalog } = input.project;
  const attempt = (): Promise<SolveResult> =>
    context.daemon.resolutions.getOrCompute(
      input.cacheKey,
      catalog,
      (indexes) => solveUncached(context, input, indexes),
      confirmsLock,
    );
  const first = await withAllOfflineMisses(input.project, attempt).catch(async (error: unknown) => {
    // The catalog knows the lock's pins, but not those that are only preferred.
    const isPinLost = error instanceof ProblemError && error.problem.code === 'M057_LOCK_E011';
    if (isPinLost && (await catalog.revalidate())) return attempt();
    const kept = isOfflineMiss(error) && (await keepPinsOffline(context, input));
    if (!kept) throw error;
    return kept;
  });
  const isDoubtful = 'conflict' in first || first.moves.some(isDowngrade);
  return isDoubtful && (await catalog.revalidate()) ? attempt() : first;
}

/** A sealed machine can still bump its own version or drop a dependency, as long as no release has to be chosen. */
async function keepPinsOffline(context: Context, input: ResolveInput): Promise<Solution | undefined> {
  if (input.options.refresh || input.options.updates?.length || !input.project.stored?.lock) return undefined;
  const solved = await solveUncached(context, input, withTarballsAtHand(context, input.project)).catch(
    (error: unknown) => {
      if (!(error instanceof ProblemError)) throw error;
    },
  );
  if (!solved || 'conflict' in solved || solved.moves.some(({ to }) => to?.digests)) return undefined;
  context.report({ kind: 'note', message: 'index files are not cached, so the lock was checked against its tarballs' });
  return solved;
}

function isDowngrade({ from, to }: VersionChange): boolean {
  return from !== undefined && to !== undefined && compareVersions(to.version, from.version) < 0;
}

/** Any other answer leads to a new lock or manifest, and so to another input. */
function confirmsLock(solved: SolveResult): boolean {
  return 'drifts' in solved && solved.drifts?.length === 0;
}

/** Solves, whatever is remembered. */
export async function solveUncached(context: Context, input: ResolveInput, indexes: IndexReader): Promise<SolveResult> {
  const { project, header } = input;
  const request = input.request();
  const provider = providerOf(context, keepingPins(input, indexes));
  const verdict = await traced(context, 'solver.solve', () => resolve(request, provider));
  if ('failure' in verdict) {
    return {
      conflict: await traced(context, 'solver.explain', () => explain(request, verdict.failure, provider.pause)),
    };
  }

  const resolution = await withoutYanked(request, provider, verdict.resolution);
  const { packages, details } = resolution;
  checkOneSourceEach(project.workspace, resolution);
  const lock = { ...header, packages, capabilitiesSeen: capabilitiesUnder(packages) };
  const moves = changesBetween(project.stored?.sides.flatMap((side) => side.packages) ?? [], packages);
  const old = project.stored?.lock;
  return { lock, details, moves, drifts: old?.manifestHash === lock.manifestHash ? driftOf(old, lock) : undefined };
}

/** An update that has stayed on a yanked version tries again without it, which may move the packages that hold it there. */
async function withoutYanked(request: Request, provider: Provider, resolution: Resolution): Promise<Resolution> {
  const pins = request.pins.filter((pin) => pin.kept || !resolution.details.get(idOf(pin))?.yanked);
  if (pins.length === request.pins.length) return resolution;
  const verdict = await resolve({ ...request, pins }, provider);
  return 'resolution' in verdict ? verdict.resolution : resolution;
}
