import { compareText, getOrAdd } from '../../model/collections';
import { Heap } from './heap';
import { isPositive, not } from './incompatibility';
import type { PartialSolution } from './partial-solution';
import { count, intersect, noValues, run, single } from './value-set';
import type { Variable } from './variable';
import { VariableQueue } from './variable-queue';

/** How many better releases a package may lose to earlier decisions before it moves ahead of them. */
const toleratedLosses = 4;

interface Entry<V> {
  readonly variable: V;
  readonly tier: number;
  readonly rank: number;
  readonly candidates: number;
}

/** Which variable to decide next: by tier, then by rank earned in clashes, then fewest candidates, then key. */
export class DecisionOrder<V extends Variable<V>, Fact> {
  readonly #heap = new Heap<Entry<V>>(
    (a, b) =>
      a.tier - b.tier || b.rank - a.rank || a.candidates - b.candidates || compareText(a.variable.key, b.variable.key),
  );
  /** An entry in the heap counts only while it is the one recorded here. */
  readonly #current: (Entry<V> | undefined)[] = [];
  readonly #changed = new VariableQueue<V>();
  readonly #followers = new Map<V, Set<V>>();
  readonly #ranks = new Map<V, number>();
  /** What each promoted variable stood to lose. */
  readonly #stakes = new Map<V, number>();

  noteChange(variable: V): void {
    this.#changed.add(variable);
  }

  next(solution: PartialSolution<V, Fact>): V | undefined {
    for (let variable = this.#changed.take(); variable; variable = this.#changed.take()) {
      const followers = this.#followers.size > 0 ? this.#followers.get(variable) : undefined;
      if (followers) for (const follower of followers) this.#changed.add(follower);
      this.#enqueue(variable, solution);
    }
    for (let entry = this.#heap.peek(); entry; entry = this.#heap.peek()) {
      if (this.#current[entry.variable.id] === entry) return entry.variable;
      this.#heap.dropLeast();
    }
    return undefined;
  }

  /**
   * Called before a decision. If an earlier decision has cost the variable many better releases, it would be rolled
   * back through years to keep the other one newest. So it moves ahead of that one, and this returns the level to
   * restart from. A variable is promoted once at most, which bounds the restarts.
   */
  promoteIfCrowdedOut(variable: V, value: number, solution: PartialSolution<V, Fact>): number | undefined {
    if (variable.size <= toleratedLosses || this.#stakes.has(variable)) return undefined;
    const lost = lostReleases(variable, value, solution);
    if (!lost) return undefined;

    const culprit = solution.decidedAt(lost.level);
    const culpritTier = culprit.tier(single(solution.valueOf(culprit) ?? 0));
    if (culpritTier < variable.tier(solution.remaining(variable))) return undefined;
    if ((this.#stakes.get(culprit) ?? 0) >= lost.count) return undefined;

    // The culprit also steps back, or it would still be decided before whatever brings the variable in.
    const culpritRank = this.#ranks.get(culprit) ?? -1;
    this.#ranks.set(culprit, culpritRank).set(variable, Math.max(culpritRank, 0) + 1);
    this.#stakes.set(variable, lost.count);
    this.#changed.add(variable);
    return lost.level - 1;
  }

  #enqueue(variable: V, solution: PartialSolution<V, Fact>): void {
    const { after, id } = variable;
    while (this.#current.length <= id) this.#current.push(undefined);
    if (after) getOrAdd(this.#followers, after, () => new Set()).add(variable);
    if (!solution.awaitsDecision(variable) || (after && solution.valueOf(after) === undefined)) {
      this.#current[id] = undefined;
      return;
    }
    const candidates = solution.remaining(variable);
    const rank = this.#ranks.get(variable) ?? 0;
    const entry = { variable, tier: variable.tier(candidates), rank, candidates: count(candidates) };
    this.#current[id] = entry;
    this.#heap.push(entry);
  }
}

/**
 * The releases better than `value` that all its dependents would accept, but whose own requirements clash with a
 * decision; and the level of the first such decision. Nothing if they are few.
 */
function lostReleases<V extends Variable<V>, Fact>(
  variable: V,
  value: number,
  solution: PartialSolution<V, Fact>,
): { count: number; level: number } | undefined {
  const assignments = solution.assignmentsOf(variable);
  let better = variable.preferredTo(value, run(0, variable.size));
  for (const assignment of assignments) if (isPositive(assignment)) better = intersect(better, assignment.values);
  if (count(better) <= toleratedLosses) return undefined;

  const lost = { count: 0, level: Number.POSITIVE_INFINITY };
  for (const assignment of assignments) {
    const ruledOut = isPositive(assignment) ? noValues : intersect(better, not(assignment).values);
    if (ruledOut.length === 0) continue;
    better = intersect(better, assignment.values);
    const others = assignment.cause?.terms.filter((term) => term.variable !== variable) ?? [];
    const level = Math.max(0, ...others.map((term) => solution.satisfierOf(term).level));
    if (level === 0) continue;
    lost.count += count(ruledOut);
    lost.level = Math.min(lost.level, level);
  }
  return lost.count > toleratedLosses ? lost : undefined;
}
