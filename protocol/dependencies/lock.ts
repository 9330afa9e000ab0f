import * as v from 'valibot';
import type { Impact } from '../api/impact';
import { defineMethod, flag, strings } from '../method';
import type { Fix } from '../problem';

/** `true` for every package, or some names. */
export const consent = v.optional(v.union([v.boolean(), v.array(v.string())]), false);

/** What every method that writes the lock takes. */
const lockParams = {
  acceptCapabilities: consent,
  acceptSigners: consent,
  acceptHashes: consent,
  acceptSources: consent,
  resolution: v.optional(v.picklist(['highest', 'lowest', 'lowest-direct'])),
  /** A date, an RFC 3339 time, or `none`. */
  excludeNewer: v.optional(v.string()),
  /** The fix option to apply if there is a conflict, counted from 1. */
  fix: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1, 'fix options are counted from 1'))),
  brief: flag,
};

/** Which table of which manifest an edit is about. */
const tableParams = {
  dev: flag,
  build: flag,
  /** A target or a platform. */
  target: v.optional(v.string()),
  /** By default, the member that holds `cwd`. */
  member: v.optional(v.string()),
};

const packages = v.pipe(v.array(v.string()), v.minLength(1, 'name at least one package'));

export const resolveMethod = defineMethod('resolve', {
  ...lockParams,
  write: v.optional(v.boolean(), true),
  check: flag,
  refresh: flag,
  strictSigstore: flag,
}).returning<LockResult>();

export const addMethod = defineMethod('add', {
  ...lockParams,
  ...tableParams,
  /** Each `name`, `name@range`, a path or a git address. With `path` or `git`, none means the package that is there. */
  packages: strings,
  features: strings,
  noDefaultFeatures: flag,
  optional: flag,
  /** Write `=version` in place of a caret range. */
  exact: flag,
  /** The name to import it by. */
  rename: v.optional(v.string()),
  capabilities: v.optional(v.array(v.string())),
  path: v.optional(v.string()),
  git: v.optional(v.string()),
  branch: v.optional(v.string()),
  tag: v.optional(v.string()),
  rev: v.optional(v.string()),
  /** The name of an alternate registry. */
  from: v.optional(v.string()),
}).returning<EditResult>();

export const removeMethod = defineMethod('remove', { ...lockParams, ...tableParams, packages }).returning<EditResult>();

/** Each package is `name` or `name@version`. With none, every pin is dropped. */
export const updateMethod = defineMethod('update', {
  ...lockParams,
  packages: strings,
  precise: v.optional(v.string()),
}).returning<LockResult>();

export const upgradeMethod = defineMethod('upgrade', { ...lockParams, packages: strings }).returning<UpgradeResult>();

export interface LockResult {
  /** The lock's path. */
  readonly lock: string;
  /** Whether the lock on disk was missing or differed. */
  readonly changed: boolean;
  readonly written: boolean;
  /** Whether it had merge-conflict markers. */
  readonly mended: boolean;
  readonly packages: readonly { readonly name: string; readonly version: string; readonly source: string }[];
  readonly changes: readonly Change[];
  /** The packages that the members' manifests name. */
  readonly direct: readonly string[];
  readonly acceptedCapabilities: readonly {
    readonly name: string;
    readonly version: string;
    readonly capabilities: readonly string[];
  }[];
  /** The fix option that was applied. */
  readonly fix?: Fix;
  /** A unified diff of the manifests, if any was edited. */
  readonly manifestDiff?: string;
}

/** Without `from` it was added, and without `to` removed. */
export interface Change {
  readonly name: string;
  readonly from?: string;
  readonly to?: string;
  /** Why it moved, if nobody asked it to. */
  readonly reason?: string;
}

export interface EditResult extends LockResult {
  readonly edits: readonly ManifestEdit[];
}

export interface UpgradeResult extends EditResult {
  /** Of each package that moved. */
  readonly impact: readonly (Change & Impact)[];
}

/** `from` and `to` are ranges, or a word for the source such as `path ../util`. */
export interface ManifestEdit extends Change {
  readonly manifest: string;
  /** Such as `dev-dependencies`. */
  readonly table: string;
}
