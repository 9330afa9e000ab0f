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
    while (this.#live.length <= id) this.#live.push([]);
    return this.#live[id] as Incompatibility<V, Fact>[];
  }

  /** Moves the last live one into its place, so it is safe while walking the list from the end. */
  setAside(variable: V, index: number, level: number): void {
    const live = this.liveFor(variable);
    const incompatibility = live[index] as Incompatibility<V, Fact>;
    if (level > 0) this.#dormant.push({ variable, incompatibility, level });
    const last = live.pop();
    if (last && index < live.length) live[index] = last;
  }

  backtrack(level: number): void {
    for (let last = this.#dormant.at(-1); last && last.level > level; last = this.#dormant.at(-1)) {
      this.#dormant.pop();
      this.liveFor(last.variable).push(last.incompatibility);
    }
  }
}
