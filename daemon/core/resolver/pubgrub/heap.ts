/** A binary heap that yields the least element first. */
export class Heap<T> {
  readonly #items: T[] = [];

  constructor(private readonly compare: (a: T, b: T) => number) {}

  push(item: T): void {
    const items = this.#items;
    let hole = items.length;
    while (hole > 0 && this.compare(item, items[(hole - 1) >> 1] as T) < 0) {
      items[hole] = items[(hole - 1) >> 1] as T;
      hole = (hole - 1) >> 1;
    }
    items[hole] = item;
  }

  peek(): T | undefined {
    return this.#items[0];
  }

  dropLeast(): void {
    const items = this.#items;
    const item = items.pop();
    if (item === undefined || items.length === 0) return;
    let hole = 0;
    for (let child = 1; child < items.length; child = 2 * hole + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1] as T, items[child] as T) < 0) child++;
      if (this.compare(item, items[child] as T) <= 0) break;
      items[hole] = items[child] as T;
      hole = child;
    }
    items[hole] = item;
  }
}
