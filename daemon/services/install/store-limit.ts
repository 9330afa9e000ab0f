import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type { Lock } from '../../core/lockfile/lock';
import { readUserConfig } from '../../io/platform/user-config';
import { collectGarbage } from '../../io/store/garbage-collect';
import { listEntries, totalBytes } from '../../io/store/list-entries';
import type { Store } from '../../io/store/store';
import type { Context } from '../../project/context';

export function storeLimitBytes({ env, cwd }: Context): number {
  return Math.floor(readUserConfig(env, cwd).cache['limit-gb'] * 1024 ** 3);
}

/** Call it after using the store. The command's own work is done by then, so a failure here is only a warning. */
export async function keepStoreWithinLimit(context: Context, { grownHome }: Store, lock: Lock): Promise<void> {
  if (grownHome === undefined) return;
  const { signal } = context;
  try {
    const maxBytes = storeLimitBytes(context);
    if (totalBytes(await listEntries(signal, grownHome)) <= maxBytes) return;
    const spared = lock.packages.flatMap(({ digests }) => digests?.blake3 ?? []);
    await collectGarbage(signal, grownHome, { maxBytes, spared });
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    warn(context, { message: `cannot keep the store within its limit: ${error.message}`, hint: error.problem.hint });
  }
}
