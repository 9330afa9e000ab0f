import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as v from 'valibot';
import { openInBrowser } from '../../../protocol/open-in-browser';
import { type CallService, callForJson, isSecureUrl, serviceProblem } from '../platform/http/service';
import { untilAborted } from '../platform/until-aborted';
import type { Job } from './ci-token';
import { discover } from './discovery';
import { claimsOf } from './identity';

export const sigstoreSignIn = 'https://oauth2.sigstore.dev/auth';
/** Fulcio's audience, and the one client that Sigstore's sign-in knows. */
export const sigstoreAudience = 'sigstore';

/**
 * A token from the sign-in has Sigstore's audience whichever registry it is for. So its nonce names the registry,
 * which keeps one registry from using it at another.
 */
export function noncePrefixFor(registry: string): string {
  return `${hashOf(registry)}.`;
}

/** The authorization code flow with PKCE, which ends on a port of this machine. */
export async function browserToken(job: Job, call: CallService, registry: string): Promise<string> {
  const issuer = job.env.MOCHI_OIDC_ISSUER || sigstoreSignIn;
  const failure = { code: 'M057_SIG_E001', doing: `sign in at \`${issuer}\``, hint: 'run the command again' } as const;
  const { authorization_endpoint, token_endpoint } = await discover(call, issuer, failure);
  if (!isSecureUrl(authorization_endpoint)) throw serviceProblem(failure, 'it has no `https:` page for that');

  const [state, verifier, nonce] = [secret(), secret(), noncePrefixFor(registry) + secret()];
  const server = createServer().listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    const port = (server.address() as AddressInfo).port;
    const client = { client_id: sigstoreAudience, redirect_uri: `http://localhost:${port}/auth/callback` };
    const challenge = { code_challenge: hashOf(verifier), code_challenge_method: 'S256' };
    const page = new URL(authorization_endpoint);
    const query = { ...client, ...challenge, response_type: 'code', scope: 'openid email', state, nonce };
    for (const [key, value] of Object.entries(query)) page.searchParams.set(key, value);
    const address = page.href;
    job.report({ kind: 'note', message: `sign in with your browser at ${address}` });
    openInBrowser(job, address);

    const answer = await untilAborted(redirectTo(server, state), job.signal);
    const code = answer.get('code');
    if (!code)
      throw serviceProblem(failure, answer.get('error_description') ?? answer.get('error') ?? 'it was refused');
    const form = new URLSearchParams({ ...client, grant_type: 'authorization_code', code, code_verifier: verifier });
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const request = { url: token_endpoint, method: 'POST', headers, body: Buffer.from(`${form}`), failure } as const;
    const { id_token: token } = await callForJson(call, request, v.object({ id_token: v.string() }));
    if (claimsOf(token).nonce !== nonce) throw serviceProblem(failure, 'its token is for another sign-in');
    return token;
  } finally {
    server.close().closeAllConnections();
  }
}

/** Any page can make the browser call this port, so only the request that knows the state counts. */
function redirectTo(server: Server, state: string): Promise<URLSearchParams> {
  return new Promise((resolve) =>
    server.on('request', ({ url = '' }, response) => {
      const query = new URLSearchParams(url.replace(/^[^?]*/, ''));
      if (query.get('state') !== state) return void response.writeHead(400).end();
      response.writeHead(200, { 'content-type': 'text/plain' });
      response.end('You can close this page and return to the terminal.\n', () => resolve(query));
    }),
  );
}

function secret(): string {
  return randomBytes(32).toString('base64url');
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}
