import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { usageError } from '../../../../protocol/failure';
import { isPersonalToken, tokenHeader } from '../../../../protocol/personal-token';
import { tokenPattern } from '../../../io/platform/http/credentials';
import type { Context } from '../../../project/context';
import { readGivenFile } from './listen';

export type IsAuthorized = (request: FastifyRequest) => boolean;

/** Reads `--auth` or `--write-auth`. The rule `tokens` has no shared token, and so leaves only personal ones. */
export function sharedTokenCheck(context: Context, rule: string | undefined, flag: string): IsAuthorized {
  if (rule === undefined || rule === 'tokens') return () => false;
  const [, kind, rest = ''] = /^(bearer|bearer-file):(.+)$/s.exec(rule) ?? [];
  const token = kind === 'bearer-file' ? readGivenFile(context, rest).trim() : rest;
  if (!tokenPattern.test(token)) {
    throw usageError(
      `\`${flag}\` gives no usable token`,
      `write \`${flag} tokens\`, \`${flag} bearer-file:FILE\` or \`${flag} bearer:TOKEN\``,
    );
  }
  // Hashes have one length, so comparing them takes the same time whatever was sent.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const expected = digest(token);
  return (request) => tokensIn(request).some((sent) => timingSafeEqual(expected, digest(sent)));
}

export function personalTokenIn(request: FastifyRequest): string | undefined {
  return tokensIn(request).find(isPersonalToken);
}

export function tokensIn(request: FastifyRequest): string[] {
  const { authorization = '', [tokenHeader]: beside } = request.headers;
  const sent = [beside, /^bearer +(\S+)$/i.exec(authorization)?.[1] ?? passwordOf(request)];
  return sent.filter((token) => typeof token === 'string');
}

/** A browser can send a token only as a password. It repeats that for any site that asks, so it counts for no write. */
function passwordOf({ method, headers }: FastifyRequest): string | undefined {
  const encoded = method === 'POST' ? undefined : /^basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  return (
    encoded &&
    Buffer.from(encoded, 'base64')
      .toString()
      .replace(/^[^:]*:?/, '')
  );
}
