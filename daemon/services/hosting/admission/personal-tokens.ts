import { createHash, randomBytes } from 'node:crypto';
import type { Account } from '../../../../protocol/registries/login';
import { timestampOf } from '../../../io/registry/index-line';
import type { StoredToken, TokenStore } from '../storage/tokens';

export function newToken({ publish, admin }: Pick<StoredToken, 'publish' | 'admin'>): string {
  return `mochi_${admin || publish.length > 0 ? 'write' : 'read'}_${randomBytes(24).toString('hex')}`;
}

/** A token is 192 random bits, so its hash needs neither salt nor slowness. */
export function hashOfToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function statusOf({ revokedAt, expiresAt }: StoredToken): 'active' | 'expired' | 'revoked' {
  if (revokedAt !== undefined) return 'revoked';
  return expiresAt !== undefined && expiresAt <= Date.now() ? 'expired' : 'active';
}

export function accountOf({ user, publish, admin, expiresAt }: StoredToken): Account {
  return {
    user,
    publish: [...publish],
    admin,
    expiresAt: expiresAt === undefined ? undefined : timestampOf(expiresAt),
  };
}

/** The token as it is stored, or why it is no good, as the rest of "the token ...". */
export async function lookUpToken(tokens: TokenStore, token: string): Promise<StoredToken | { fault: string }> {
  const stored = await tokens.find(hashOfToken(token));
  if (!stored) return { fault: 'is not known to this registry' };
  const status = statusOf(stored);
  if (status === 'active') return stored;
  return { fault: status === 'revoked' ? 'has been revoked' : `expired at ${accountOf(stored).expiresAt}` };
}
