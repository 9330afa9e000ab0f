import { isSwitchedOn } from '../../protocol/environment';
import type { Context } from './context';

/** `--offline`, or `MOCHI_OFFLINE` as `soft` or `hard`: the request may not touch the network. */
export function isOffline({ offline, env }: Context): boolean {
  return offline || isSwitchedOn(env.MOCHI_OFFLINE) === true;
}
