import { createHash } from 'node:crypto';
import { createLocalJWKSet, errors, type JWTHeaderParameters, type JWTPayload, jwtVerify } from 'jose';
import { LRUCache } from 'lru-cache';
import * as v from 'valibot';
import { usageError } from '../../../protocol/failure';
import { ProblemError } from '../../../protocol/problem';
import { type Provider, providers } from '../../../protocol/publish/publishers';
import { type CallService, callForJson, isSecureUrl } from '../platform/http/service';
import { noncePrefixFor, sigstoreAudience, sigstoreSignIn } from './browser-token';
import { discover } from './discovery';
import { type Claimant, claimantOf, claimsOf } from './identity';

export interface TrustedIssuer {
  readonly provider: Provider;
  /** A final `*` stands for the id of an organisation. */
  readonly url: string;
}

export interface VerifiedToken {
  readonly claimant: Claimant;
  /** The same for every spelling of the token, and no secret. */
  readonly id: string;
  /** In milliseconds since the epoch. */
  readonly usableUntil: number;
}

const publicIssuers: Record<Provider, string> = {
  github: 'https://token.actions.githubusercontent.com',
  gitlab: 'https://gitlab.com',
  buildkite: 'https://agent.buildkite.com',
  circleci: 'https://oidc.circleci.com/org/*',
  browser: sigstoreSignIn,
};

/** Each is `PROVIDER` for its public service, or `PROVIDER=URL`. None means all the public ones. */
export function parseIssuers(written: readonly string[]): TrustedIssuer[] {
  return (written.length > 0 ? written : providers).map((text) => {
    const [name, address] = text.split(/=(.*)/s);
    const provider = providers.find((known) => known === name);
    const url = provider && (address ?? publicIssuers[provider]);
    if (provider && url && isSecureUrl(url)) return { provider, url };
    const hint = `write one of ${providers.join(', ')}, alone or with \`=\` and an \`https:\` URL`;
    throw usageError(`\`--issuer\` cannot be \`${text}\``, hint);
  });
}

const leewaySeconds = 30;
const algorithms = ['RS256', 'RS384', 'RS512', 'PS256', 'ES256', 'ES384'];
/** These run a trusted workflow on what a stranger's pull request supplies. */
const unsafeEvents = ['pull_request_target', 'workflow_run'];
const keysSchema = v.object({ keys: v.array(v.looseObject({ kid: v.optional(v.string()) })) });
const keysLifetimeMs = 600_000;
/** An unknown key may be a new one, but must not let anyone make us ask the issuer without end. */
const refetchAfterMs = 30_000;

export class TokenVerifier {
  readonly #keys = new LRUCache<string, v.InferOutput<typeof keysSchema>>({
    max: 1000,
    ttl: keysLifetimeMs,
    fetchMethod: async (issuer) => {
      const failure = {
        code: 'M057_SIG_E001',
        doing: `get the keys of \`${issuer}\``,
        hint: 'try again later',
      } as const;
      const { jwks_uri: url } = await discover(this.call, issuer, failure);
      return callForJson(this.call, { url, failure }, keysSchema);
    },
  });

  constructor(
    private readonly call: CallService,
    private readonly issuers: readonly TrustedIssuer[],
  ) {}

  /** The issuer is checked against the list first, so a token never chooses whom the server calls. */
  async verify(token: string, registry: string): Promise<VerifiedToken> {
    const { iss } = claimsOf(token);
    if (typeof iss !== 'string') throw badToken('it is no OIDC token', 'unset `MOCHI_TOKEN`, or check its value');
    const { provider } =
      this.issuers.find(({ url }) => url === iss || url === iss.replace(/\/[\da-f-]{36}$/, '/*')) ?? {};
    if (!provider || iss.endsWith('*')) {
      throw badToken(
        `its issuer \`${iss.slice(0, 200)}\` is not trusted`,
        'ask whoever runs the registry for `--issuer`',
      );
    }
    const claims = await this.#checkedClaims(token, iss, provider === 'browser' ? sigstoreAudience : registry);
    if (provider === 'browser' && !`${claims.nonce}`.startsWith(noncePrefixFor(registry))) {
      throw badToken('it is from a sign-in for another registry', `use the address \`${registry}\``);
    }
    const claimant = claimantOf(provider, claims);
    if (!claimant) throw badToken('it names no publisher', `check that its issuer is one of the kind \`${provider}\``);
    if (unsafeEvents.includes(claimant.event ?? '')) {
      throw badToken(`its job was started by \`${claimant.event}\``, 'publish from a `push` or `release` event');
    }
    // An ECDSA signature can be rewritten and stay valid, so it is no part of the id.
    const unique = claims.jti ?? token.slice(0, token.lastIndexOf('.'));
    const id = createHash('sha256').update(`${iss} ${unique}`).digest('hex');
    return { claimant, id, usableUntil: ((claims.exp ?? 0) + leewaySeconds + 1) * 1000 };
  }

  async #checkedClaims(token: string, issuer: string, audience: string): Promise<JWTPayload> {
    const options = { issuer, audience, algorithms, clockTolerance: leewaySeconds, requiredClaims: ['exp'] };
    try {
      const verified = await jwtVerify(
        token,
        async (header: JWTHeaderParameters) => {
          const known = await this.#keys.forceFetch(issuer);
          const isOld = this.#keys.getRemainingTTL(issuer) < keysLifetimeMs - refetchAfterMs;
          const forceRefresh = isOld && !known.keys.some(({ kid }) => kid === header.kid);
          return createLocalJWKSet(await this.#keys.forceFetch(issuer, { forceRefresh }))(header);
        },
        options,
      );
      return verified.payload;
    } catch (error) {
      if (!(error instanceof errors.JOSEError)) throw error;
      throw badToken(error.message, `get a fresh one, for the audience \`${audience}\``);
    }
  }
}

export function badToken(reason: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_PUB_E006', message: `the registry refuses the token: ${reason}`, hint });
}
