import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import type { PackResult } from '../pack/pack';

export interface PublishResult {
  /** In the order in which they were published. */
  readonly packages: readonly PublishedPackage[];
}

export interface PublishedPackage extends Omit<PackResult, 'leftOut'> {
  /** `unchanged`: the registry had these very bytes. `packed` is for `noUpload`, and `planned` for a dry run. */
  readonly outcome: 'published' | 'unchanged' | 'packed' | 'planned';
  readonly license?: string;
  readonly registry: string;
  /** Where the upload goes, unless the registry is a folder. */
  readonly endpoint?: string;
  /** The index line, but for what the registry adds. */
  readonly line: Readonly<Record<string, unknown>>;
  /** The SBOMs, the statement and any bundle. */
  readonly beside: readonly string[];
  readonly signer?: string;
  readonly logIndex?: string;
}

export const publishMethod = defineMethod('publish', {
  /** An alternate's name. By default, the registry that owns the package's scope, else the default one. */
  to: v.optional(v.string()),
  workspace: flag,
  noUpload: flag,
  noVerify: flag,
  out: v.optional(v.pipe(v.string(), v.nonEmpty('it is empty'))),
  unsigned: flag,
  checkServer: flag,
  /** Whether someone is there to sign in with a browser. */
  interactive: flag,
}).returning<PublishResult>();
