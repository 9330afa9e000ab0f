import type { Impact } from '../api/impact';
import { defineMethod, flag, strings } from '../method';

export const outdatedMethod = defineMethod('outdated', {
  packages: strings,
  direct: flag,
  noDev: flag,
  impact: flag,
}).returning<OutdatedResult>();

export interface OutdatedResult {
  readonly packages: readonly OutdatedPackage[];
}

/** What has to change for a package to move: only the lock, a manifest of the workspace, or someone else's package. */
export type HeldBy = 'lock' | 'manifest' | 'dependencies';

/** It has the `Impact` of its newest release where that was asked for. */
export interface OutdatedPackage extends Impact {
  readonly name: string;
  readonly direct: boolean;
  readonly current: string;
  /** After `update`. Absent if the package would then be gone. */
  readonly allowed?: string;
  /** After `upgrade`. Absent if the package would then be gone. */
  readonly reachable?: string;
  readonly newest: string;
  readonly heldBy: HeldBy;
  /** At the root: where the package in its way is held back itself, this is what holds that one. */
  readonly blocker: string;
}
