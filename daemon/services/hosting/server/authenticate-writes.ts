import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { WriteParams } from '../../../../protocol/hosting/serve';
import { ProblemError } from '../../../../protocol/problem';
import { badToken, parseIssuers, TokenVerifier, type TrustedIssuer } from '../../../io/signing/token-verifier';
import { serviceCaller } from '../../../project/call-service';
import type { Context } from '../../../project/context';
import { type Actor, identityHolder, sharedTokenHolder, tokenHolder } from '../admission/actor';
import { lookUpToken } from '../admission/personal-tokens';
import type { Backend } from '../storage/backend';
import { type IsAuthorized, personalTokenIn, tokensIn } from './request-tokens';

export class TooManyRequests extends ProblemError {
  constructor(
    readonly retryAfterSeconds: number,
    most: number,
  ) {
    const message = `the registry takes ${most} such requests a minute from one identity`;
    super({ code: 'M057_PUB_E010', message, hint: `try again in ${retryAfterSeconds} s` });
  }
}

export interface WriteAccess extends WriteParams {
  /** Reading or writing needs a token that its operator gave out. */
  readonly isPrivate: boolean;
  /** The shared one. */
  readonly hasWriteToken: IsAuthorized;
}

const minuteMs = 60_000;

/** Finds out who sends a write, before any of its body is read. */
export class WriteAuthenticator {
  readonly issuers: readonly TrustedIssuer[];
  readonly #verifier: TokenVerifier;
  /** The times of the last minute's requests, by action and identity. */
  readonly #recent = new LRUCache<string, number[]>({ max: 100_000 });

  constructor(
    context: Context,
    private readonly backend: Backend,
    private readonly params: WriteAccess,
  ) {
    this.issuers = parseIssuers(params.issuer);
    this.#verifier = new TokenVerifier(serviceCaller(context), this.issuers);
  }

  /** `subject` is what the request is about. */
  async actorOf(request: FastifyRequest, audience: string, action: string, subject: string): Promise<Actor> {
    const actor = this.params.hasWriteToken(request) ? sharedTokenHolder : await this.#tokenHolder(request);
    if (actor) {
      this.#limitRate(`${action} ${actor.name}`);
      return actor;
    }
    const { claimant, id, usableUntil } = await this.#verifier.verify(tokensIn(request)[0] ?? '', audience);
    const identity = identityHolder(claimant, this.params.admin);
    this.#limitRate(`${action} ${identity.name}`);
    // A GitLab job has one token for its whole life, and may have a workspace to publish.
    const use = claimant.provider === 'gitlab' ? `${id} ${action} ${subject}` : id;
    if (!action.startsWith('check/') && !(await this.backend.writes.spendToken(use, usableUntil))) {
      throw badToken('it has been used before', 'run the job again, which gets a new one');
    }
    return identity;
  }

  async #tokenHolder(request: FastifyRequest): Promise<Actor | undefined> {
    const sent = personalTokenIn(request);
    if (sent === undefined) return undefined;
    if (!this.params.isPrivate) {
      throw badToken(
        'it takes no personal ones',
        'whoever runs it turns them on with `--auth tokens` or `--write-auth tokens`',
      );
    }
    const token = await lookUpToken(this.backend.tokens, sent);
    if (!('fault' in token)) return tokenHolder(token);
    throw badToken(`it ${token.fault}`, 'get a new one from whoever runs the registry, then run `mochi pkg login`');
  }

  #limitRate(key: string): void {
    const [now, most] = [Date.now(), this.params.writesPerMinute];
    const times = this.#recent.get(key)?.filter((time) => time > now - minuteMs) ?? [];
    const [oldest = now] = times;
    if (times.length >= most) throw new TooManyRequests(Math.ceil((oldest + minuteMs - now) / 1000), most);
    this.#recent.set(key, [...times, now]);
  }
}
