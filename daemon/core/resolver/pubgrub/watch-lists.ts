import { at } from '../../model/collections';
import type { Incompatibility } from './incompatibility';
import type { Variable } from './variable';

/**
 * The incompatibilities to look at when a variable changes. One that can no longer apply is set aside until
 * backtracking revives it, so rejecting a thousand releases one by one takes linear time, not quadratic.
 */
export class WatchLists<V extends Variable<V>, Fact> {
  readonly #live: Incompatibility<V, Fact>[][] = [];
  readonly #dormant: { variable: V; incompatibility: Incompatibility<V, Fact>; level: number }[] = [];

  add(incompatibility: Incompatibility<V, Fact>): void {
    for (const { variable } of incompatibility.terms) this.liveFor(variable).push(incompatibility);
  }

  /** Oldest first. */
  liveFor({ id }: V): Incompatibility<V, Fact>[] {
    const live = this.#live[id] ?? [];
    this.#live[id] = live;
    return live;
  }

  /** Moves the last live one into its place, so it is safe while walking the list from the end. */
  setAside(variable: V, index: number, level: number): void {
    const live = this.liveFor(variable);
    if (level > 0) this.#dormant.push({ variable, incompatibility: at(live, index), level });
    live[index] = at(live, -1);
    live.pop();
  }

  backtrack(level: number): void {
    for (let last = this.#dormant.at(-1); last && last.level > level; last = this.#dormant.at(-1)) {
      this.#dormant.pop();
      this.liveFor(last.variable).push(last.incompatibility);
    }
  }
}
