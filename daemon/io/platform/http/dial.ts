import { once } from 'node:events';
import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls, createSecureContext, type SecureContext } from 'node:tls';
import { Client } from 'undici';
import { classifyFailure, HttpFailure, TransientError, truncatedBodyError } from './failure';
import type { Route } from './network-settings';
import { bareHost, portOf, proxyHeaders } from './proxy';

/** Opens the sockets of one route: to the origin or its proxy, through a tunnel, then TLS. */
export class Dialer {
  /** Only the outermost of each, since a TLS socket takes the one beneath it along. */
  readonly #sockets = new Set<Socket>();
  #context: SecureContext | undefined;

  constructor(private readonly route: Route) {}

  /** For plain HTTP by way of a proxy, the socket ends at the proxy. */
  async dial(protocols: readonly string[]): Promise<Socket> {
    const { origin, proxy, tls, idleMs } = this.route;
    let outermost: Socket | undefined;
    const hold = (socket: Socket): Socket => {
      if (outermost) this.#sockets.delete(outermost);
      outermost = socket;
      this.#sockets.add(socket);
      return socket.on('error', () => {}).on('close', () => this.#sockets.delete(socket));
    };
    const secure = async (
      socket: Socket,
      peer: URL,
      context: SecureContext,
      alpn: readonly string[],
    ): Promise<Socket> => {
      const host = bareHost(peer);
      const identity = { host, servername: isIP(host) ? undefined : host, ALPNProtocols: [...alpn] };
      // Spelled out, because by default the daemon's own NODE_TLS_REJECT_UNAUTHORIZED would decide.
      const secured = hold(connectTls({ socket, ...identity, secureContext: context, rejectUnauthorized: true }));
      await once(secured, 'secureConnect');
      return secured;
    };
    const deadline = setTimeout(() => outermost?.destroy(idleTimeoutError(idleMs)), idleMs);
    try {
      const first = proxy ?? origin;
      let socket = hold(connectTcp({ host: bareHost(first), port: portOf(first), noDelay: true, keepAlive: true }));
      await once(socket, 'connect');
      if (proxy?.protocol === 'https:') {
        socket = await secure(socket, proxy, createSecureContext({ ca: tls?.ca }), ['http/1.1']);
      }
      if (origin.protocol === 'http:') return socket;
      if (proxy) await tunnel(socket, proxy, origin);
      this.#context ??= createSecureContext(tls);
      return await secure(socket, origin, this.#context, protocols);
    } catch (error) {
      outermost?.destroy();
      const fault = classifyFailure(error, origin.origin);
      throw proxy && fault instanceof TransientError
        ? new TransientError(`${fault.message} (proxy ${proxy.host})`)
        : fault;
    } finally {
      clearTimeout(deadline);
    }
  }

  close(): void {
    for (const socket of this.#sockets) socket.destroy(new TransientError('the program is stopping'));
  }
}

export function idleTimeoutError(idleMs: number): TransientError {
  return new TransientError(`nothing arrived for ${idleMs / 1000} s`);
}

/** Gives a socket that is already open to a client of undici, which is not to open another. */
export function handOver(socket: Socket): Client.Options['connect'] {
  let isTaken = false;
  return (_options, done) => {
    const wasTaken = isTaken || socket.destroyed;
    isTaken = true;
    queueMicrotask(() => (wasTaken ? done(truncatedBodyError(), null) : done(null, socket)));
  };
}

async function tunnel(socket: Socket, proxy: URL, origin: URL): Promise<void> {
  const authority = `${origin.hostname}:${portOf(origin)}`;
  // The socket has its TLS already where the proxy wants it, so to this client the proxy is always plain.
  const client = new Client(`http://${proxy.host}`, { connect: handOver(socket) });
  try {
    const headers = { host: authority, ...proxyHeaders(proxy) };
    const { statusCode } = await client.connect({ path: authority, headers });
    if (statusCode >= 500) throw new TransientError(`status ${statusCode}`);
    if (statusCode >= 300) throw new HttpFailure('proxy-refused', proxy.origin, [`status ${statusCode}`]);
  } finally {
    void client.close().catch(() => {});
  }
}
