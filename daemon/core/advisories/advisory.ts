// Security advisories, apart from any format. This folder reads them and says which versions they affect; it knows no
// disk, network or clock.

import { type Severity, severities } from '../../../protocol/audit/severity';
import { type Range, withinBounds } from '../model/range';
import type { Version } from '../model/version';

/** Plain data, so caches can hold it as it is. All its text is someone else's, and must stay text where it is shown. */
export interface Advisory {
  /** Safe as a file name. */
  readonly id: string;
  /** Other ids of the same fault, such as a CVE's. */
  readonly aliases: readonly string[];
  readonly title?: string;
  readonly description?: string;
  readonly severity: Severity;
  readonly cvssScore?: number;
  /** Only `http:` and `https:` URLs. */
  readonly references: readonly string[];
  /** Milliseconds since the epoch, from which on it no longer counts. */
  readonly withdrawnAt?: number;
  /** The affected versions get no more fixes. */
  readonly isEndOfLife: boolean;
  readonly affected: readonly Affected[];
}

export interface Affected {
  readonly package: string;
  /** A version is affected if it is within the bounds of any, be it a pre-release or not. */
  readonly ranges: readonly Range[];
  /** The ranges that have the fix, to be shown. They are already taken out of `ranges`. */
  readonly patched: readonly string[];
  /** Where the fault is, such as `parse` or `Point.norm`. Empty means anywhere in the package. */
  readonly functions: readonly string[];
  /** Git tags and commits that it names, which cannot be compared with a version. */
  readonly unreadable?: readonly string[];
}

export function isAdvisoryId(text: string): boolean {
  return /^\w[\w.-]{0,127}$/.test(text);
}

export function affects({ affected }: Advisory, name: string, version: Version): boolean {
  return affected.some((each) => covers(each, name, version));
}

/** Nothing if any entry that covers the version blames the whole package. */
export function affectedFunctions({ affected }: Advisory, name: string, version: Version): string[] | undefined {
  const entries = affected.filter((each) => covers(each, name, version));
  if (entries.some(({ functions }) => functions.length === 0)) return undefined;
  return [...new Set(entries.flatMap(({ functions }) => functions))];
}

function covers(entry: Affected, name: string, version: Version): boolean {
  return entry.package === name && entry.ranges.some((range) => withinBounds(range, version));
}

export function isWithdrawn({ withdrawnAt }: Advisory, now: number): boolean {
  return withdrawnAt !== undefined && withdrawnAt <= now;
}

/** An end-of-life notice that claims no harm is none. */
export function isVulnerability({ isEndOfLife, severity }: Advisory): boolean {
  return !isEndOfLife || (severity !== 'info' && severity !== 'unknown');
}

export function patchedRanges({ affected }: Advisory, name: string): string[] {
  return affected.flatMap((each) => (each.package === name ? each.patched : []));
}

/** The gravest has the highest. `unknown` goes between `medium` and `high`. */
export function rankOf(severity: Severity): number {
  return severity === 'unknown' ? severities.indexOf('high') - 0.5 : severities.indexOf(severity);
}

export const maxAdvisoryBytes = 1 << 20;
