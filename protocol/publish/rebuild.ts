import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import type { Problem } from '../problem';

export interface RebuildResult {
  readonly packages: readonly RebuildOutcome[];
  /** Present where one was not reproduced. */
  readonly error?: Problem;
}

export interface RebuildOutcome {
  readonly id: string;
  /** Of the published tarball. */
  readonly blake3: string;
  /** Where the same bytes came from. */
  readonly source?: { readonly repository: string; readonly tag: string; readonly commit: string };
  /** Or why they did not. */
  readonly problem?: Problem;
}

export const rebuildMethod = defineMethod('rebuild', {
  /** `name` or `name@version`. */
  package: v.optional(v.string()),
  all: flag,
  /** `REPOSITORY@TAG`. */
  fromSource: v.optional(v.string()),
  failFast: flag,
}).returning<RebuildResult>();
