import { chmodSync, copyFileSync, existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { absolutePath } from '../../core/model/path';
import { errorCode } from './file-errors';
import { type Database, openSqlite, type Statement } from './sqlite';
import { writableHome } from './writable-home';

const flushDelayMs = 250;
const maxRows = 100_000;
/** A spoilt header can also read as an unknown format or one that may not be written, and a spoilt schema as a bad query. */
const damage = /^SQLITE_(CORRUPT|NOTADB|ERROR$|READONLY$)/;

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
    private path: string,
    private readonly build: string,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** The caller vouches for the type: it is whatever this build stored under that key. */
  get<Value>(key: string): Value | undefined {
    if (this.#unwritten.has(key)) return this.#unwritten.get(key) as Value;
    return this.#attempt(({ select }) => {
      const stored = select.get(this.build, key);
      return stored && (verifyChecksum(key, stored) as Value);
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
        for (const [key, value] of this.#unwritten) insert.run(this.build, key, withChecksum(key, value));
        dropOldest.run(maxRows);
      })(),
    );
    this.#unwritten.clear();
  }

  #attempt<Result>(action: (connection: Connection) => Result): Result | undefined {
    try {
      if (!this.#connection) this.path = writableCopyOf(this.path);
      this.#connection ??= connect(this.path);
      return action(this.#connection);
    } catch (error) {
      this.onFault(error);
      if (damage.test(errorCode(error) ?? '')) this.#discard();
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

/** SQLite checks its own structure and not what rows hold, where a changed byte would become a wrong answer. */
function withChecksum(key: string, value: unknown): Buffer {
  const bytes = serialize(value);
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(bytes, crc32(key)));
  return Buffer.concat([checksum, bytes]);
}

function verifyChecksum(key: string, stored: Buffer): unknown {
  const bytes = stored.subarray(4);
  if (stored.readUInt32LE() === crc32(bytes, crc32(key))) return deserialize(bytes);
  throw Object.assign(new Error('a row does not match its checksum'), { code: 'SQLITE_CORRUPT' });
}

interface Connection {
  readonly database: Database;
  readonly select: Statement<[build: string, key: string], Buffer>;
  readonly insert: Statement<[build: string, key: string, value: Buffer]>;
  readonly dropOldest: Statement<[rowsToKeep: number]>;
}

/** SQLite cannot even read this file without writing beside it, so in a read-only home a copy is used. */
function writableCopyOf(path: string): string {
  const home = absolutePath(dirname(path));
  const writable = writableHome(home, '.', basename(path));
  if (writable === home) return path;
  const modified = existsSync(path) ? statSync(path).mtimeMs : 0;
  const copy = join(writable, `${Math.round(modified)}-${basename(path)}`);
  for (const suffix of existsSync(copy) ? [] : ['-wal', '']) {
    try {
      copyFileSync(path + suffix, copy + suffix);
      chmodSync(copy + suffix, 0o600);
    } catch {
      // There is none, or it is closed to this user, and the cache starts empty.
    }
  }
  return copy;
}

function connect(path: string): Connection {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Waiting for another process blocks every request, and a miss is cheaper than that.
  const database = openSqlite(path, { timeout: 100 });
  try {
    // It holds what private registries have answered. SQLite gives its other files the same mode.
    chmodSync(path, 0o600);
    database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = NORMAL;
      PRAGMA cache_size = -256; -- KiB. Callers keep what they read, so a second copy would only take memory.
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
