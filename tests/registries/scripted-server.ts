import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { constants, createSecureServer } from 'node:http2';
import { createServer as createTlsServer } from 'node:https';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { indexPath } from '../support/folder-registry';
import { serverIdentity } from './certificates';

export type Protocol = 'http' | 'https' | 'h2';

/** Answers with a status and no body. */
export const status =
  (code, headers = {}) =>
  (_request, response) =>
    response.writeHead(code, headers).end();

/** Names a length, and sends one byte of it. */
export const promising = (length: number) => (_request, response) =>
  response.writeHead(200, { 'content-length': length }).write('x');

export const reset = (request) => (request.stream ? request.stream.close(2) : request.socket.resetAndDestroy());

/** Promises the whole file, sends its first line or half of it, and then does what `then` says. */
export const partly = (then: 'hang up' | 'go quiet') => (request, response, file) => {
  const length = file.includes('\n{') ? file.indexOf('\n{') + 1 : file.length >> 1;
  response.writeHead(200, { 'content-length': file.length, 'cache-control': 'max-age=300' });
  response.write(file.subarray(0, length), () => {
    if (then === 'hang up') request.stream ? request.stream.close(8) : request.socket.destroy();
  });
};

/** Sends the first line with no length promised, and breaks off. Node's own `close` would end the stream properly first. */
export const cancelled = (request, response, file) =>
  response.writeHead(200).write(file.subarray(0, file.indexOf('\n') + 1), async () => {
    await nextTurn();
    const handle = Object.getOwnPropertySymbols(request.stream ?? {}).find((key) => key.description === 'kHandle');
    handle ? request.stream[handle].rstStream(constants.NGHTTP2_CANCEL) : request.socket.destroy();
  });

/** Serves a folder as a static host would, except where a script says otherwise. It stops when the test ends. */
export async function serveFolder(folder: string, { protocol = 'http' as Protocol, maxAge = 300, tls = {} } = {}) {
  const scripts = new Map();
  const state = {
    requests: [] as { path: string; headers: object; version: string; at: number; response: object }[],
    mostAtOnce: 0,
    /** Runs before each reply, which waits for it. */
    before: (_path: string): unknown => undefined,
    /** Answers every path that has no script. */
    otherwise: (request, response, file) => {
      const etag = file && `"${createHash('sha1').update(file).digest('hex')}"`;
      const headers = { 'cache-control': `max-age=${maxAge}`, ...(etag && { etag }) };
      if (!file || request.headers['if-none-match'] === etag) response.writeHead(file ? 304 : 404, headers).end();
      else response.writeHead(200, { ...headers, 'content-length': file.length }).end(file);
    },
    /** The next requests for a package's index, or for a path with a leading slash, get these replies in turn. */
    script: (target: string, ...replies) => scripts.set(pathOf(target), replies),
    asked: (target: string) => state.requests.filter(({ path }) => path === pathOf(target)),
  };
  let atOnce = 0;
  const handle = async (request, response) => {
    const path = request.url;
    state.requests.push({ path, headers: request.headers, version: request.httpVersion, at: Date.now(), response });
    state.mostAtOnce = Math.max(state.mostAtOnce, ++atOnce);
    await state.before(path);
    atOnce--;
    const file = statSync(join(folder, path), { throwIfNoEntry: false })?.isFile()
      ? readFileSync(join(folder, path))
      : undefined;
    (scripts.get(path)?.shift() ?? state.otherwise)(request, response, file);
  };
  const options = { ...serverIdentity, ...tls };
  const create = { http: createServer, https: createTlsServer, h2: createSecureServer }[protocol];
  const listening = await listen(create(protocol === 'http' ? {} : options, handle), protocol !== 'http');
  return Object.assign(state, listening);
}

/** A forward proxy that reaches this machine alone, and records what it is asked. */
export async function startProxy({ secure = false, login = undefined as string | undefined } = {}) {
  const asked: string[] = [];
  const admits = (request, host: string) => {
    asked.push(`${request.method} ${request.url}`);
    return host === '127.0.0.1' && (!login || request.headers['proxy-authorization'] === `Basic ${btoa(login)}`);
  };
  const server = secure ? createTlsServer(serverIdentity) : createServer();
  server.on('request', async (request, response) => {
    if (!admits(request, new URL(request.url).hostname)) return response.writeHead(407).end();
    const reply = await fetch(request.url);
    return response.writeHead(reply.status).end(Buffer.from(await reply.arrayBuffer()));
  });
  server.on('connect', (request, client) => {
    const [host, port] = request.url.split(':');
    if (!admits(request, host)) return void client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    const upstream = connect(Number(port), host, () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    client.on('close', () => upstream.destroy());
    client.pipe(upstream.on('error', () => {})).pipe(client);
  });
  return { asked, ...(await listen(server, secure)) };
}

/** The address of a port that was ours a moment ago, and where nothing listens now. */
export async function deadAddress() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await once(server.close(), 'close');
  return url;
}

/** Sends the file in pieces with a gap after each. */
export const trickle = (pieces: number, gapMs: number) => async (_request, response, file) => {
  const size = Math.ceil(file.length / pieces);
  response.writeHead(200, { 'content-length': file.length });
  for (let start = 0; start < file.length; start += size) {
    response.write(file.subarray(start, start + size));
    await sleep(gapMs);
  }
  response.end();
};

async function listen(server, secure: boolean) {
  const sockets: Socket[] = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    await nextTurn();
    for (const socket of sockets) socket.destroy();
    await new Promise((closed) => server.close(closed));
  });
  return { url: `${secure ? 'https' : 'http'}://127.0.0.1:${server.address().port}`, sockets };
}

function pathOf(target: string) {
  return target.startsWith('/') ? target : `/${indexPath(target)}`;
}
