import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { errorCode } from './file-errors';
import { type Database, openSqlite, type Statement } from './sqlite';

const flushDelayMs = 250;
const maxRows = 100_000;

/**
 * Plain data that outlives the process, in SQLite. It holds caches alone, so it never fails a request: a damaged
 * file is replaced, and one that cannot be opened or written just means a miss. A row belongs to the build that
 * wrote it, so its shape may change freely.
 */
export class CacheDatabase {
  #connection: Connection | undefined;
  #flushTimer: NodeJS.Timeout | undefined;
  readonly #unwritten = new Map<string, unknown>();

  constructor(
    private readonly path: string,
    private readonly build: string,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** The caller vouches for the type: it is whatever this build stored under that key. */
  get<Value>(key: string): Value | undefined {
    if (this.#unwritten.has(key)) return this.#unwritten.get(key) as Value;
    return this.#attempt(({ select }) => {
      const stored = select.get(this.build, key);
      return stored && (deserialize(stored) as Value);
    });
  }

  /** Written a moment later and in batches, to keep the disk out of a request's time. */
  set(key: string, value: unknown): void {
    this.#unwritten.set(key, value);
    this.#flushTimer ??= setTimeout(() => this.#flush(), flushDelayMs).unref();
  }

  clear(): void {
    this.#unwritten.clear();
    this.#attempt(({ database }) => database.exec('DELETE FROM cache; VACUUM'));
  }

  close(): void {
    this.#flush();
    this.#disconnect();
  }

  #flush(): void {
    clearTimeout(this.#flushTimer);
    this.#flushTimer = undefined;
    if (this.#unwritten.size === 0) return;
    this.#attempt(({ database, insert, dropOldest }) =>
      database.transaction(() => {
        for (const [key, value] of this.#unwritten) insert.run(this.build, key, serialize(value));
        dropOldest.run(maxRows);
      })(),
    );
    this.#unwritten.clear();
  }

  #attempt<Result>(action: (connection: Connection) => Result): Result | undefined {
    try {
      this.#connection ??= connect(this.path);
      return action(this.#connection);
    } catch (error) {
      this.onFault(error);
      if (/^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error) ?? '')) this.#discard();
      return undefined;
    }
  }

  #discard(): void {
    this.#disconnect();
    try {
      for (const suffix of ['', '-wal', '-shm']) rmSync(this.path + suffix, { force: true });
    } catch (error) {
      this.onFault(error);
    }
  }

  #disconnect(): void {
    this.#connection?.database.close();
    this.#connection = undefined;
  }
}

interface Connection {
  readonly database: Database;
  readonly select: Statement<[build: string, key: string], Buffer>;
  readonly insert: Statement<[build: string, key: string, value: Buffer]>;
  readonly dropOldest: Statement<[rowsToKeep: number]>;
}

function connect(path: string): Connection {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Waiting for another process blocks every request, and a miss is cheaper than that.
  const database = openSqlite(path, { timeout: 100 });
  try {
    database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = NORMAL;
      CREATE TABLE IF NOT EXISTS cache (build TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, UNIQUE (build, key));
    `);
    return {
      database,
      select: database.prepare<[string, string], Buffer>('SELECT value FROM cache WHERE build = ? AND key = ?').pluck(),
      insert: database.prepare('INSERT OR REPLACE INTO cache (build, key, value) VALUES (?, ?, ?)'),
      dropOldest: database.prepare('DELETE FROM cache WHERE rowid <= (SELECT max(rowid) FROM cache) - ?'),
    };
  } catch (error) {
    database.close();
    throw error;
  }
}
