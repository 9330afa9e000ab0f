import * as v from 'valibot';
import type { CallStep } from '../api/api';
import { type Change, consent, type LockResult } from '../dependencies/lock';
import type { ChainLink } from '../dependencies/why';
import { defineMethod, flag, strings } from '../method';
import type { Fix, Location } from '../problem';
import type { Severity } from './severity';

/** `failOn` holds the least severity that fails or `none`, and any of `eol`, `yanked` and `deprecated`. */
export const auditMethod = defineMethod('audit', {
  failOn: strings,
  ignore: strings,
  noDev: flag,
  refresh: flag,
  sarif: flag,
  calledOnly: flag,
  sarifIgnored: flag,
  /** With more hits than this, no finding has `chains`, which can be as long as the graph is deep. */
  mostHitsWithChains: v.optional(v.number()),
}).returning<AuditResult>();

/** `only` holds advisory ids or package names. With none, every hit is tried. */
export const auditFixMethod = defineMethod('audit/fix', {
  only: strings,
  ignore: strings,
  apply: flag,
  acceptCapabilities: consent,
  acceptSigners: consent,
}).returning<AuditFixResult>();

/** Its keys are in snake case, as in the reports of other auditing tools. */
export interface AuditResult {
  readonly tool: 'mochi-audit';
  readonly version: string;
  readonly lockfile: string;
  /** When the oldest of the feeds was last known to be current. `null` where no package is from a registry. */
  readonly feed_refreshed: string | null;
  readonly feeds: readonly AuditedFeed[];
  /** How many packages are from a registry, and so were audited. */
  readonly audited: number;
  /** Git and path packages, as `name@version`. */
  readonly unaudited: readonly string[];
  /** The gravest first. */
  readonly hits: readonly AuditHit[];
  readonly ignored: readonly (AuditHit & { readonly reason: string | null })[];
  readonly yanked: readonly AuditNotice[];
  readonly deprecated: readonly AuditNotice[];
  readonly eol: readonly AuditNotice[];
  readonly exit_code: 0 | 1;
  /** The same findings as a SARIF 2.1.0 log, where it was asked for. */
  readonly sarif?: object;
}

export interface AuditedFeed {
  readonly source: string;
  readonly refreshed: string;
  readonly cached: boolean;
  readonly advisories: number;
}

export interface AuditFinding {
  readonly package: string;
  readonly version: string;
  /** Whether it fails the audit. */
  readonly fails: boolean;
  /** How many packages depend on it directly. */
  readonly dependents: number;
  /** The shortest few, each from a direct dependent up to a member. */
  readonly chains: readonly (readonly ChainLink[])[];
  /** The manifest line that starts the shortest chain. */
  readonly location?: Location;
}

export interface AuditHit extends AuditFinding {
  readonly advisory_id: string;
  readonly aliases: readonly string[];
  readonly title: string | null;
  readonly description: string | null;
  readonly severity: Severity;
  readonly cvss_score: number | null;
  readonly patched_versions: readonly string[];
  readonly references: readonly string[];
  /** The rest is present only where the advisory names functions. */
  readonly functions?: readonly string[];
  /** Whether the project's own code can lead to one of them. `null` where that cannot be known. */
  readonly called?: boolean | null;
  readonly call_path?: readonly CallStep[];
  readonly why_unknown?: string;
}

export interface AuditNotice extends AuditFinding {
  readonly reason: string | null;
  readonly advisory_id?: string;
  /** What its owners say to use in place of a deprecated package. */
  readonly successor?: string;
  /** The next step. */
  readonly hint?: string;
}

export interface AuditFixResult {
  readonly fixed: readonly FixedHits[];
  readonly blocked: readonly BlockedHits[];
  /** All that the fixes together change in the lock. */
  readonly changes: readonly Change[];
  readonly manifestDiff?: string;
  readonly acceptedCapabilities: LockResult['acceptedCapabilities'];
  readonly applied: boolean;
}

/** Some advisories about one locked package. */
export interface PackageHits {
  readonly package: string;
  readonly version: string;
  readonly advisories: readonly string[];
}

export interface FixedHits extends PackageHits {
  /** Absent where the package leaves the tree. */
  readonly to?: string;
}

export interface BlockedHits extends PackageHits {
  /** The proof that no newer version clears them. */
  readonly explanation: string;
  /** Changes that would, but which loosen a rule of the project and so are never applied. */
  readonly options: readonly Fix[];
  readonly hint: string;
}
