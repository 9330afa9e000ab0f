// SQLite through better-sqlite3, or through a fallback driver where that cannot be loaded. Both come prebuilt.

import type BetterSqlite from 'better-sqlite3';
import { ProblemError } from '../../../protocol/problem';
import type { Database, OpenDatabase } from './sqlite-driver';
import { loadFallbackDriver } from './sqlite-fallback';

export type { Database, Statement } from './sqlite-driver';

/** better-sqlite3 needs this version of Node-API, which came with Node 22.14. It crashes the process on an older one. */
const requiredNodeApi = 10;

let open: OpenDatabase | undefined;

/** `timeout` is how long a statement waits for another process, in milliseconds. */
export function openSqlite(path: string, { timeout = 5000 }: { timeout?: number } = {}): Database {
  open ??= loadDriver();
  return open(path, timeout);
}

function loadDriver(): OpenDatabase {
  const isNodeRecent = Number(process.versions.napi) >= requiredNodeApi;
  let cause: unknown;
  // The fallback's binaries also load with a C library that is too old for those of better-sqlite3.
  for (const load of isNodeRecent ? [loadBetterSqlite, loadFallbackDriver] : [loadFallbackDriver]) {
    try {
      return load();
    } catch (error) {
      cause ??= error;
    }
  }
  throw new ProblemError(
    {
      code: 'M057_PLATFORM_E001',
      message: `mochid has no SQLite binary that loads on ${process.platform}-${process.arch} with Node ${process.versions.node}`,
      hint: `use ${isNodeRecent ? '' : 'Node 22.14 or later on '}Linux, macOS or Windows, on x64 or arm64`,
    },
    { cause },
  );
}

function loadBetterSqlite(): OpenDatabase {
  const Driver = require('better-sqlite3') as typeof BetterSqlite;
  // The binary is loaded with the first database.
  new Driver(':memory:').close();
  return (path, timeout) => new Driver(path, { timeout }) as Database;
}
