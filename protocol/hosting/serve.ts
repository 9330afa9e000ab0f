import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';
import type { Problem } from '../problem';

export interface SyncReport {
  readonly upstream: string;
  readonly dest: string;
  readonly dryRun: boolean;
  readonly packagesChecked: number;
  /** Those whose index file was new or had changed. */
  readonly packagesUpdated: readonly string[];
  readonly blobsCopied: number;
  /** 0 in a dry run, which downloads no tarball. */
  readonly bytesCopied: number;
}

export interface Divergence {
  readonly package: string;
  readonly version?: string;
  /** `missing` and `extra` are said of the mirror. `hash` means that it offers other bytes under the same version. */
  readonly kind: 'missing' | 'extra' | 'hash' | 'yank' | 'metadata' | 'malformed';
  readonly detail: string;
}

export interface MirrorAudit {
  readonly upstream: string;
  readonly mirror: string;
  readonly packagesChecked: number;
  readonly divergences: readonly Divergence[];
  /** Present where there are divergences. */
  readonly error?: Problem;
}

const text = v.optional(v.string());
const wholeNumber = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(least, `the least is ${least}`), v.maxValue(most, `the most is ${most}`));

const serverParams = {
  root: v.string(),
  host: v.optional(v.string(), '127.0.0.1'),
  port: v.optional(wholeNumber(0, 65_535), 8057),
  cert: text,
  key: text,
  /** `bearer:TOKEN` or `bearer-file:FILE`. */
  auth: text,
  maxAge: v.optional(wholeNumber(0, 31_536_000), 300),
};

/** What both servers take. */
export type ServerParams = v.InferOutput<v.ObjectSchema<typeof serverParams, undefined>>;

const writeParams = {
  writable: flag,
  publicUrl: text,
  /** `PROVIDER` or `PROVIDER=URL`. */
  issuer: strings,
  /** Signers. */
  admin: strings,
  /** Like `auth`. */
  writeAuth: text,
  allowUnsigned: flag,
  /** In MiB. */
  maxUpload: v.optional(wholeNumber(1, 256), 50),
  writesPerMinute: v.optional(wholeNumber(1, 1_000_000), 10),
};

/** How a registry takes uploads. */
export type WriteParams = v.InferOutput<v.ObjectSchema<typeof writeParams, undefined>>;

export interface Serving {
  readonly url: string;
  /** A folder or a bucket. */
  readonly root: string;
  /** Where a mirror gets the tarballs that it lacks. */
  readonly upstream?: string;
}

export const serveRegistryMethod = defineMethod('registry/serve', {
  ...serverParams,
  /** A folder, or else `blobs` and `database`. */
  root: text,
  database: text,
  blobs: text,
  log: text,
  /** For how many seconds it goes on serving after it has said that it is not ready. */
  drain: v.optional(wholeNumber(0, 3600), 0),
  ...writeParams,
}).returning<Serving>();

export const serveMirrorMethod = defineMethod('mirror/serve', { ...serverParams, upstream: text }).returning<Serving>();

/** Without `upstream`: that of the folder's last sync, else the default registry. */
export const syncMirrorMethod = defineMethod('mirror/sync', {
  dest: v.string(),
  upstream: text,
  since: text,
  bucket: text,
  concurrency: v.optional(wholeNumber(1, 64), 16),
}).returning<SyncReport>();

/** `mirror` is an alternate's name or an address. Without `packages`, a random sample is compared. */
export const auditMirrorMethod = defineMethod('audit/mirror', {
  mirror: v.string(),
  packages: strings,
  samples: v.optional(wholeNumber(1, 1_000_000), 100),
}).returning<MirrorAudit>();
