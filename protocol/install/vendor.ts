import * as v from 'valibot';
import { defineMethod } from '../method';

export interface VendorContents {
  readonly directory: string;
  /** Each `name@version`. */
  readonly packages: readonly string[];
}

export interface VendorResult extends VendorContents {
  /** Those that were missing or changed. */
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

export const vendorMethod = defineMethod('vendor', {
  /** From `cwd`. By default the folder that the manifest names, else `vendor`. */
  directory: v.optional(v.pipe(v.string(), v.nonEmpty('it is empty'))),
}).returning<VendorResult>();

export const vendorVerifyMethod = defineMethod('vendor/verify', {}).returning<VendorContents>();
