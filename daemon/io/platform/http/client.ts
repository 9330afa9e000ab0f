// HTTP for the whole daemon. This file and those it imports load undici, so it is only ever imported on demand.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Task } from '../../../../protocol/progress';
import { getOrAdd } from '../../../core/model/collections';
import { onAbort } from '../until-aborted';
import { loginHeaders, wantsPassword } from './credentials';
import { type Attempt, exchange, type Reply } from './exchange';
import { type FailureKind, HttpFailure, TransientError } from './failure';
import { Host } from './host';
import { isLoopback } from './loopback';
import type { NetworkSettings, Route } from './network-settings';
import { backoffMs, isWorthRetrying, retryAfterMs } from './retry';

export interface GetRequest {
  readonly url: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** For the URL's own origin, in place of what the settings hold for it. */
  readonly authorization?: string;
  readonly settings: NetworkSettings;
  readonly task: Task;
}

/** A reply that settles the request: 200, 304, 404 or 410. */
export type Answer = Reply & { readonly status: 200 | 304 | 404 | 410 };

type Step<Result> = { readonly result: Result } | { readonly redirect: URL };

const mostRedirects = 10;
const userAgent = 'mochi-pkg';

/** Keeps connections between requests, and holds the one retry policy. It caches nothing. */
export class HttpClient {
  readonly #hosts = new Map<string, Host>();
  /** By origin: the time before which it has asked to be left alone. */
  readonly #pauses = new Map<string, number>();
  readonly #closing = new AbortController();

  /** `consume` is called again after a cut-off, or after it threw a `TransientError`. Giving up is an `HttpFailure`. */
  async get<Result>(request: GetRequest, consume: (answer: Answer) => Promise<Result>): Promise<Result> {
    let url = new URL(request.url);
    for (let redirects = 0; redirects <= mostRedirects; redirects++) {
      const step = await this.#withConcurrencyLimit(url, request, consume);
      if ('result' in step) return step.result;
      url = step.redirect;
    }
    throw new HttpFailure('unexpected', url.origin, [`more than ${mostRedirects} redirects`]);
  }

  /** One attempt, with no redirect and no stored credential: only the caller knows what may be sent twice, and where. */
  async send<Result>(
    settings: NetworkSettings,
    attempt: Attempt,
    consume: (reply: Reply) => Promise<Result>,
  ): Promise<Result> {
    const host = this.#hostOf(settings.route(attempt.url.origin));
    const headers = { 'user-agent': userAgent, ...attempt.headers };
    const endTurn = await host.withRequestSlot(attempt.signal);
    try {
      return await host.withConnection(attempt.signal, (link) =>
        exchange(host, link, { ...attempt, headers }, consume),
      );
    } finally {
      endTurn();
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([...this.#hosts.values()].map((host) => host.close()));
    this.#hosts.clear();
  }

  /** A request keeps its turn through its retries, so that a failing host is not sent ever more of them. */
  async #withConcurrencyLimit<Result>(
    url: URL,
    request: GetRequest,
    consume: (answer: Answer) => Promise<Result>,
  ): Promise<Step<Result>> {
    const host = this.#hostOf(request.settings.route(url.origin));
    const outageBefore = host.outage;
    const endTurn = await host.withRequestSlot(request.task.signal);
    const answersBefore = host.answers;
    try {
      if (host.outage && host.outage !== outageBefore) throw host.outage;
      const attempt = { url, headers: headersFor(url, request), signal: request.task.signal };
      const step = await this.#withRetries(url.origin, request, () =>
        host.withConnection(attempt.signal, (link) =>
          exchange(host, link, attempt, (reply) => stepOf(reply, url, consume)),
        ),
      );
      host.answers++;
      return step;
    } catch (error) {
      const ranOut = error instanceof HttpFailure && (error.kind === 'unreachable' || error.kind === 'rate-limited');
      if (ranOut && host.answers === answersBefore) host.outage = error;
      throw error;
    } finally {
      endTurn();
    }
  }

  async #withRetries<Result>(
    origin: string,
    { settings: { retry }, task }: GetRequest,
    attempt: () => Promise<Result>,
  ): Promise<Result> {
    const reasons: string[] = [];
    for (;;) {
      await this.#waitOutPause(origin, task);
      try {
        return await attempt();
      } catch (error) {
        this.#closing.signal.throwIfAborted();
        if (!(error instanceof TransientError)) throw error;
        reasons.push(error.message);
        if (reasons.length >= retry.attempts) {
          throw new HttpFailure(error.status === 429 ? 'rate-limited' : 'unreachable', origin, reasons);
        }
        const count = `attempt ${reasons.length + 1} of ${retry.attempts}`;
        task.report({ kind: 'note', message: `retrying \`${origin}\` (${count}): ${error.message}` });
        if (error.retryAfterMs === undefined) await this.#wait(backoffMs(retry, reasons.length), task);
        else this.#pauses.set(origin, Math.max(this.#pauses.get(origin) ?? 0, Date.now() + error.retryAfterMs));
      }
    }
  }

  async #waitOutPause(origin: string, task: Task): Promise<void> {
    this.#closing.signal.throwIfAborted();
    const left = (): number => (this.#pauses.get(origin) ?? 0) - Date.now();
    if (left() > 0) {
      task.report({ kind: 'note', message: `waiting ${Math.ceil(left() / 1000)} s, as \`${origin}\` asks` });
    }
    while (left() > 0) await this.#wait(left(), task);
    this.#pauses.delete(origin);
  }

  async #wait(milliseconds: number, task: Task): Promise<void> {
    const either = new AbortController();
    const signals = [task.signal, this.#closing.signal];
    const listeners = signals.map((signal) => onAbort(signal, () => either.abort()));
    await sleep(milliseconds, undefined, { signal: either.signal }).catch(() => {});
    for (const stopListening of listeners) stopListening();
    for (const signal of signals) signal.throwIfAborted();
  }

  #hostOf(route: Route): Host {
    for (const [key, host] of this.#hosts) {
      if (!host.isResting) continue;
      void host.close();
      this.#hosts.delete(key);
    }
    return getOrAdd(this.#hosts, route.key, () => new Host(route));
  }
}

/** Each hop gets the credential of its own origin, so a redirect never carries one to another. */
function headersFor(url: URL, request: GetRequest): GetRequest['headers'] {
  const own = url.origin === new URL(request.url).origin ? request.authorization : undefined;
  const login = request.settings.login(url.origin, { basic: own });
  return { 'user-agent': userAgent, ...request.headers, ...loginHeaders(login) };
}

async function stepOf<Result>(
  reply: Reply,
  url: URL,
  consume: (answer: Answer) => Promise<Result>,
): Promise<Step<Result>> {
  const { status, headers } = reply;
  if (status !== 200) await discardBody(reply);
  if (status === 200 || status === 304 || status === 404 || status === 410) {
    return { result: await consume({ ...reply, status }) };
  }
  if ([301, 302, 303, 307, 308].includes(status)) return { redirect: redirectTarget(url, headers.location) };
  const reason = `status ${status}`;
  if (isWorthRetrying(status)) {
    throw new TransientError(reason, status, retryAfterMs(headers));
  }
  throw new HttpFailure(failureKindOf(reply), url.origin, [reason]);
}

function failureKindOf({ status, headers }: Reply): FailureKind {
  if (status === 401) return wantsPassword(headers) ? 'password-refused' : 'refused';
  return status === 403 ? 'forbidden' : status === 407 ? 'proxy-refused' : 'unexpected';
}

/** Reading a short body to its end keeps the connection usable. */
async function discardBody({ body }: Reply): Promise<void> {
  let size = 0;
  for await (const chunk of body) {
    size += (chunk as Buffer).length;
    if (size > 1 << 16) return;
  }
}

function redirectTarget(from: URL, location: string | undefined): URL {
  const target = location !== undefined && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (target?.protocol === 'https:') return target;
  if (target?.protocol === 'http:' && from.protocol === 'http:' && isLoopback(target.hostname)) return target;
  throw new HttpFailure('unexpected', from.origin, ['a redirect to an address that is not `https:`']);
}
