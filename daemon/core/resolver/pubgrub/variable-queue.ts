import type { Variable } from './variable';

/** Variables that wait for their turn, each once. A `Set` would do, at several times the cost. */
export class VariableQueue<V extends Variable<V>> {
  readonly #waiting: V[] = [];
  readonly #isWaiting: boolean[] = [];
  #next = 0;
  #end = 0;

  add(variable: V): void {
    while (this.#isWaiting.length <= variable.id) this.#isWaiting.push(false);
    if (this.#isWaiting[variable.id]) return;
    this.#isWaiting[variable.id] = true;
    this.#waiting[this.#end++] = variable;
  }

  /** The one that has waited longest. */
  take(): V | undefined {
    if (this.#next === this.#end) {
      this.#next = 0;
      this.#end = 0;
      return undefined;
    }
    const variable = this.#waiting[this.#next++] as V;
    this.#isWaiting[variable.id] = false;
    return variable;
  }

  clear(): void {
    while (this.take());
  }
}
