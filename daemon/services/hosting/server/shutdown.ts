import type { ServerResponse } from 'node:http';
import type { Http2Session } from 'node:http2';
import { Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

/** Kubernetes kills after 30 seconds unless told otherwise. */
const graceMs = 25_000;
const lookEveryMs = 25;

/** Call before listening. Gives the function that stops taking connections and lets the requests in hand finish. */
export function gracefulCloser(server: FastifyInstance): () => Promise<void> {
  const [sockets, sessions] = [new Set<Socket>(), new Set<Http2Session>()];
  let inHand = 0;
  const settle = (): void => void inHand--;
  server.server
    .on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))))
    .on('session', (session: Http2Session) => sessions.add(session.on('close', () => sessions.delete(session))))
    .prependListener('request', (_request: unknown, response: ServerResponse) => {
      inHand++;
      response.on('close', settle);
    });
  // From Node 24 on, closing an HTTP/2 server also tells its clients to go away, which has to wait until below.
  if ('updateSettings' in server.server) Object.assign(server.server, { close: Server.prototype.close });
  return async () => {
    const closed = server.close();
    const deadline = performance.now() + graceMs;
    do await sleep(lookEveryMs);
    while (inHand > 0 && performance.now() < deadline);
    // Not sooner, since some clients of HTTP/2, ours among them, drop the streams under way when told to go away.
    for (const session of sessions) session.close();
    // The last reply may still be on its way through TLS.
    await Promise.race([closed, sleep(4 * lookEveryMs)]);
    for (const socket of sockets) socket.destroy();
    await closed;
  };
}
