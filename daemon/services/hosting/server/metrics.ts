import { openSync } from 'node:fs';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { destination, pino } from 'pino';
import { collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import { absolutePath } from '../../../core/model/path';
import { fileProblem } from '../../../io/platform/file-errors';
import type { Context } from '../../../project/context';
import { blobRoute, indexRoute } from './read-routes';

/** Serves `/metrics` for a registry. No series names a package, so it needs no token. */
export function addRegistryMetrics(server: FastifyInstance): void {
  const register = new Registry();
  collectDefaultMetrics({ register });
  const latency = new Histogram({
    name: 'mochi_registry_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['kind', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [register],
  });
  server.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    latency.observe({ kind: kindOf(request), status }, elapsedTime / 1000);
    done();
  });
  server.get('/metrics', async (_request, reply) =>
    reply
      .type(register.contentType)
      .header('cache-control', 'no-store')
      .send(await register.metrics()),
  );
}

/** A JSON line for each request, to a file or, for `-`, to stderr. A token may be in any query or header, so none is. */
export function addRequestLog(context: Context, server: FastifyInstance, file: string): void {
  const stream = destination({ fd: file === '-' ? 2 : openLog(absolutePath(context.cwd, file)), maxLength: 16 << 20 });
  // A full disk loses lines, and must not stop the server.
  stream.on('error', () => undefined);
  const log = pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    stream,
  );
  server.addHook('onResponse', ({ method, url, ip }, reply, done) => {
    const [path, ms] = [url.split('?', 1)[0], Math.round(reply.elapsedTime * 10) / 10];
    log.info({ method, path, status: reply.statusCode, bytes: Number(reply.getHeader('content-length') ?? 0), ms, ip });
    done();
  });
}

function kindOf({ method, routeOptions: { url } }: FastifyRequest): string {
  if (url === indexRoute) return 'index';
  if (url === blobRoute) return 'blob';
  if (url === '/_search') return 'search';
  return method === 'GET' || method === 'HEAD' ? 'other' : 'write';
}

function openLog(path: string): number {
  try {
    return openSync(path, 'a');
  } catch (error) {
    throw fileProblem(error, 'write', path);
  }
}
