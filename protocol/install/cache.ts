import * as v from 'valibot';
import { defineMethod, flag } from '../method';

const amount = v.optional(v.pipe(v.number(), v.minValue(0)));

export interface CacheSize {
  readonly home: string;
  readonly store: { readonly packages: number; readonly bytes: number; readonly limitBytes: number };
  readonly index: { readonly bytes: number };
  readonly git: { readonly bytes: number };
  readonly totalBytes: number;
}

export interface CacheSweep {
  /** `name@version`, the least recently used first. */
  readonly removed: readonly string[];
  readonly freedBytes: number;
  readonly kept: number;
  readonly keptBytes: number;
  /** How many were kept only because a running command is using them. */
  readonly inUse: number;
}

export interface CacheVerification {
  readonly checked: number;
  /** What `repair` removed. Without it, damage is an error. */
  readonly removed: readonly string[];
}

export interface BlobAudit {
  readonly packages: readonly AuditedBlob[];
}

export interface AuditedBlob {
  readonly name: string;
  readonly version: string;
  readonly blake3: string;
  /** `absent` is no finding: the package has not been fetched on this machine. */
  readonly status: 'sound' | 'absent' | 'damaged' | 'index-differs';
  readonly fault?: string;
  /** The registry, mirror or vendor folder that the store's copy came from. */
  readonly servedBy?: string;
}

export const cacheSizeMethod = defineMethod('cache/size', {}).returning<CacheSize>();
export const cacheVerifyMethod = defineMethod('cache/verify', { repair: flag }).returning<CacheVerification>();
export const cachePruneMethod = defineMethod('cache/prune', { olderThanSeconds: amount }).returning<CacheSweep>();
export const cacheGcMethod = defineMethod('cache/gc', {
  maxBytes: amount,
  keepRecentSeconds: amount,
}).returning<CacheSweep>();
export const cacheCleanMethod = defineMethod('cache/clean', {}).returning<CacheSweep>();
export const auditBlobsMethod = defineMethod('audit/blobs', {}).returning<BlobAudit>();
