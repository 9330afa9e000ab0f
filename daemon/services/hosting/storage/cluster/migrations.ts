import { ProblemError } from '../../../../../protocol/problem';
import type { Database } from './database';

/**
 * The schema's versions, from 1. One that has been released never changes, and a new one must leave the servers of
 * the release before it working, since they still run while it is applied.
 */
const migrations = [
  `
  -- Every change to an index locks this one row, so revisions and the feed are in the order of their commits.
  CREATE TABLE state (
    is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    revision bigint NOT NULL DEFAULT 0,
    feed_size bigint NOT NULL DEFAULT 0,
    feed_modified_at timestamptz NOT NULL DEFAULT now()
  );
  INSERT INTO state DEFAULT VALUES;

  CREATE TABLE indexes (
    name text COLLATE "C" PRIMARY KEY,
    content bytea NOT NULL,
    modified_at timestamptz NOT NULL,
    revision bigint NOT NULL
  );
  CREATE INDEX ON indexes (revision);

  -- The feed's bytes, in pieces by their offset.
  CREATE TABLE feed (start bigint PRIMARY KEY, content bytea NOT NULL);

  -- A file without content is in the bucket. It gets its row only once it is there.
  CREATE TABLE files (
    path text COLLATE "C" PRIMARY KEY,
    size bigint NOT NULL,
    sha256 text NOT NULL,
    modified_at timestamptz NOT NULL,
    content bytea,
    manifest json
  );
  CREATE INDEX ON files (path) WHERE content IS NOT NULL;

  CREATE TABLE ownership (key text COLLATE "C" PRIMARY KEY, record text NOT NULL);
  CREATE TABLE spent_tokens (id text COLLATE "C" PRIMARY KEY, keep_until bigint NOT NULL);
  CREATE INDEX ON spent_tokens (keep_until);
  `,
  `
  CREATE EXTENSION IF NOT EXISTS pg_trgm;
  CREATE TABLE summaries (
    name text COLLATE "C" PRIMARY KEY,
    base text COLLATE "C" NOT NULL,
    base_length integer NOT NULL,
    letters integer NOT NULL,
    released_at bigint NOT NULL,
    keywords text[] NOT NULL,
    description text NOT NULL,
    search_text text NOT NULL,
    dependencies text[] NOT NULL,
    summary json NOT NULL
  );
  CREATE INDEX ON summaries USING gin (search_text gin_trgm_ops) WITH (fastupdate = off);
  CREATE INDEX ON summaries USING gin (dependencies) WITH (fastupdate = off);
  CREATE INDEX ON summaries (base_length, letters) INCLUDE (name);
  CREATE INDEX ON summaries (released_at DESC, name);
  `,
  'CREATE TABLE tokens (hash text COLLATE "C" PRIMARY KEY, record text NOT NULL, revoked_at bigint)',
];

const patienceMs = 600_000;
const oldestPostgres = 14;

/** Any number of servers may start at once: one applies what is missing, all or nothing, while the others wait. */
export function migrate(database: Database): Promise<void> {
  return database.transaction(async (query) => {
    await query(`SELECT pg_advisory_xact_lock(hashtext('mochi-registry migrations'))`);
    await query('CREATE TABLE IF NOT EXISTS migrations (version integer PRIMARY KEY, at timestamptz DEFAULT now())');
    const [{ applied = 0, postgres = 0 } = {}] = await query<{ applied?: number; postgres?: number }>(
      `SELECT coalesce(max(version), 0) AS applied, current_setting('server_version_num')::integer / 10000 AS postgres
       FROM migrations`,
    );
    if (postgres < oldestPostgres) throw unfit(`is PostgreSQL ${postgres}`, `use ${oldestPostgres} or later`);
    if (applied > migrations.length) {
      throw unfit(`has schema ${applied}, and this mochid knows only ${migrations.length}`, 'upgrade mochid');
    }
    for (const [done, statements] of migrations.entries()) {
      if (done < applied) continue;
      await query(statements).catch((error: Error) => {
        throw unfit(`cannot take schema ${done + 1}: ${error.message}`, 'give the registry a database that it owns');
      });
      await query('INSERT INTO migrations (version) VALUES ($1)', [done + 1]);
    }
  }, patienceMs);
}

function unfit(fault: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_SERVE_E001', message: `the database ${fault}`, hint });
}
