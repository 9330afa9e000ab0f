import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TLSSocket } from 'node:tls';
import pLimit, { type LimitFunction } from 'p-limit';
import { Client, type Dispatcher, Pool } from 'undici';
import { untilAborted } from '../until-aborted';
import { failCancelledStreams } from './cancelled-streams';
import { Dialer, handOver } from './dial';
import type { HttpFailure } from './failure';
import type { Route } from './network-settings';

/** A pool of HTTP/1.1 connections, or one HTTP/2 connection. */
export interface Connection {
  readonly dispatcher: Dispatcher;
  readonly isMultiplexed: boolean;
  lastDataAt: number;
  users: number;
}

const http1Connections = 8;
/** A link that has rested longer may have died unnoticed, as when a laptop sleeps. */
const longestRestMs = 60_000;
/** Silence is measured in `exchange`, alike for both protocols. */
const noTimeouts = { headersTimeout: 0, bodyTimeout: 0 };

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
  readonly #limit: LimitFunction;
  #opening: Promise<Connection> | undefined;
  #connection: Connection | undefined;
  #lastBusyAt = Date.now();

  constructor(readonly route: Route) {
    this.#dialer = new Dialer(route);
    this.#limit = pLimit(Math.min(http1Connections, route.parallelism));
  }

  get isResting(): boolean {
    return this.#limit.activeCount === 0 && Date.now() - this.#lastBusyAt > longestRestMs;
  }

  /** Waits until the host has room for one more request, and gives the function that ends the turn. */
  async withRequestSlot(signal: AbortSignal): Promise<() => void> {
    const turn = new Promise<() => void>((begin) => {
      void this.#limit(async () => {
        await new Promise<void>((end) => begin(end));
        this.#lastBusyAt = Date.now();
      });
    });
    return untilAborted(turn, signal).catch((error: unknown) => {
      void turn.then((end) => end());
      throw error;
    });
  }

  async withConnection<Result>(signal: AbortSignal, work: (link: Connection) => Promise<Result>): Promise<Result> {
    this.#opening ??= this.#open().catch((error: unknown) => {
      this.#opening = undefined;
      throw error;
    });
    const link = await untilAborted(this.#opening, signal);
    link.users++;
    try {
      return await work(link);
    } finally {
      if (--link.users === 0 && link !== this.#connection) void destroy(link);
    }
  }

  /** Lets what runs on a doubtful HTTP/2 connection finish, and sends the next request over a new one. */
  retire(link: Connection): void {
    if (link !== this.#connection || !link.isMultiplexed) return;
    this.#connection = this.#opening = undefined;
    if (link.users === 0) void destroy(link);
  }

  async close(): Promise<void> {
    await destroy(this.#connection);
    this.#dialer.close();
  }

  async #open(): Promise<Connection> {
    const { origin, parallelism } = this.route;
    const socket = await this.#dialer.dial(['h2', 'http/1.1']);
    const isMultiplexed = (socket as TLSSocket).alpnProtocol === 'h2';
    this.#limit.concurrency = isMultiplexed ? parallelism : Math.min(http1Connections, parallelism);
    const dispatcher = isMultiplexed
      ? new Client(origin.origin, { ...noTimeouts, allowH2: true, pipelining: parallelism, connect: handOver(socket) })
      : this.#pool(socket);
    const link = { dispatcher, isMultiplexed, lastDataAt: 0, users: 0 };
    if (isMultiplexed) dispatcher.once('connect', () => failCancelledStreams(socket));
    dispatcher.on('disconnect', () => this.retire(link));
    this.#connection = link;
    return link;
  }

  #pool(first: Socket): Dispatcher {
    const unused = [first];
    return new Pool(this.route.origin.origin, {
      ...noTimeouts,
      connections: this.#limit.concurrency,
      connect: (_options, done) => {
        const spare = unused.pop();
        const socket = spare && !spare.destroyed ? Promise.resolve(spare) : this.#dialer.dial(['http/1.1']);
        socket.then(
          (opened) => done(null, opened),
          (error: Error) => done(error, null),
        );
      },
    });
  }
}

/** The caller may be running inside a callback of the HTTP/2 session, and Node 20 crashes if that loses its socket. */
async function destroy(link: Connection | undefined): Promise<void> {
  await nextTurn();
  link?.dispatcher.destroy().catch(() => {});
}
