import { ProblemError } from '../../../protocol/problem';
import type { Context } from '../context';

/** `MOCHI_OFFLINE=hard` is for sealed machines, where nothing may change where packages come from. */
export function refuseIfHardOffline({ env }: Pick<Context, 'env'>, command: string): void {
  if (env.MOCHI_OFFLINE?.toLowerCase() !== 'hard') return;
  throw new ProblemError({
    code: 'M057_OFFLINE_E003',
    message: `\`${command}\` is refused while \`MOCHI_OFFLINE\` is \`hard\``,
    hint: 'unset `MOCHI_OFFLINE`, or set it to `soft`, which only keeps commands off the network',
  });
}
