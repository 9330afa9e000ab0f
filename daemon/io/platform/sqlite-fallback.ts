// @photostructure/sqlite, which has the interface of `node:sqlite`, made to behave like better-sqlite3.

import type * as Driver from '@photostructure/sqlite';
import type { Database, OpenDatabase, Statement, Transaction } from './sqlite-driver';

export function loadFallbackDriver(): OpenDatabase {
  const { DatabaseSync, enhance } = require('@photostructure/sqlite') as typeof Driver;
  return (path, timeout) => new FallbackDatabase(withSqliteCodes(() => enhance(new DatabaseSync(path, { timeout }))));
}

class FallbackDatabase implements Database {
  #hasStatements = false;

  constructor(private readonly database: Driver.EnhancedDatabaseSync<Driver.DatabaseSyncInstance>) {}

  exec(sql: string): this {
    withSqliteCodes(() => this.database.exec(sql));
    return this;
  }

  prepare<Values extends unknown[], Row>(sql: string): Statement<Values, Row> {
    this.#hasStatements = true;
    return new FallbackStatement(withSqliteCodes(() => this.database.prepare(sql)));
  }

  transaction<Result>(work: () => Result): Transaction<Result> {
    const { deferred, immediate } = this.database.transaction(work);
    return Object.assign(() => withSqliteCodes(deferred), { immediate: () => withSqliteCodes(immediate) });
  }

  close(): void {
    if (!this.database.isOpen) return;
    if (this.#hasStatements) this.#finishWrites();
    this.database.close();
  }

  /** The driver keeps a connection until its statements are collected, so this does now what closing it would do. */
  #finishWrites(): void {
    try {
      if (this.database.isTransaction) this.database.exec('ROLLBACK');
      this.database.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // A damaged or busy file is closed all the same, and the next connection recovers its log.
    }
  }
}

class FallbackStatement<Values extends unknown[], Row> implements Statement<Values, Row> {
  #isPlucked = false;

  constructor(private readonly statement: Driver.StatementSyncInstance) {}

  run(...values: Values): { changes: number } {
    return { changes: Number(withSqliteCodes(() => this.statement.run(...values)).changes) };
  }

  get(...values: Values): Row | undefined {
    const columns = withSqliteCodes<object | undefined>(() => this.statement.get(...values));
    return columns && this.#rowOf(columns);
  }

  all(...values: Values): Row[] {
    return withSqliteCodes<object[]>(() => this.statement.all(...values)).map((columns) => this.#rowOf(columns));
  }

  pluck(): this {
    this.#isPlucked = true;
    return this;
  }

  #rowOf(columns: object): Row {
    const entries = Object.entries(columns).map(([name, value]: [string, unknown]) => [
      name,
      value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : value,
    ]);
    return (this.#isPlucked ? entries[0]?.[1] : Object.fromEntries(entries)) as Row;
  }
}

/** The driver names only the primary result code, so an extended one is told apart by its number: `SQLITE_READONLY_6`. */
function withSqliteCodes<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof Error && 'sqliteCodeName' in error && 'errcode' in error)) throw error;
    const detail = Number(error.errcode) >> 8;
    throw Object.assign(error, { code: detail ? `${error.sqliteCodeName}_${detail}` : error.sqliteCodeName });
  }
}
