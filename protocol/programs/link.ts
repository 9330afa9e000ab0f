import * as v from 'valibot';
import { defineMethod, strings } from '../method';
import type { Problem } from '../problem';
import { selectionParams } from '../selection';

const { target, features, allFeatures, noDefaultFeatures } = selectionParams;

/** Which member is built, and how. Paths in these methods' params may be relative to `cwd`. */
export const buildParams = { package: v.optional(v.string()), target, features, allFeatures, noDefaultFeatures };

export type BuildParams = v.InferOutput<v.ObjectSchema<typeof buildParams, undefined>>;

export const linkMethod = defineMethod('link', {
  ...buildParams,
  file: v.optional(v.string()),
  out: v.optional(v.string()),
}).returning<LinkResult>();

/** The daemon runs nothing: it readies the programs, and the caller gives each to the compiler. */
export const runMethod = defineMethod('run', {
  ...buildParams,
  file: v.optional(v.string()),
}).returning<Programs>();

/** Of `paths`, each that does not exist is taken as a filter: a part of a test's name, or of its file's path. */
export const testMethod = defineMethod('test', {
  ...buildParams,
  paths: strings,
  filter: strings,
}).returning<Programs>();

export const checkMethod = defineMethod('check', {}).returning<CheckResult>();

export interface Program {
  readonly source: string;
  /** What to give the compiler: the linked file, or the source itself if there is nothing to link. */
  readonly file: string;
  /** The linked file's `LinkMap`. */
  readonly map?: string;
  /** From `test`: the names of the tests that are to run. */
  readonly tests?: readonly string[];
}

export interface Programs {
  readonly programs: readonly Program[];
}

export interface LinkResult extends Program {
  readonly target: string;
  /** In the order of the linked file. `package` is `name@version`. */
  readonly modules: readonly { readonly package?: string; readonly path: string }[];
  /** Whether the linked file had to be written. */
  readonly changed: boolean;
  /** The linked program, where `out` and so `file` are `-`. */
  readonly text?: string;
}

export interface CheckResult {
  readonly files: number;
  readonly problems: readonly Problem[];
}
