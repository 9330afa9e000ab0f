import pLimit from 'p-limit';
import { ProblemError } from '../../protocol/problem';
import type { Task } from '../../protocol/progress';
import { traced } from '../../protocol/trace';
import { idOf, type LockedPackage } from '../core/lockfile/lock';
import { isOfflineMiss } from './offline';

/** Enough to keep a host's 64 requests open while as many packages are unpacked. */
const packagesAtOnce = 128;

/**
 * Works on packages in parallel behind a progress bar. After a failure no more are started, and it returns only when
 * all that were have ended. Packages that are not available offline are gathered, so that one error lists them all.
 */
export async function forEachPackage<Item extends { readonly locked: LockedPackage }>(
  task: Task,
  title: string,
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const failures = new Map<Item, unknown>();
  let [done, isStopped] = [0, false];
  if (items.length > 0) task.report({ kind: 'work', title, done, total: items.length });
  await pLimit(packagesAtOnce).map(items, async (item) => {
    if (isStopped) return;
    try {
      await traced(task, 'store.package', () => work(item), idOf(item.locked));
      task.report({ kind: 'work', title, done: ++done, total: items.length });
    } catch (error) {
      failures.set(item, error);
      isStopped ||= !isOfflineMiss(error);
    }
  });
  task.signal.throwIfAborted();
  const failed = items.filter((item) => failures.has(item));
  const fatal = failed.find((item) => !isOfflineMiss(failures.get(item)));
  if (fatal) throw failures.get(fatal);
  if (failed.length > 0) throw notAvailableOffline(failed.map(({ locked }) => idOf(locked)));
}

function notAvailableOffline(ids: readonly string[]): ProblemError {
  const subject = ids.length === 1 ? '1 package is' : `${ids.length} packages are`;
  return new ProblemError({
    code: 'M057_OFFLINE_E001',
    message: [`${subject} neither vendored nor in the cache, and this command is offline`, ...ids].join('\n'),
    hint: 'run `mochi pkg fetch` or `mochi pkg vendor` once without `--offline`, `--frozen` and `MOCHI_OFFLINE`',
  });
}
