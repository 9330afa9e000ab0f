// The registry server turns HTTP requests into reads of a storage. It loads fastify, so it is imported on demand.

import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createSecureContext } from 'node:tls';
import { type FastifyInstance, fastify } from 'fastify';
import { usageError } from '../../../../protocol/failure';
import type { ServerParams } from '../../../../protocol/hosting/serve';
import { ProblemError } from '../../../../protocol/problem';
import { warn } from '../../../../protocol/progress';
import { absolutePath } from '../../../core/model/path';
import { errorCode, fileProblem } from '../../../io/platform/file-errors';
import { isLoopback } from '../../../io/platform/http/loopback';
import { onAbort } from '../../../io/platform/until-aborted';
import type { Context } from '../../../project/context';
import { gracefulCloser } from './shutdown';

type Listening = Pick<ServerParams, 'host' | 'port' | 'cert' | 'key'>;

/** A request that arrives on an open connection while the server stops is answered like any other. */
const options = { return503OnClosing: false };

/** With a certificate it speaks HTTP/2 and HTTP/1.1 over TLS, and without one plain HTTP/1.1. */
export function createServer(context: Context, { cert, key }: Listening): FastifyInstance {
  if (cert === undefined && key !== undefined) throw usageError('`--key` needs `--cert`', 'give both PEM files');
  if (cert === undefined) return fastify(options);
  const identity = { cert: readGivenFile(context, cert), key: readGivenFile(context, key ?? cert) };
  try {
    createSecureContext(identity);
  } catch (cause) {
    const message = `\`${cert}\` and its key are not a usable certificate`;
    const hint = 'give a PEM certificate with `--cert`, and its unencrypted private key with `--key`';
    throw new ProblemError({ code: 'M057_SERVE_E001', message, hint }, { cause });
  }
  // The routes use nothing in which the two protocols' types differ.
  return fastify({ ...options, http2: true, https: { ...identity, allowHTTP1: true } }) as unknown as FastifyInstance;
}

/** The request's context, but with a signal that aborts only once the server has given its last reply. */
export function withServerLifetime(request: Context, server: FastifyInstance): Context {
  const closed = new AbortController();
  server.addHook('onClose', async () => closed.abort());
  return { ...request, signal: closed.signal };
}

/** Gives the address. Serves until the request's signal has aborted and `lingering` has ended, then stops gracefully. */
export async function listen(
  context: Context,
  server: FastifyInstance,
  { host, port, cert }: Listening,
  lingering: () => Promise<void> = nextTurn,
): Promise<string> {
  const close = gracefulCloser(server);
  await server.listen({ host, port }).catch((error: unknown) => {
    throw cannotListen(error, host, port);
  });
  const stopped = new Promise<void>((resolve) => onAbort(context.signal, resolve));
  context.daemon.closeAfter(stopped.then(lingering).then(close));
  if (cert === undefined && !isLoopback(host)) {
    const hint = 'give `--cert` and `--key`, or put a proxy with TLS in front';
    warn(context, { message: 'clients on other machines will refuse a registry without TLS', hint });
  }
  const bound = (server.server.address() as AddressInfo).port;
  return `${cert === undefined ? 'http' : 'https'}://${host.includes(':') ? `[${host}]` : host}:${bound}`;
}

export function readGivenFile({ cwd }: Context, written: string): string {
  const path = absolutePath(cwd, written);
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw fileProblem(error, 'read', path);
  }
}

function cannotListen(error: unknown, host: string, port: number): unknown {
  const code = errorCode(error);
  if (code === undefined || code.startsWith('FST_')) return error;
  const reason = { EADDRINUSE: 'the port is in use', EACCES: 'permission denied' }[code];
  return new ProblemError({
    code: 'M057_SERVE_E001',
    message: `cannot listen on \`${host}\` port ${port}: ${reason ?? `it is no address of this machine (${code})`}`,
    hint: reason ? 'choose another `--port`, or `--port 0` for any free one' : 'check `--host`',
  });
}
