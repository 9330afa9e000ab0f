import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { truncatedBodyError } from './failure';

/**
 * Node ends a stream that the server has cancelled like a whole one, and undici then passes it on as whole. Where the
 * reply named no length, only the stream itself tells, and undici shows its session nowhere but on the socket.
 */
export function failCancelledStreams(socket: Socket): void {
  const key = Object.getOwnPropertySymbols(socket).find(({ description }) => description === 'http2Session');
  const session: ClientHttp2Session | undefined = key && Reflect.get(socket, key);
  if (!session) return;
  const request = session.request.bind(session);
  session.request = (...parameters): ClientHttp2Stream => {
    const stream = request(...parameters);
    // Added before undici's own listener, so the request has failed by the time that one would complete it.
    return stream.on('error', () => {}).once('end', () => stream.rstCode && stream.emit('error', truncatedBodyError()));
  };
}
