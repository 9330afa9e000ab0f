import { defineMethod, flag, strings } from '../method';
import type { Problem } from '../problem';
import { buildParams } from './link';

export const permissionsMethod = defineMethod('permissions', buildParams).returning<Permissions>();

export const auditCapabilitiesMethod = defineMethod('audit/capabilities', {
  suspicious: flag,
  suspiciousAsError: flag,
  /** A version, or `name@version` for one package. */
  since: strings,
}).returning<CapabilityAudit>();

export interface Permissions {
  /** Of all the packages together, sorted. */
  readonly required: readonly string[];
  /** The flags that give those to a Deno program. */
  readonly denoFlags: readonly string[];
  /** Those that require anything. */
  readonly packages: readonly {
    readonly name: string;
    readonly version: string;
    readonly required: readonly string[];
  }[];
}

export interface CapabilityAudit {
  readonly packages: readonly AuditedPackage[];
  /** Each of these fails the audit. */
  readonly problems: readonly Problem[];
}

export interface AuditedPackage {
  readonly name: string;
  readonly version: string;
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** What its source shows. */
  readonly used: readonly string[];
  /** The releases, among those looked at, that brought in one of `required`. */
  readonly added: readonly { readonly capability: string; readonly version: string; readonly after: string }[];
  /** Looked for only on request. */
  readonly suspicious: readonly { readonly rule: SuspicionRule; readonly message: string }[];
}

export type SuspicionRule = 'high-blast-capability-added-in-minor' | 'build-script-files-added-in-patch';
