import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';
import type { Account } from '../registries/login';

/** All that a registry knows of a token, but its hash. Times are in RFC 3339. */
export interface TokenListing extends Account {
  /** The start of its hash. */
  readonly id: string;
  readonly user: string;
  readonly createdAt: string;
  readonly revokedAt?: string;
  readonly status: 'active' | 'expired' | 'revoked';
}

/** A folder, or else a database, which is `MOCHI_DATABASE_URL` where neither is given. */
const place = { local: v.optional(v.string()), database: v.optional(v.string()) };

export const createTokenMethod = defineMethod('registry/token/create', {
  ...place,
  user: v.string(),
  publish: strings,
  admin: flag,
  /** A duration such as `90d`, or a date. */
  expires: v.optional(v.string()),
}).returning<TokenListing & { readonly token: string }>();

export const listTokensMethod = defineMethod('registry/token/list', { ...place, all: flag }).returning<{
  readonly tokens: readonly TokenListing[];
}>();

/** `which` is an id, a token itself, or a user, who then loses all theirs. */
export const revokeTokensMethod = defineMethod('registry/token/revoke', { ...place, which: v.string() }).returning<{
  readonly revoked: readonly TokenListing[];
}>();
