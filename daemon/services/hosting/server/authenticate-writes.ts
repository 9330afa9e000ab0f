import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { WriteParams } from '../../../../protocol/hosting/serve';
import { ProblemError } from '../../../../protocol/problem';
import { signerOf } from '../../../io/signing/identity';
import { badToken, parseIssuers, TokenVerifier, type TrustedIssuer } from '../../../io/signing/token-verifier';
import { serviceCaller } from '../../../project/call-service';
import type { Context } from '../../../project/context';
import type { Actor } from '../admission/owners';
import type { RegistryWrites } from '../storage/writes';
import { bearerOf, type IsAuthorized, readAuthorizer } from './guard-reads';

export class TooManyRequests extends ProblemError {
  constructor(
    readonly retryAfterSeconds: number,
    most: number,
  ) {
    const message = `the registry takes ${most} such requests a minute from one identity`;
    super({ code: 'M057_PUB_E010', message, hint: `try again in ${retryAfterSeconds} s` });
  }
}

const minuteMs = 60_000;

/** Finds out who sends a write, before any of its body is read. */
export class WriteAuthenticator {
  readonly issuers: readonly TrustedIssuer[];
  readonly #verifier: TokenVerifier;
  readonly #hasStaticToken: IsAuthorized;
  /** The times of the last minute's requests, by action and identity. */
  readonly #recent = new LRUCache<string, number[]>({ max: 100_000 });

  constructor(
    context: Context,
    private readonly writes: RegistryWrites,
    private readonly params: WriteParams,
  ) {
    this.issuers = parseIssuers(params.issuer);
    this.#verifier = new TokenVerifier(serviceCaller(context), this.issuers);
    const { writeAuth } = params;
    this.#hasStaticToken = writeAuth === undefined ? () => false : readAuthorizer(context, writeAuth, '--write-auth');
  }

  async actorOf(request: FastifyRequest, audience: string, action: string, name: string): Promise<Actor> {
    if (this.#hasStaticToken(request)) {
      this.#limitRate(action);
      return { isAdmin: true };
    }
    const { claimant, id, usableUntil } = await this.#verifier.verify(bearerOf(request), audience);
    const signer = signerOf(claimant);
    this.#limitRate(`${action} ${signer}`);
    // A GitLab job has one token for its whole life, and may have a workspace to publish.
    const use = claimant.provider === 'gitlab' ? `${id} ${action} ${name}` : id;
    if (!action.startsWith('check/') && !(await this.writes.spendToken(use, usableUntil))) {
      throw badToken('it has been used before', 'run the job again, which gets a new one');
    }
    return { claimant, isAdmin: this.params.admin.includes(signer) };
  }

  #limitRate(key: string): void {
    const [now, most] = [Date.now(), this.params.writesPerMinute];
    const times = this.#recent.get(key)?.filter((time) => time > now - minuteMs) ?? [];
    const [oldest = now] = times;
    if (times.length >= most) throw new TooManyRequests(Math.ceil((oldest + minuteMs - now) / 1000), most);
    this.#recent.set(key, [...times, now]);
  }
}
