import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';

export interface PackResult {
  readonly name: string;
  readonly version: string;
  readonly path: string;
  readonly bytes: number;
  readonly blake3: string;
  readonly sha256: string;
  readonly files: readonly { readonly path: string; readonly size: number }[];
}

export interface RegistryInitResult {
  readonly directory: string;
  readonly releases: readonly AddedRelease[];
}

export interface AddedRelease {
  readonly name: string;
  readonly version: string;
  readonly blake3: string;
  /** False where the registry had these very bytes already. */
  readonly added: boolean;
}

const path = v.pipe(v.string(), v.nonEmpty('it is empty'));

export const packMethod = defineMethod('pack', {
  out: v.optional(path),
  verifyReproducible: flag,
}).returning<PackResult>();

export const registryInitMethod = defineMethod('registry/init', {
  directory: path,
  /** Tarballs and package folders. */
  from: strings,
}).returning<RegistryInitResult>();
