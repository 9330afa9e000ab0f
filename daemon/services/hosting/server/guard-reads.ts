import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Code } from '../../../../protocol/codes';
import { usageError } from '../../../../protocol/failure';
import { ProblemError } from '../../../../protocol/problem';
import { tokenPattern } from '../../../io/platform/http/credentials';
import type { Context } from '../../../project/context';
import { readGivenFile } from './listen';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Marks a route that people open in a browser, and words a refusal for them. */
    refusalPage?: (reply: FastifyReply, message: string) => FastifyReply;
  }
}

export type IsAuthorized = (request: FastifyRequest) => boolean;

/** Probes and scrapers have no token, and learn nothing of packages here. */
const openRoutes = ['/healthz', '/livez', '/readyz', '/metrics'];
/** The folder, the database or the object store is away, which may pass. */
const outages: readonly Code[] = ['M057_INDEX_E001', 'M057_SERVE_E002'];
const outageNoteEveryMs = 5000;

export const retryAfterSeconds = 2;

/** Reads `--auth`. Without it, everyone is admitted. */
export function readAuthorizer(context: Context, auth: string | undefined, flag = '--auth'): IsAuthorized {
  if (auth === undefined) return () => true;
  const [, kind, rest = ''] = /^(bearer|bearer-file):(.+)$/s.exec(auth) ?? [];
  const token = kind === 'bearer-file' ? readGivenFile(context, rest).trim() : rest;
  if (!tokenPattern.test(token)) {
    throw usageError(
      `\`${flag}\` gives no usable token`,
      `write \`${flag} bearer-file:FILE\` or \`${flag} bearer:TOKEN\``,
    );
  }
  // Hashes have one length, so comparing them takes the same time whatever was sent.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const expected = digest(token);
  return (request) => timingSafeEqual(expected, digest(bearerOf(request) || passwordOf(request)));
}

/** A browser can send a token only as a password. It repeats that for any site that asks, so it counts for no write. */
function passwordOf({ method, headers }: FastifyRequest): string {
  const encoded = method === 'POST' ? undefined : /^basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  return Buffer.from(encoded ?? '', 'base64')
    .toString()
    .replace(/^[^:]*:?/, '');
}

export function bearerOf({ headers }: FastifyRequest): string {
  return /^bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
}

/** Turns away writes and strangers before any body is read, and tells a failure to the operator alone. */
export function guard(context: Context, server: FastifyInstance, admits: IsAuthorized): void {
  server.addHook('onRequest', (request, reply, proceed) => {
    reply.header('x-content-type-options', 'nosniff');
    if (!rejectRequest(request, reply, admits)) proceed();
  });
  server.setNotFoundHandler((_request, reply) => refuse(reply, 404, 'there is no such file'));
  let quietUntil = 0;
  server.setErrorHandler((error: FastifyError, request, reply) => {
    if (error.statusCode && error.statusCode < 500) return refuse(reply, error.statusCode, 'the request is malformed');
    const isOutage = error instanceof ProblemError && outages.includes(error.problem.code);
    if (!isOutage || performance.now() > quietUntil) logFailure(context, request, error);
    if (!isOutage) return refuse(reply, 500, 'the registry cannot be read');
    if (performance.now() > quietUntil) quietUntil = performance.now() + outageNoteEveryMs;
    return refuse(reply.header('retry-after', retryAfterSeconds), 503, "the registry's storage is away");
  });
}

/** Gives the reply if it has refused the request. */
function rejectRequest(request: FastifyRequest, reply: FastifyReply, admits: IsAuthorized): FastifyReply | undefined {
  // A write route is there only if it was turned on, and checks its own tokens.
  if (request.method === 'POST' && !request.is404) return undefined;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return refuse(reply.header('allow', 'GET, HEAD'), 405, 'this server is read-only');
  }
  if (admits(request) || openRoutes.includes(request.routeOptions.url ?? '')) return undefined;
  const [scheme, message] = request.routeOptions.config.refusalPage
    ? ['Basic realm="Mochi packages"', 'sign in with any user name, and the token as the password']
    : ['Bearer', 'a valid bearer token is needed'];
  return refuse(reply.header('www-authenticate', scheme), 401, message);
}

export function refuse(reply: FastifyReply, status: number, message: string, cacheControl = 'no-store'): FastifyReply {
  reply.removeHeader('content-length').removeHeader('etag').removeHeader('last-modified');
  const { refusalPage } = reply.request.routeOptions.config;
  if (refusalPage) return refusalPage(reply.code(status), message);
  return reply.code(status).type('application/json').header('cache-control', cacheControl).send({ error: { message } });
}

/** As a note, since a request's warnings are kept until it ends and a server's never does. */
export function logFailure(context: Context, { url }: FastifyRequest, error: Error): void {
  context.report({ kind: 'note', message: `cannot serve \`${url.replace(/\?.*/s, '')}\`: ${error.message}` });
}
