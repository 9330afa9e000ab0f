import type { EventEmitter } from 'node:events';
import { connect, constants } from 'node:http2';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Pool } from 'undici';
import type { Dialer } from './dial';
import { truncatedBodyError } from './failure';
import type { Route } from './network-settings';

/** A pool of HTTP/1.1 connections, or one HTTP/2 connection. */
export interface Transport {
  readonly isMultiplexed: boolean;
  request(request: WireRequest): Promise<WireReply>;
  destroy(): Promise<void>;
}

export interface WireRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body?: Uint8Array;
  /** Emits `abort` once the rest of the reply is not wanted. */
  readonly signal: EventEmitter;
}

export interface WireReply {
  readonly statusCode: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Readable;
  /** Asked once the body has ended. Node ends an HTTP/2 stream that the server has cancelled like a whole one. */
  wasCancelled?(): boolean;
}

/** `first` is open already, since its handshake told which protocol the server speaks. */
export function http1Pool({ origin, parallelism }: Route, dialer: Dialer, first: Socket): Transport {
  const unused = [first];
  const pool = new Pool(origin.origin, {
    // Silence is measured in `exchange`, alike for both protocols.
    headersTimeout: 0,
    bodyTimeout: 0,
    connections: parallelism,
    connect: (_options, done) => {
      const spare = unused.pop();
      const socket = spare && !spare.destroyed ? Promise.resolve(spare) : dialer.dial(['http/1.1']);
      socket.then(
        (opened) => done(null, opened),
        (error: Error) => done(error, null),
      );
    },
  });
  return {
    isMultiplexed: false,
    request: (request) => pool.request(request),
    destroy: async () => void pool.destroy().catch(() => {}),
  };
}

const streamWindowBytes = 256 * 1024;
const sessionWindowBytes = 4 * 1024 * 1024;

/**
 * Node's own client, because undici does not show how a stream ended, and would pass on a cancelled reply of no stated
 * length as whole. `onEnding` says that it takes no more requests.
 */
export function http2Session({ origin }: Route, socket: Socket, onEnding: () => void): Transport {
  const session = connect(origin, {
    createConnection: () => socket,
    settings: { enablePush: false, initialWindowSize: streamWindowBytes },
  });
  session.on('connect', () => session.destroyed || session.setLocalWindowSize(sessionWindowBytes));
  session.on('error', onEnding).on('goaway', onEnding).on('close', onEnding);
  return {
    isMultiplexed: true,
    request: ({ method, path, headers, body, signal }) =>
      new Promise((resolve, reject) => {
        const pseudoHeaders = { ':method': method, ':path': path, ':authority': origin.host };
        const stream = session.request({ ...headers, ...pseudoHeaders, 'content-length': body?.length });
        signal.once('abort', () => stream.close(constants.NGHTTP2_CANCEL));
        stream.on('error', reject).on('close', () => reject(truncatedBodyError()));
        stream.on('response', ({ ':status': statusCode = 0, ...headers }) =>
          resolve({ statusCode, headers, body: stream, wasCancelled: () => Boolean(stream.rstCode) }),
        );
        stream.end(body);
      }),
    async destroy() {
      // The caller may be running inside a callback of the session, and Node 20 crashes if that loses its socket.
      await nextTurn();
      session.destroy();
    },
  };
}
