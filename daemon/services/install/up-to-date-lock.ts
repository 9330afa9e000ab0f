import type { Lock } from '../../core/lockfile/lock';
import { at } from '../../core/model/collections';
import type { Context } from '../../project/context';
import { ensureLock } from '../../project/locking/ensure-lock';
import type { Project } from '../../project/project';

/**
 * Works with the lock that the manifests call for. A new one is written only once the work has succeeded, and may
 * itself fail, as after a save meanwhile. So the work makes its changes in a transaction around this call.
 */
export async function withUpToDateLock<Result extends object>(
  context: Context,
  project: Project,
  work: (lock: Lock) => Promise<Result>,
): Promise<Result> {
  const results: Result[] = [];
  await ensureLock(context, project, { beforeWrite: async (lock) => void results.push(await work(lock)) });
  return at(results, 0);
}
