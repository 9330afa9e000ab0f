import type { SearchHit } from '../../../../../protocol/registries/search';
import { compareText, getOrAdd } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { rank, searchTextOf, wordsOf } from '../search-ranking';
import type { LimitedResults, Summary } from '../storage';
import { SearchFilter } from './search-filter';

/** The summaries of a registry's packages, in memory. */
export class SummaryTable {
  /** A package keeps its row, which is empty while it has no usable release. */
  readonly #rowOf = new Map<PackageName, number>();
  readonly #rows: (Summary | undefined)[] = [];
  readonly #filter = new SearchFilter();
  readonly #dependents = new Map<PackageName, Set<PackageName>>();
  #newestFirst: Summary[] | undefined;

  set(name: PackageName, summary: Summary | undefined): void {
    const row = getOrAdd(this.#rowOf, name, () => this.#rows.length);
    for (const used of this.#rows[row]?.dependencies ?? []) this.#dependents.get(used)?.delete(name);
    for (const used of summary?.dependencies ?? []) getOrAdd(this.#dependents, used, () => new Set()).add(name);
    this.#rows[row] = summary;
    if (summary) this.#filter.set(row, name, searchTextOf(summary));
    this.#newestFirst = undefined;
  }

  search(query: string, limit: number): SearchHit[] {
    const words = wordsOf(query);
    const candidates = this.#filter.rowsFor(words).map((row) => this.#rows[row]);
    return rank(
      words,
      candidates.filter((summary) => summary !== undefined),
      limit,
    );
  }

  dependents(name: PackageName, limit: number): LimitedResults<PackageName> {
    const all = [...(this.#dependents.get(name) ?? [])].sort(compareText);
    return { total: all.length, first: all.slice(0, limit) };
  }

  newest(limit: number): LimitedResults<Summary> {
    this.#newestFirst ??= this.#rows
      .filter((summary) => summary !== undefined)
      .sort((a, b) => (b.releasedAt ?? 0) - (a.releasedAt ?? 0) || compareText(a.name, b.name));
    return { total: this.#newestFirst.length, first: this.#newestFirst.slice(0, limit) };
  }
}
