import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify';
import type { Code } from '../../../../protocol/codes';
import { ProblemError } from '../../../../protocol/problem';
import type { Context } from '../../../project/context';
import { lookUpToken } from '../admission/personal-tokens';
import type { TokenStore } from '../storage/tokens';
import { type IsAuthorized, personalTokenIn, sharedTokenCheck } from './request-tokens';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Marks a route that people open in a browser, and words a refusal for them. */
    refusalPage?: (reply: FastifyReply, message: string) => FastifyReply;
  }
}

export const whoamiRoute = '/_whoami';

/** Probes and scrapers have no token, and learn nothing of packages here. The last looks at the token itself. */
const openRoutes = ['/healthz', '/livez', '/readyz', '/metrics', whoamiRoute];
/** The folder, the database or the object store is away, which may pass. */
const outages: readonly Code[] = ['M057_INDEX_E001', 'M057_SERVE_E002'];
const outageNoteEveryMs = 5000;

export const retryAfterSeconds = 2;

/** Who may read. */
export interface Readers {
  readonly isPublic: boolean;
  readonly hasSharedToken: IsAuthorized;
  readonly tokens: TokenStore;
}

/** Reads `--auth`. */
export function readersOf(context: Context, auth: string | undefined, tokens: TokenStore): Readers {
  return { isPublic: auth === undefined, hasSharedToken: sharedTokenCheck(context, auth, '--auth'), tokens };
}

/** Turns away writes and strangers before any body is read, and tells a failure to the operator alone. */
export function guard(context: Context, server: FastifyInstance, readers: Readers): void {
  server.addHook('onRequest', (request, reply, proceed) => {
    reply.header('x-content-type-options', 'nosniff');
    checkRequest(request, reply, readers, proceed);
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

/** Without a promise, except for a personal token. */
function checkRequest(
  request: FastifyRequest,
  reply: FastifyReply,
  readers: Readers,
  proceed: HookHandlerDoneFunction,
): unknown {
  // A write route is there only if it was turned on, and checks its own tokens.
  if (request.method === 'POST' && !request.is404) return proceed();
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return refuse(reply.header('allow', 'GET, HEAD'), 405, 'this server is read-only');
  }
  if (readers.isPublic || readers.hasSharedToken(request) || openRoutes.includes(request.routeOptions.url ?? ''))
    return proceed();
  const sent = personalTokenIn(request);
  if (sent === undefined) return refuseStranger(reply);
  return lookUpToken(readers.tokens, sent).then(
    (token) => ('fault' in token ? void refuseStranger(reply, token.fault) : proceed()),
    proceed,
  );
}

/** `fault` is that of a personal token. */
export function refuseStranger(reply: FastifyReply, fault?: string): FastifyReply {
  const [scheme, message] = reply.request.routeOptions.config.refusalPage
    ? ['Basic realm="Mochi packages"', 'sign in with any user name, and the token as the password']
    : ['Bearer', 'a valid bearer token is needed'];
  return refuse(reply.header('www-authenticate', scheme), 401, fault ? `the token ${fault}` : message);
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
