// The part of better-sqlite3's interface that the fallback driver offers too. A failure's `code` is SQLite's own name
// for it, such as `SQLITE_BUSY`.

export type OpenDatabase = (path: string, timeoutMs: number) => Database;

export interface Database {
  exec(sql: string): this;
  prepare<Values extends unknown[] = unknown[], Row = unknown>(sql: string): Statement<Values, Row>;
  transaction<Result>(work: () => Result): Transaction<Result>;
  /** Rolls back an open transaction. Closing twice does nothing. */
  close(): void;
}

export interface Statement<Values extends unknown[] = unknown[], Row = unknown> {
  run(...values: Values): { readonly changes: number };
  get(...values: Values): Row | undefined;
  all(...values: Values): Row[];
  /** From now on a row is the value of its first column. */
  pluck(): this;
}

export interface Transaction<Result> {
  (): Result;
  /** Takes the write lock before the work begins. */
  immediate(): Result;
}
