import { at } from '../../model/collections';
import { DecisionOrder } from './decision-order';
import { derive, type Incompatibility, not, type Term } from './incompatibility';
import { type Assignment, PartialSolution } from './partial-solution';
import { has, intersect, isSubset, relate, single } from './value-set';
import type { Outcome, Problem, Variable } from './variable';
import { VariableQueue } from './variable-queue';
import { WatchLists } from './watch-lists';

/** Finds a value for every variable that the requirements bring in, or proves that there is none. */
export function solve<V extends Variable<V>, Fact>(problem: Problem<V, Fact>): Promise<Outcome<V, Fact>> {
  return new Solver(problem).solve();
}

class Solver<V extends Variable<V>, Fact> {
  readonly #order = new DecisionOrder<V, Fact>();
  readonly #solution = new PartialSolution<V, Fact>((variable) => this.#order.noteChange(variable));
  readonly #watches = new WatchLists<V, Fact>();
  /** Those whose incompatibilities have to be looked at again. */
  readonly #changed = new VariableQueue<V>();
  #proof: Incompatibility<V, Fact> | undefined;

  constructor(private readonly problem: Problem<V, Fact>) {}

  async solve(): Promise<Outcome<V, Fact>> {
    const { requirements, consequences, pause } = this.problem;
    this.#add(requirements);
    for (const { terms } of requirements) for (const { variable } of terms) this.#changed.add(variable);
    this.#propagate();
    while (!this.#proof) {
      const paused = pause();
      if (paused) await paused;
      const variable = this.#order.next(this.#solution);
      if (!variable) return { solution: this.#solution };

      const value = variable.choose(this.#solution.remaining(variable), this.#solution);
      const following = consequences(variable, value, this.#solution);
      this.#add(following instanceof Promise ? await following : following);
      this.#decideUnlessRuledOut(variable, value);
    }
    return { proof: this.#proof };
  }

  #add(incompatibilities: readonly Incompatibility<V, Fact>[]): void {
    for (const incompatibility of incompatibilities) {
      if (incompatibility.terms.length === 0) this.#proof ??= incompatibility;
      this.#watches.add(incompatibility);
    }
  }

  /** Propagating first rejects most unworkable releases without the cost of a conflict. */
  #decideUnlessRuledOut(variable: V, value: number): void {
    this.#changed.add(variable);
    const wasUndisturbed = this.#propagate();
    if (!wasUndisturbed || !has(this.#solution.remaining(variable), value)) return;

    const restartLevel = this.#order.promoteIfCrowdedOut(variable, value, this.#solution);
    if (restartLevel !== undefined) {
      this.#backtrack(restartLevel);
      return;
    }
    this.#solution.assign({ variable, values: single(value) }, undefined);
    this.#changed.add(variable);
    this.#propagate();
  }

  /** Unit propagation. Says whether it got by without a conflict. */
  #propagate(): boolean {
    let wasUndisturbed = true;
    while (!this.#proof) {
      const conflict = this.#deriveFromChanges();
      if (!conflict) return wasUndisturbed;
      wasUndisturbed = false;
      this.#changed.clear();
      this.#resolveConflict(conflict);
    }
    return false;
  }

  /** Makes every derivation that the changes lead to, and stops at the first satisfied incompatibility. */
  #deriveFromChanges(): Incompatibility<V, Fact> | undefined {
    for (let variable = this.#changed.take(); variable; variable = this.#changed.take()) {
      const live = this.#watches.liveFor(variable);
      // Newest first, because learned incompatibilities are the most general.
      for (let index = live.length - 1; index >= 0; index--) {
        const incompatibility = live[index] as Incompatibility<V, Fact>;
        const relation = this.#relationOf(incompatibility);
        if (relation === 'satisfied') return incompatibility;
        if (relation === 'inconclusive') continue;
        if (relation !== 'contradicted') {
          this.#solution.assign(not(relation), incompatibility);
          this.#changed.add(relation.variable);
        }
        this.#watches.setAside(variable, index, this.#solution.level);
      }
    }
    return undefined;
  }

  /** A term as the result means "almost satisfied": it is the only one that does not hold yet. */
  #relationOf({ terms }: Incompatibility<V, Fact>): 'satisfied' | 'contradicted' | 'inconclusive' | Term<V> {
    let open: Term<V> | undefined;
    let openCount = 0;
    for (const term of terms) {
      const relation = relate(this.#solution.remaining(term.variable), term.values);
      if (relation === 'subset') continue;
      if (relation === 'disjoint') return 'contradicted';
      open = term;
      openCount++;
    }
    return openCount > 1 ? 'inconclusive' : (open ?? 'satisfied');
  }

  /**
   * Follows a satisfied incompatibility back to its root cause, learns that, and jumps back to where it yields a
   * derivation. If there is no such place, the proof of failure is complete.
   */
  #resolveConflict(conflict: Incompatibility<V, Fact>): void {
    let incompatibility = conflict;
    while (incompatibility.terms.length > 0) {
      const { term, satisfier, previousLevel } = this.#latestSatisfier(incompatibility);
      if (!satisfier.cause || previousLevel < satisfier.level) {
        this.#backtrack(previousLevel);
        if (incompatibility !== conflict) this.#watches.add(incompatibility);
        this.#solution.assign(not(term), incompatibility);
        this.#changed.add(term.variable);
        return;
      }
      incompatibility = derive(incompatibility, satisfier.cause, term.variable);
    }
    this.#proof = incompatibility;
  }

  /** The assignment that completed the conflict, and the level from which on all the rest of it held. */
  #latestSatisfier({ terms }: Incompatibility<V, Fact>): {
    term: Term<V>;
    satisfier: Assignment<V, Fact>;
    previousLevel: number;
  } {
    const byRecency = terms
      .map((term) => ({ term, satisfier: this.#solution.satisfierOf(term) }))
      .sort((a, b) => b.satisfier.position - a.satisfier.position);
    const { term, satisfier } = at(byRecency, 0);
    let previousLevel = byRecency[1]?.satisfier.level ?? 0;
    if (!isSubset(satisfier.values, term.values)) {
      // The satisfier did only part of the work, and an earlier assignment of the same variable did the rest.
      const beyondTerm = intersect(satisfier.values, not(term).values);
      const helper = this.#solution.satisfierOf(not({ variable: term.variable, values: beyondTerm }));
      previousLevel = Math.max(previousLevel, helper.level);
    }
    return { term, satisfier, previousLevel };
  }

  #backtrack(level: number): void {
    this.#solution.backtrack(level);
    this.#watches.backtrack(level);
    this.#add(this.problem.revived?.(this.#solution) ?? []);
  }
}
