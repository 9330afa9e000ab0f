import type { SearchHit } from '../../../protocol/methods/registry';
import { compareText, getOrAdd } from '../../model/collections';
import type { PackageName } from '../../model/name';
import { mayMisspell, rank, type Shape, searchTextOf, shapeOf, wordsOf } from './ranking';
import type { Excerpt, Summary } from './storage';

interface Row extends Shape {
  readonly summary: Summary;
  readonly text: string;
}

/** The summaries of a registry's packages, in memory. */
export class SummaryTable {
  readonly #rows = new Map<PackageName, Row>();
  readonly #dependents = new Map<PackageName, Set<PackageName>>();
  #newestFirst: Summary[] | undefined;

  set(name: PackageName, summary: Summary | undefined): void {
    for (const used of this.#rows.get(name)?.summary.dependencies ?? []) this.#dependents.get(used)?.delete(name);
    for (const used of summary?.dependencies ?? []) getOrAdd(this.#dependents, used, () => new Set()).add(name);
    const { length, letters, typosAllowed } = shapeOf(name);
    if (summary) this.#rows.set(name, { summary, text: searchTextOf(summary), length, letters, typosAllowed });
    else this.#rows.delete(name);
    this.#newestFirst = undefined;
  }

  search(query: string, limit: number): SearchHit[] {
    const words = wordsOf(query);
    const wanted = words.map((word) => ({ word, shape: shapeOf(word) }));
    const candidates: Summary[] = [];
    for (const row of this.#rows.values()) {
      const mayMatch = wanted.every(({ word, shape }) => mayMisspell(shape, row) || row.text.includes(word));
      if (mayMatch) candidates.push(row.summary);
    }
    return rank(words, candidates, limit);
  }

  dependents(name: PackageName, limit: number): Excerpt<PackageName> {
    const all = [...(this.#dependents.get(name) ?? [])].sort(compareText);
    return { total: all.length, first: all.slice(0, limit) };
  }

  newest(limit: number): Excerpt<Summary> {
    this.#newestFirst ??= Array.from(this.#rows.values(), ({ summary }) => summary).sort(
      (a, b) => (b.releasedAt ?? 0) - (a.releasedAt ?? 0) || compareText(a.name, b.name),
    );
    return { total: this.#rows.size, first: this.#newestFirst.slice(0, limit) };
  }
}
