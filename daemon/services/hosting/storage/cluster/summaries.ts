// The `summaries` table: what search, dependents and the list of new releases are answered from.

import type { SearchHit } from '../../../../../protocol/registries/search';
import { at } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { nameScore, withoutScope } from '../../../../io/registry/similar-names';
import { rank, searchTextOf, shapeOf, wordsOf } from '../search-ranking';
import type { LimitedResults, Summary } from '../storage';
import { type Query, storable } from './database';

export async function replaceSummaries(
  query: Query,
  names: readonly PackageName[],
  summaries: readonly Summary[],
): Promise<void> {
  const rows = summaries.map((summary) => ({
    name: summary.name,
    base: withoutScope(summary.name),
    base_length: shapeOf(summary.name).length,
    letters: shapeOf(summary.name).letters,
    released_at: Math.round(summary.releasedAt ?? 0),
    keywords: summary.keywords.map(storable),
    description: storable(summary.description?.toLowerCase() ?? ''),
    search_text: storable(searchTextOf(summary)),
    dependencies: summary.dependencies,
    summary: JSON.stringify(summary),
  }));
  await query('DELETE FROM summaries WHERE name = ANY ($1)', [names]);
  await query(
    `INSERT INTO summaries
     SELECT name, base, base_length, letters, released_at, keywords, description, search_text, dependencies,
       (summary #>> '{}')::json
     FROM json_populate_recordset(NULL::summaries, $1)`,
    [JSON.stringify(rows)],
  );
}

export async function searchSummaries(query: Query, text: string, limit: number): Promise<SearchHit[]> {
  const words = wordsOf(text);
  const literal = await bestLiteralMatches(query, words.map(storable), limit);
  // With one word, a misspelling scores below any other match.
  const misspelt = words.length === 1 && literal.length === limit ? [] : await misspellings(query, words);
  return rank(words, new Map([...literal, ...misspelt].map((summary) => [summary.name, summary])).values(), limit);
}

export async function dependentsOf(
  query: Query,
  name: PackageName,
  limit: number,
): Promise<LimitedResults<PackageName>> {
  const rows = await query<{ name: PackageName; total: number }>(
    'SELECT name, count(*) OVER () AS total FROM summaries WHERE dependencies @> ARRAY[$1] ORDER BY name LIMIT $2',
    [name, limit],
  );
  return { total: rows[0]?.total ?? 0, first: rows.map((row) => row.name) };
}

export async function newestSummaries(query: Query, limit: number): Promise<LimitedResults<Summary>> {
  const rows = await query<LimitedResults<Summary>>(
    `SELECT (SELECT count(*) FROM summaries) AS total,
       array(SELECT summary FROM summaries ORDER BY released_at DESC, name LIMIT $1) AS first`,
    [limit],
  );
  return at(rows, 0);
}

/** Orders as `searchScore` does, in tenths, so that only the best rows of a common word leave the database. */
async function bestLiteralMatches(query: Query, words: readonly string[], limit: number): Promise<Summary[]> {
  const scores = words.map((_, position) => {
    const word = `$${2 * position + 2}::text`;
    return `CASE WHEN name = ${word} THEN 10 WHEN base = ${word} THEN 9
      WHEN starts_with(name, ${word}) OR starts_with(base, ${word}) THEN 8 WHEN strpos(name, ${word}) > 0 THEN 6
      WHEN ${word} = ANY (keywords) THEN 5 WHEN strpos(description, ${word}) > 0 THEN 4 END`;
  });
  const rows = await query<{ summary: Summary }>(
    `SELECT summary FROM summaries JOIN (
       SELECT name FROM summaries
       WHERE ${words.map((_, position) => `search_text LIKE $${2 * position + 3}`).join(' AND ')}
         AND ${scores.join(' + ')} IS NOT NULL
       ORDER BY ${scores.join(' + ')} DESC, name LIMIT $1
     ) AS best USING (name)`,
    [limit, ...words.flatMap((word) => [word, `%${word.replace(/[\\%_]/g, '\\$&')}%`])],
  );
  return rows.map(({ summary }) => summary);
}

/** The database does what `mayMisspell` does, from an index alone. */
async function misspellings(query: Query, words: readonly string[]): Promise<Summary[]> {
  const names: PackageName[] = [];
  for (const word of new Set(words)) {
    const { length, letters, typosAllowed } = shapeOf(word);
    const alike = await query<{ name: PackageName }>(
      `SELECT name FROM summaries
       WHERE base_length BETWEEN $1 AND $2 AND bit_count((letters # $3::integer)::bit(32)) <= $4`,
      [length - typosAllowed, length + typosAllowed, letters, 2 * typosAllowed],
    );
    for (const { name } of alike) if (nameScore(name, word) > 0) names.push(name);
  }
  if (names.length === 0) return [];
  const rows = await query<{ summary: Summary }>('SELECT summary FROM summaries WHERE name = ANY ($1)', [names]);
  return rows.map(({ summary }) => summary);
}
