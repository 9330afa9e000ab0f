import * as v from 'valibot';
import { defineMethod } from '../method';

/** What a release's own tarball says of it. An index file holds none of this. */
export interface About {
  readonly description?: string;
  readonly authors: readonly string[];
  readonly keywords: readonly string[];
  readonly repository?: string;
  readonly homepage?: string;
  readonly readme?: string;
}

export interface PackageInfo extends About {
  readonly name: string;
  readonly version: string;
  readonly registry: string;
  /** What a new dependency without a range would get. */
  readonly latest?: string;
  readonly license?: string;
  readonly mochi?: string;
  readonly releasedAt?: string;
  readonly yanked: boolean;
  readonly yankReason?: string;
  readonly yankedBy?: string;
  readonly deprecation?: { readonly message: string; readonly successor?: string };
  readonly publishedBy?: string;
  readonly unsupported?: string;
  readonly signer?: string;
  readonly blake3: string;
  readonly sha256: string;
  /** Absent means all. */
  readonly targets?: readonly string[];
  readonly capabilities: readonly string[];
  readonly optionalCapabilities: readonly string[];
  readonly features: Readonly<Record<string, readonly string[]>>;
  readonly dependencies: readonly DependencyInfo[];
  /** Newest first. */
  readonly versions: readonly { readonly version: string; readonly yanked: boolean; readonly releasedAt?: string }[];
}

export interface DependencyInfo {
  readonly name: string;
  readonly range: string;
  readonly kind: string;
  readonly optional: boolean;
  readonly features: readonly string[];
  /** The targets or platforms that it is limited to. */
  readonly only?: readonly string[];
}

export interface SearchHit {
  readonly name: string;
  readonly version: string;
  readonly description?: string;
  /** The alternate that has it. Absent for the default registry. */
  readonly registry?: string;
  /** From 0 to 1. */
  readonly score: number;
}

export const mostSearchHits = 100;

/** `package` is `name`, `name@version` or `name@range`; `from` names an alternate registry. */
export const infoMethod = defineMethod('info', {
  package: v.string(),
  from: v.optional(v.string()),
}).returning<PackageInfo>();

export const searchMethod = defineMethod('search', {
  query: v.string(),
  from: v.optional(v.string()),
  limit: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(mostSearchHits)), 20),
}).returning<{ readonly packages: readonly SearchHit[] }>();
