import * as v from 'valibot';
import { defineMethod, flag } from '../method';

export interface PackResult {
  readonly name: string;
  readonly version: string;
  readonly path: string;
  readonly bytes: number;
  readonly blake3: string;
  readonly sha256: string;
  readonly files: readonly { readonly path: string; readonly size: number }[];
  readonly leftOut: readonly LeftOut[];
}

/** A file that the manifest would have let in, or a folder, whose path ends in a slash. */
export interface LeftOut {
  readonly path: string;
  readonly reason: 'git-ignored' | 'leftover' | 'clutter' | 'source-in-build-folder' | 'secret';
}

const path = v.pipe(v.string(), v.nonEmpty('it is empty'));

export const packMethod = defineMethod('pack', {
  out: v.optional(path),
  verifyReproducible: flag,
}).returning<PackResult>();
