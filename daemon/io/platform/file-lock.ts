import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, fileProblem } from './file-errors';
import { type Database, openSqlite } from './sqlite';

export interface FileLock {
  release(): void;
}

/**
 * Takes an exclusive lock that the system drops when its process dies, or finds it taken. Node has no `flock`, but
 * an open SQLite transaction holds just such a lock on Linux, macOS and Windows, also between two holders in one
 * process. Nothing else may open the file: on POSIX, closing any descriptor of it drops the lock.
 */
export function tryLock(path: string): FileLock | undefined {
  let database: Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const opened = openSqlite(path, { timeout: 0 });
    database = opened;
    opened.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return { release: () => void opened.close() };
  } catch (error) {
    database?.close();
    const code = errorCode(error);
    if (code === 'SQLITE_BUSY') return undefined;
    throw fileProblem(
      code?.startsWith('SQLITE_') ? Object.assign(error as Error, { syscall: 'lock' }) : error,
      'write',
      path,
    );
  }
}

/** Waits for the lock. `onWait` is called once, if the wait grows long enough to notice. */
export async function acquireLock(path: string, signal: AbortSignal, onWait?: () => void): Promise<FileLock> {
  for (let attempt = 1; ; attempt++) {
    signal.throwIfAborted();
    const lock = tryLock(path);
    if (lock) return lock;
    if (attempt === 25) onWait?.();
    await sleep(Math.min(attempt * 2, 50), undefined, { signal });
  }
}
