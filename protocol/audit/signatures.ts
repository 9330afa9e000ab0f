import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import type { Problem } from '../problem';

export interface SignatureAudit {
  /** Every locked registry package. */
  readonly packages: readonly CheckedPackage[];
  /** Present where one has failed. */
  readonly error?: Problem;
}

export interface CheckedPackage {
  readonly id: string;
  /** `proven`: the bundle's proof of inclusion holds, but its log answers no look-ups. */
  readonly status: 'verified' | 'proven' | 'unsigned' | 'failed';
  readonly signer?: string;
  readonly logIndex?: string;
  readonly problem?: Problem;
}

export const auditSignaturesMethod = defineMethod('audit/signatures', {
  strictSigstore: flag,
}).returning<SignatureAudit>();

export const auditTransparencyMethod = defineMethod('audit/transparency', {
  strictSigstore: flag,
}).returning<SignatureAudit>();

export interface Authority {
  readonly kind: 'fulcio' | 'rekor' | 'ctlog' | 'timestamp';
  readonly url: string;
  readonly logId?: string;
  readonly from?: string;
  readonly until?: string;
  readonly isCurrent: boolean;
}

export interface RootsAudit {
  /** A file, or `built-in`. */
  readonly source: string;
  /** Absent where no TUF repository was asked. */
  readonly update?: { readonly from: string; readonly changed: boolean };
  readonly authorities: readonly Authority[];
}

export const auditRootsMethod = defineMethod('audit/roots', {
  tufUrl: v.optional(v.string()),
  tufRoot: v.optional(v.string()),
}).returning<RootsAudit>();
