import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import type { Fix } from '../problem';
import type { Change } from './lock';
import type { HeldBy } from './outdated';

/** `package` is `name` or `name@version`. Without `all`, only the shortest few chains are given. */
export const whyMethod = defineMethod('why', { package: v.string(), all: flag }).returning<WhyResult>();

export const whyCapabilityMethod = defineMethod('why-capability', {
  capability: v.string(),
}).returning<WhyCapabilityResult>();

/** `package` is `name`, for its newest release, or `name@version`. */
export const whyNotMethod = defineMethod('why-not', { package: v.string() }).returning<WhyNotResult>();

export interface WhyResult {
  readonly package: string;
  readonly members: readonly string[];
  /** The range in `[workspace.overrides]` that replaces every requirement on it. */
  readonly override?: string;
  /** Every name whose requirements an override replaces. */
  readonly overridden: readonly string[];
  readonly versions: readonly Presence[];
}

export interface WhyCapabilityResult {
  readonly capability: string;
  readonly members: readonly string[];
  readonly packages: readonly Presence[];
}

export interface Presence {
  readonly name: string;
  readonly version: string;
  readonly source: string;
  /** How many packages depend on it directly. */
  readonly dependents: number;
  /** Each runs from a direct dependent up to a member. */
  readonly chains: readonly (readonly ChainLink[])[];
}

export interface ChainLink {
  readonly name: string;
  readonly version: string;
  readonly dependsOn: string;
  /** Absent where the registry cannot be reached. */
  readonly range?: string;
  readonly kind: 'normal' | 'build' | 'dev';
  readonly only?: readonly string[];
  readonly when?: readonly string[];
}

export interface WhyNotResult {
  readonly package: string;
  readonly current: string;
  readonly wanted: string;
  /** `held-by-lock` means that `update` would get there. */
  readonly verdict: 'current' | 'held-by-lock' | 'blocked';
  /** The same as in `outdated`. Absent where the package is at that version already. */
  readonly heldBy?: HeldBy;
  /** What `upgrade` would move it to. */
  readonly reachable?: string;
  /** What stands in its way at the root. The first is what `outdated` names. */
  readonly causes: readonly string[];
  /** The requirements that lead from the package to those causes. */
  readonly chain: readonly string[];
  /** What directly stands in its way among the versions chosen now. */
  readonly blockers: readonly string[];
  /** The requirements in the workspace's own manifests that are in the way too, and that the causes do not name. */
  readonly ownRequirements: readonly string[];
  /** What that update would change. */
  readonly changes: readonly Change[];
  /** The proof that no update gets there. */
  readonly explanation?: string;
  readonly fixes: readonly Fix[];
}
