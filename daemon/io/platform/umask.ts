// A process has one umask, and the daemon serves callers who each have their own. So whatever makes a file or a folder
// asks here for its mode.

import { AsyncLocalStorage } from 'node:async_hooks';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

// Reading the umask clears it for an instant, so it is read once, before any other thread makes a file.
if (isMainThread) setEnvironmentData('umask', process.umask());
const ownUmask = Number(getEnvironmentData('umask'));
const current = new AsyncLocalStorage<number>();

/** Runs work, and all that it starts, with a caller's umask. */
export function withUmask<Result>(umask: number | undefined, work: () => Result): Result {
  const wanted = (umask ?? ownUmask) & 0o777;
  // The storage slows every promise once it is in use, and most daemons only ever see their own umask.
  return wanted === callerUmask() ? work() : current.run(wanted, work);
}

export function callerUmask(): number {
  return current.getStore() ?? ownUmask;
}

/** What the caller would get by asking for this mode. */
export function masked(mode: number): number {
  return mode & ~callerUmask();
}

/** Whether this process's umask takes bits from a new file of this mode, so that a `chmod` has to follow. */
export function needsChmod(mode: number): boolean {
  return (mode & ownUmask) !== 0;
}
