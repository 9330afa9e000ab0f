import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';

export interface RegistryListing {
  readonly name: string;
  readonly role: 'default' | 'mirror' | 'registry';
  /** Present for a mirror of another registry than the default one. */
  readonly mirrorOf?: string;
  readonly url: string;
  readonly blobs?: string;
  readonly priority?: number;
  readonly scopes: readonly string[];
  readonly setIn: 'flag' | 'environment' | 'manifest' | 'user-config' | 'built-in';
  /** Which kinds there are for its origin, never the credentials themselves. */
  readonly credentials: readonly ('token' | 'password' | 'certificate')[];
}

export interface ConfigChange {
  /** The files that differ now, or would but for `dryRun`. */
  readonly changed: readonly string[];
  readonly dryRun: boolean;
}

const text = v.optional(v.string());

export const listRegistriesMethod = defineMethod('config/registry/list', {}).returning<{
  readonly registries: readonly RegistryListing[];
}>();

export const setDefaultRegistryMethod = defineMethod('config/registry/default', {
  url: v.string(),
  blobs: text,
}).returning<ConfigChange>();

export const addAlternateMethod = defineMethod('config/registry/alternate/add', {
  name: v.string(),
  url: v.string(),
  blobs: text,
  priority: v.optional(v.pipe(v.number(), v.integer())),
  scopes: strings,
  mirrors: strings,
  token: text,
}).returning<ConfigChange>();

export const removeAlternateMethod = defineMethod('config/registry/alternate/remove', {
  name: v.string(),
}).returning<ConfigChange>();

export const setCredentialMethod = defineMethod('config/registry/auth', {
  url: v.string(),
  token: text,
  cert: text,
  key: text,
  remove: flag,
}).returning<ConfigChange>();
