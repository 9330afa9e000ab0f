import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCode } from './file-errors';

const temporaryName = /^\.(.+)\.(\d+)-([0-9a-f]{4})[0-9a-f]{4}\.tmp$/;
/** Tells this process from an earlier one with its id, as every run in a container may have. */
const ownTag = randomBytes(2).toString('hex');
let made = 0;

/** A fresh name in the target's folder, since a rename cannot cross file systems. */
export function temporaryBeside(target: string): string {
  const serial = (made++ & 0xffff).toString(16).padStart(4, '0');
  return join(dirname(target), `.${basename(target)}.${process.pid}-${ownTag}${serial}.tmp`);
}

export function isTemporary(name: string): boolean {
  return temporaryName.test(name);
}

/** Removes what killed processes were writing beside the target. */
export function removeLeftovers(target: string): Promise<void> {
  return removeLeftoversIn(dirname(target));
}

/**
 * Removes what killed processes were writing in a folder. `guarded` names the files whose lock the caller holds, so
 * that nobody can still be writing them. It is only tidying, and never fails.
 */
export async function removeLeftoversIn(folder: string, guarded: readonly string[] = []): Promise<void> {
  const leftovers = namesIfReadable(folder).filter((name) => {
    const [, target, pid, tag] = temporaryName.exec(name) ?? [];
    if (target === undefined) return false;
    return guarded.includes(target) || !(Number(pid) === process.pid ? tag === ownTag : isRunning(Number(pid)));
  });
  await Promise.allSettled(leftovers.map((name) => rm(join(folder, name), { recursive: true, force: true })));
}

function namesIfReadable(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process keeps its id until it is reaped, which in a container without an init is never.
    return process.platform !== 'linux' || !/\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}
