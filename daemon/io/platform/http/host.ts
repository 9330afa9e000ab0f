import type { TLSSocket } from 'node:tls';
import pLimit, { type LimitFunction } from 'p-limit';
import { untilAborted } from '../until-aborted';
import { Dialer } from './dial';
import type { HttpFailure } from './failure';
import type { Route } from './network-settings';
import { http1Pool, http2Session, type Transport } from './transport';

export interface Connection extends Transport {
  lastDataAt: number;
  users: number;
}

/** A connection that has rested longer may have died unnoticed, as when a laptop sleeps. */
const longestRestMs = 60_000;
/** How long after its last 429 a host is still sent fewer requests. */
const slowDownMs = 60_000;

/**
 * The connections of one route. The first TLS handshake tells which protocol the server speaks, and so whether
 * requests go as streams of that one connection or over several.
 */
export class Host {
  /** How many requests it has answered. */
  answers = 0;
  /** The last time that a request used up its attempts while the host answered nothing else. */
  outage: HttpFailure | undefined;
  readonly #dialer: Dialer;
  /** Requests that have begun, with those that wait for a retry. */
  readonly #requests: LimitFunction;
  /** Attempts that are on the wire. They are counted only while the host is sent fewer. */
  readonly #attempts: LimitFunction;
  #opening: Promise<Connection> | undefined;
  #connection: Connection | undefined;
  #lastBusyAt = Date.now();
  #slowUntil = 0;
  #refusals = 0;

  constructor(readonly route: Route) {
    this.#dialer = new Dialer(route);
    this.#requests = pLimit(route.parallelism);
    this.#attempts = pLimit(route.parallelism);
  }

  get isResting(): boolean {
    return this.#requests.activeCount === 0 && Date.now() - this.#lastBusyAt > longestRestMs;
  }

  /** Waits until the host has room for one more request, and gives the function that ends the turn. */
  async withRequestSlot(signal: AbortSignal): Promise<() => void> {
    const endTurn = await takeTurn(this.#requests, signal);
    return () => {
      this.#lastBusyAt = Date.now();
      endTurn();
    };
  }

  /** Call it for each 429. It leaves as many attempts at once as were not refused, and at most half. */
  slowDown(): void {
    const { parallelism } = this.route;
    this.#refusals = Date.now() > this.#slowUntil ? 1 : this.#refusals + 1;
    this.#attempts.concurrency = Math.min(Math.ceil(parallelism / 2), Math.max(2, parallelism - this.#refusals));
    this.#slowUntil = Date.now() + slowDownMs;
  }

  async withConnection<Result>(signal: AbortSignal, work: (link: Connection) => Promise<Result>): Promise<Result> {
    const endTurn = Date.now() < this.#slowUntil ? await takeTurn(this.#attempts, signal) : undefined;
    let link: Connection | undefined;
    try {
      this.#opening ??= this.#open().catch((error: unknown) => {
        this.#opening = undefined;
        throw error;
      });
      link = await untilAborted(this.#opening, signal);
      link.users++;
      return await work(link);
    } finally {
      endTurn?.();
      if (link && --link.users === 0 && link !== this.#connection) void link.destroy();
    }
  }

  /** Lets what runs on a doubtful HTTP/2 connection finish, and sends the next request over a new one. */
  retire(link: Connection): void {
    if (link !== this.#connection || !link.isMultiplexed) return;
    this.#connection = this.#opening = undefined;
    if (link.users === 0) void link.destroy();
  }

  async close(): Promise<void> {
    await this.#connection?.destroy();
    this.#dialer.close();
  }

  async #open(): Promise<Connection> {
    const socket = await this.#dialer.dial(['h2', 'http/1.1']);
    const transport =
      (socket as TLSSocket).alpnProtocol === 'h2'
        ? http2Session(this.route, socket, () => this.retire(link))
        : http1Pool(this.route, this.#dialer, socket);
    const link: Connection = { ...transport, lastDataAt: 0, users: 0 };
    this.#connection = link;
    return link;
  }
}

/** Gives the function that ends the turn. */
function takeTurn(limit: LimitFunction, signal: AbortSignal): Promise<() => void> {
  const turn = new Promise<() => void>((begin) => void limit(() => new Promise<void>(begin)));
  return untilAborted(turn, signal).catch((error: unknown) => {
    void turn.then((end) => end());
    throw error;
  });
}
