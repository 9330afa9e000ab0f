// An operator's commands. They go straight to the registry's database, where every server looks on every request.

import { usageError } from '../../../protocol/failure';
import type {
  createTokenMethod,
  listTokensMethod,
  revokeTokensMethod,
  TokenListing,
} from '../../../protocol/hosting/tokens';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { compareText, sortedUnique } from '../../core/model/collections';
import { parseDuration } from '../../core/model/duration';
import { isPackageName, isScope } from '../../core/model/name';
import { timestampOf } from '../../io/registry/index-line';
import { parseTimestamp } from '../../io/registry/line-reader';
import type { Context } from '../../project/context';
import { accountOf, hashOfToken, newToken, statusOf } from './admission/personal-tokens';
import { withTokenStore } from './storage/open-backend';
import type { StoredToken } from './storage/tokens';

export async function createToken(
  context: Context,
  params: CheckedParamsOf<typeof createTokenMethod>,
): Promise<ResultOf<typeof createTokenMethod>> {
  const { user, admin } = params;
  // Without an `@`, a user can never be taken for an e-mail address.
  if (!/^[a-z\d][a-z\d._-]{0,63}$/.test(user)) {
    throw usageError(`a user cannot be named \`${user}\``, 'use up to 64 lowercase letters, digits, `.`, `-` and `_`');
  }
  const publish = sortedUnique(params.publish.map((name) => name.replace(/\/\*?$/, '')));
  const invalid = publish.find((name) => !isScope(name) && !isPackageName(name));
  if (invalid !== undefined) {
    throw usageError(`\`${invalid}\` is neither a scope nor a package`, 'write it like `--publish @corp,left-pad`');
  }
  if (admin && publish.length > 0)
    throw usageError('`--admin` may publish anything', 'leave out `--admin` or `--publish`');
  const createdAt = Math.floor(Date.now() / 1000) * 1000;
  const expiresAt = params.expires === undefined ? undefined : expiryOf(params.expires, createdAt);
  const token = newToken({ publish, admin });
  const stored = { hash: hashOfToken(token), user, publish, admin, createdAt, expiresAt };
  await withTokenStore(context, params, (tokens) => tokens.save(stored));
  return { token, ...listingOf(stored) };
}

export async function listTokens(
  context: Context,
  params: CheckedParamsOf<typeof listTokensMethod>,
): Promise<ResultOf<typeof listTokensMethod>> {
  const stored = await withTokenStore(context, params, (tokens) => tokens.all());
  const tokens = stored.sort((a, b) => compareText(a.user, b.user) || a.createdAt - b.createdAt).map(listingOf);
  return { tokens: tokens.filter(({ status }) => params.all || status === 'active') };
}

export function revokeTokens(
  context: Context,
  params: CheckedParamsOf<typeof revokeTokensMethod>,
): Promise<ResultOf<typeof revokeTokensMethod>> {
  const { which } = params;
  return withTokenStore(context, params, async (tokens) => {
    const all = await tokens.all();
    const named = all.filter((token) => [idOf(token), token.user].includes(which) || token.hash === hashOfToken(which));
    if (named.length === 0) {
      const known = all.flatMap((token) => [token.user, idOf(token)]);
      const hint = didYouMean(which, known, '`mochi pkg registry token ls` shows each id and user');
      throw usageError(`the registry has no token or user \`${which}\``, hint);
    }
    const revoked = named.filter(({ revokedAt }) => !revokedAt).map((token) => ({ ...token, revokedAt: Date.now() }));
    for (const token of revoked) await tokens.save(token);
    return { revoked: revoked.map(listingOf) };
  });
}

function expiryOf(written: string, now: number): number {
  const duration = parseDuration(written);
  const time = duration === undefined ? parseTimestamp(written) : now + duration;
  if (time !== undefined && time > now) return time;
  const fault = time === undefined ? 'is neither a duration nor a date' : 'is not in the future';
  throw usageError(`\`--expires ${written}\` ${fault}`, 'write it like `12h`, `90d` or `2030-01-31`');
}

function idOf({ hash }: StoredToken): string {
  return hash.slice(0, 12);
}

function listingOf(token: StoredToken): TokenListing {
  const { user, createdAt, revokedAt } = token;
  const times = { createdAt: timestampOf(createdAt), revokedAt: revokedAt ? timestampOf(revokedAt) : undefined };
  return { id: idOf(token), ...accountOf(token), user, ...times, status: statusOf(token) };
}
