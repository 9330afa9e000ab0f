import type { Warning } from '../../protocol/problem';
import { idOf, type LockedPackage } from '../core/lockfile/lock';

/** Locking and fetching say the same, so that a command which does both says it once. */
export function yankWarning(locked: LockedPackage, reason?: string): Warning {
  return {
    message: `\`${idOf(locked)}\` is yanked${reason ? `: ${JSON.stringify(reason)}` : ''}`,
    hint: `move off it with \`mochi pkg update ${locked.name}\``,
  };
}
