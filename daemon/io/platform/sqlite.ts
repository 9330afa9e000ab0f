import Database from 'better-sqlite3';

export type { Database, Statement } from 'better-sqlite3';

/** `timeout` is how long a statement waits for another process, in milliseconds. */
export function openSqlite(path: string, options: { timeout?: number } = {}): Database.Database {
  // Left to itself, the library searches for its binary, which takes longer than loading it.
  const nativeBinding = require('better-sqlite3/build/Release/better_sqlite3.node');
  return new Database(path, { ...options, nativeBinding });
}
