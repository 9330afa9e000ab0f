import * as v from 'valibot';
import { defineMethod, strings } from '../method';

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

export const registryInitMethod = defineMethod('registry/init', {
  directory: v.pipe(v.string(), v.nonEmpty('it is empty')),
  /** Tarballs and package folders. */
  from: strings,
}).returning<RegistryInitResult>();
