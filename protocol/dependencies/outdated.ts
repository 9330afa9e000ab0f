import { defineMethod, flag } from '../method';

export const outdatedMethod = defineMethod('outdated', { direct: flag }).returning<OutdatedResult>();

export interface OutdatedResult {
  readonly packages: readonly OutdatedPackage[];
}

export interface OutdatedPackage {
  readonly name: string;
  readonly direct: boolean;
  readonly current: string;
  /** After `update`. Absent if the package would then be gone. */
  readonly allowed?: string;
  /** If the manifests' ranges had no upper bounds. Absent if the package would then be gone. */
  readonly reachable?: string;
  readonly newest: string;
  readonly heldBy: 'lock' | 'manifest' | 'dependencies';
  readonly blocker: string;
}
