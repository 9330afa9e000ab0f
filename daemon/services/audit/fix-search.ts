import { type Lock, registryOf } from '../../core/lockfile/lock';
import { at, groupBy, sortedUnique } from '../../core/model/collections';
import type { Conflict } from '../../core/resolver/explanation/conflict';
import type { Context } from '../../project/context';
import { type ProvenFix, provenFixes } from '../../project/locking/fixes';
import { type ResolveInput, resolveInputFor } from '../../project/locking/resolve-input';
import { type Solution, solve } from '../../project/locking/solve';
import { type Project, withEdits } from '../../project/project';
import type { AdvisoryDatabase, Hit } from './advisory-database';
import { excludeAffectedReleases, type FixGoal } from './excluded-releases';
import { unfixableHits } from './unfixable-hits';

/** A solution that meets a goal. The input's project holds the manifest edits that it takes. */
export interface FixCandidate {
  readonly goal: FixGoal;
  readonly input: ResolveInput;
  readonly solution: Solution;
}

export interface Blocker {
  readonly hit: Hit;
  readonly conflict: Conflict;
  readonly options: readonly ProvenFix[];
}

export interface FixSearch {
  /** Absent where no hit can be cleared. */
  readonly way?: FixCandidate;
  readonly blockers: readonly Blocker[];
}

/** Each of these packages gets a search of its own, with options if it is blocked. The others are tried together. */
const mostTriedAlone = 5;

/**
 * Clears as many of the wanted hits as can go together, the gravest first. Each package keeps its pin if it can, and
 * else takes the smallest step up. Raising a range in a manifest comes second, and an older release last.
 */
export async function searchAuditFix(
  caller: Context,
  project: Project,
  database: AdvisoryDatabase,
  lock: Lock,
  isWanted: (hit: Hit) => boolean,
): Promise<FixSearch> {
  const context = { ...caller, report: () => {} };
  const hits = database.hitsIn(lock).filter(({ advisory }) => database.counts(advisory));
  const wanted = hits.filter(isWanted);
  const start: FixGoal = { lock, hits, cleared: [], mayGoBack: [] };
  const names = sortedUnique(lock.packages.filter(registryOf).map(({ name }) => name));

  const attempt = async (
    edited: Project,
    goal: FixGoal,
  ): Promise<FixCandidate | { input: ResolveInput; conflict: Conflict }> => {
    const lowestIfMoved = names.filter((name) => !goal.mayGoBack.includes(name));
    const input = await resolveInputFor(
      context,
      { ...edited, catalog: excludeAffectedReleases(project.catalog, database, goal) },
      { lowestIfMoved },
    );
    const solution = await solve(context, input);
    return 'conflict' in solution ? { input, conflict: solution.conflict } : { goal, input, solution };
  };

  const extend = async (way: FixCandidate | undefined, more: readonly Hit[]): Promise<FixCandidate | Blocker> => {
    const [edited, sofar] = [way?.input.project ?? project, way?.goal ?? start];
    const goal = { ...sofar, cleared: [...sofar.cleared, ...more] };
    const plain = await attempt(edited, goal);
    if ('solution' in plain) return plain;
    const fixes = await provenFixes(context, plain.input, plain.conflict, { withoutRemovals: true });
    const raise = fixes.find(({ kind, options }) => kind === 'relax-range' && !options.granted?.length);
    const [hit] = more;
    const isOnePackage = hit && more.every(({ locked }) => locked === hit.locked);
    const other = raise
      ? await attempt(withEdits(context, edited, raise.texts), goal)
      : isOnePackage && (await attempt(edited, { ...goal, mayGoBack: [...goal.mayGoBack, hit.locked.name] }));
    return other && 'solution' in other ? other : { hit: at(more, 0), conflict: plain.conflict, options: fixes };
  };

  if (wanted.length === 0) return { blockers: [] };
  const atOnce = await attempt(project, { ...start, cleared: wanted });
  if ('solution' in atOnce) return { way: atOnce, blockers: [] };

  const byPackage = [...groupBy(wanted, ({ locked }) => locked).values()];
  const [gravest, rest] = [byPackage.slice(0, mostTriedAlone), byPackage.slice(mostTriedAlone)];
  const raised = rest.length > 0 ? await extend(undefined, wanted) : undefined;
  if (raised && 'solution' in raised) return { way: raised, blockers: [] };
  const input = { ...atOnce.input, project };
  const unfixable: Map<Hit, Conflict> =
    rest.length > 0 ? await unfixableHits(context, input, database, start, rest.flat()) : new Map();
  const blockers = new Map<Hit, Blocker>();
  for (const [hit, conflict] of unfixable) blockers.set(hit, { hit, conflict, options: [] });

  let way: FixCandidate | undefined;
  const clear = async (some: readonly Hit[]): Promise<void> => {
    const outcome = await extend(way, some);
    if ('solution' in outcome) way = outcome;
    else if (some.length === 1) blockers.set(outcome.hit, outcome);
    else for (const part of partsOf(some)) await clear(part);
  };
  const others = rest.flat().filter((hit) => !unfixable.has(hit));
  for (const some of [...gravest, others]) if (some.length > 0) await clear(some);
  return { way, blockers: byPackage.flat().flatMap((hit) => blockers.get(hit) ?? []) };
}

/** Halves of many packages. One advisory without a patch must not keep a package from the patches of the others. */
function partsOf(hits: readonly Hit[]): Hit[][] {
  const byPackage = [...groupBy(hits, ({ locked }) => locked).values()];
  const half = byPackage.length >> 1;
  return half === 0 ? hits.map((hit) => [hit]) : [byPackage.slice(0, half).flat(), byPackage.slice(half).flat()];
}
