import { isSwitchedOn } from '../../protocol/environment';
import { ProblemError } from '../../protocol/problem';
import type { Context } from './context';

/** `--offline`, or `MOCHI_OFFLINE` as `soft` or `hard`: the request may not touch the network. */
export function isOffline({ offline, env }: Context): boolean {
  return offline || isSwitchedOn(env.MOCHI_OFFLINE) === true;
}

export function isOfflineMiss(error: unknown): error is ProblemError {
  return error instanceof ProblemError && error.problem.code === 'M057_OFFLINE_E001';
}

/** `MOCHI_OFFLINE=hard` is for sealed machines, where nothing may change where packages come from. */
export function refuseIfHardOffline({ env }: Pick<Context, 'env'>, command: string): void {
  if (env.MOCHI_OFFLINE?.toLowerCase() !== 'hard') return;
  throw new ProblemError({
    code: 'M057_OFFLINE_E003',
    message: `\`${command}\` is refused while \`MOCHI_OFFLINE\` is \`hard\``,
    hint: 'unset `MOCHI_OFFLINE`, or set it to `soft`, which only keeps commands off the network',
  });
}
