import * as v from 'valibot';
import { defineMethod } from '../method';

export interface TransferReport {
  /** A folder or a bucket. */
  readonly from: string;
  readonly to: string;
  readonly dryRun: boolean;
  readonly packages: number;
  /** Those whose index file was new or had changed. */
  readonly packagesCopied: number;
  /** Tarballs, bundles, advisories and the config. */
  readonly filesCopied: number;
  readonly bytesCopied: number;
}

/** Without `database`: `MOCHI_DATABASE_URL`. */
const params = { folder: v.string(), database: v.optional(v.string()), blobs: v.string() };

export const importRegistryMethod = defineMethod('registry/import', params).returning<TransferReport>();

export const exportRegistryMethod = defineMethod('registry/export', params).returning<TransferReport>();
