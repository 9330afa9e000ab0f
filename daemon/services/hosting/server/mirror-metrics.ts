import type { FastifyInstance } from 'fastify';
import { Counter, Gauge, Registry, Summary } from 'prom-client';
import { nameAtIndexPath } from '../../../io/registry/layout';
import { blobRoute, indexRoute } from './read-routes';
import type { IsAuthorized } from './request-tokens';

export interface MirrorMetrics {
  countFill(outcome: 'filled' | 'missing' | 'failed'): void;
}

/** Every package is several time series, so only this many get their own. */
const mostPackages = 500;
const quantiles = { percentiles: [0.5, 0.95, 0.99], maxAgeSeconds: 600, ageBuckets: 2 };

/** Serves `/metrics`. The series that name packages go only to those who may read the packages. */
export function addMetrics(
  server: FastifyInstance,
  admits: IsAuthorized,
  lastSyncAt: () => Promise<number | undefined>,
): MirrorMetrics {
  const [general, byPackage] = [new Registry(), new Registry()];
  const requests = new Counter({
    name: 'mochi_mirror_requests_total',
    help: 'Requests answered.',
    labelNames: ['kind', 'status'],
    registers: [general],
  });
  const latency = new Summary({
    name: 'mochi_mirror_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['kind'],
    registers: [general],
    ...quantiles,
  });
  const packageLatency = new Summary({
    name: 'mochi_mirror_package_duration_seconds',
    help: "Time to serve a package's index file.",
    labelNames: ['package'],
    registers: [byPackage],
    ...quantiles,
  });
  const fills = new Counter({
    name: 'mochi_mirror_fills_total',
    help: 'Tarballs asked of the upstream registry on demand.',
    labelNames: ['outcome'],
    registers: [general],
  });
  const lastSync = new Gauge({
    name: 'mochi_mirror_last_sync_timestamp_seconds',
    help: 'When the last sync finished, or 0.',
    registers: [general],
  });

  const tracked = new Set<string>();
  server.addHook('onResponse', async (request, { statusCode: status, elapsedTime }) => {
    const route = request.routeOptions.url;
    const kind = route === indexRoute ? 'index' : route === blobRoute ? 'blob' : 'other';
    requests.inc({ kind, status });
    latency.observe({ kind }, elapsedTime / 1000);
    const name = kind === 'index' && status < 400 && nameAtIndexPath(request.url.replace(/^\/|\?.*/gs, ''));
    if (name && tracked.size < mostPackages) tracked.add(name);
    if (name && tracked.has(name)) packageLatency.observe({ package: name }, elapsedTime / 1000);
  });
  server.get('/metrics', async (request, reply) => {
    lastSync.set(((await lastSyncAt()) ?? 0) / 1000);
    const shown = admits(request) ? Registry.merge([general, byPackage]) : general;
    return reply
      .type(general.contentType)
      .header('cache-control', 'no-store')
      .send(await shown.metrics());
  });
  return { countFill: (outcome) => fills.inc({ outcome }) };
}
