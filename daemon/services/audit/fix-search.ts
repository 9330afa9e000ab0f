import { type Lock, registryOf } from '../../core/lockfile/lock';
import { at, groupBy, sortedUnique } from '../../core/model/collections';
import type { Conflict } from '../../core/resolver/explanation/conflict';
import type { Context } from '../../project/context';
import { type ProvenFix, provenFixes } from '../../project/locking/fixes';
import { askOf, type Question } from '../../project/locking/resolve-input';
import { answer, type Solution } from '../../project/locking/solve';
import { type Project, withEdits } from '../../project/project';
import type { AdvisoryBook, Hit } from './advisory-database';
import { barring, type Goal } from './excluded-releases';

/** A solution that meets a goal. The question's project holds the manifest edits that it takes. */
export interface Way {
  readonly goal: Goal;
  readonly question: Question;
  readonly solution: Solution;
}

export interface Blocker {
  readonly hit: Hit;
  readonly conflict: Conflict;
  readonly options: readonly ProvenFix[];
}

export interface FixSearch {
  /** Absent where no hit can be cleared. */
  readonly way?: Way;
  readonly blockers: readonly Blocker[];
}

/**
 * Clears as many of the wanted hits as can go together, the gravest first. Each package keeps its pin if it can, and
 * else takes the smallest step up. Raising a range in a manifest comes second, and an older release last.
 */
export async function searchAuditFix(
  caller: Context,
  project: Project,
  book: AdvisoryBook,
  lock: Lock,
  isWanted: (hit: Hit) => boolean,
): Promise<FixSearch> {
  const context = { ...caller, report: () => {} };
  const hits = book.hitsIn(lock).filter(({ advisory }) => book.counts(advisory));
  const wanted = hits.filter(isWanted);
  const start: Goal = { lock, hits, cleared: [], mayGoBack: [] };
  const names = sortedUnique(lock.packages.filter(registryOf).map(({ name }) => name));

  const attempt = async (edited: Project, goal: Goal): Promise<Way | { question: Question; conflict: Conflict }> => {
    const reluctant = names.filter((name) => !goal.mayGoBack.includes(name));
    const question = await askOf(context, { ...edited, catalog: barring(project.catalog, book, goal) }, { reluctant });
    const solution = await answer(context, question);
    return 'conflict' in solution ? { question, conflict: solution.conflict } : { goal, question, solution };
  };

  const extend = async (way: Way | undefined, more: readonly Hit[]): Promise<Way | Blocker> => {
    const [edited, sofar] = [way?.question.project ?? project, way?.goal ?? start];
    const goal = { ...sofar, cleared: [...sofar.cleared, ...more] };
    const plain = await attempt(edited, goal);
    if ('solution' in plain) return plain;
    const fixes = await provenFixes(context, plain.question, plain.conflict);
    const raise = fixes.find(({ kind, options }) => kind === 'relax-range' && !options.granted?.length);
    const other = raise
      ? await attempt(withEdits(context, edited, raise.texts), goal)
      : await attempt(edited, { ...goal, mayGoBack: [...goal.mayGoBack, at(more, 0).locked.name] });
    if ('solution' in other) return other;
    return {
      hit: at(more, 0),
      conflict: plain.conflict,
      options: fixes.filter(({ kind }) => kind !== 'remove-dependency'),
    };
  };

  if (wanted.length === 0) return { blockers: [] };
  const atOnce = await attempt(project, { ...start, cleared: wanted });
  if ('solution' in atOnce) return { way: atOnce, blockers: [] };

  let way: Way | undefined;
  const blockers: Blocker[] = [];
  for (const together of groupBy(wanted, ({ locked }) => locked).values()) {
    const tries = [together];
    for (const some of tries) {
      const outcome = await extend(way, some);
      if ('solution' in outcome) way = outcome;
      // One advisory without a patch must not keep the package from the patches of the others.
      else if (some.length > 1) tries.push(...some.map((hit) => [hit]));
      else blockers.push(outcome);
    }
  }
  return { way, blockers };
}
