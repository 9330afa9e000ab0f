import type { FastifyInstance, FastifyReply } from 'fastify';
import type { RegistryStorage } from '../storage/storage';
import { retryAfterSeconds } from './guard-reads';

export interface Health {
  readonly status: 'ok' | 'stale' | 'unavailable' | 'stopping';
}

/** `/livez` says that the process answers; `/readyz` and `/healthz`, that it should be sent requests. */
export function addHealthRoutes(
  server: FastifyInstance,
  storage: RegistryStorage,
  stopping: AbortSignal,
  assess: () => Promise<Health>,
): void {
  // Anyone may ask, so those who ask at once share one trip to the storage.
  let checking: Promise<Health> | undefined;
  const check = (): Promise<Health> =>
    (checking ??= storage
      .check()
      .then(assess, (): Health => ({ status: 'unavailable' }))
      .finally(() => (checking = undefined)));
  server.get('/livez', (_request, reply) => tell(reply, { status: 'ok' }));
  for (const url of ['/readyz', '/healthz']) {
    server.get(url, async (_request, reply) => tell(reply, stopping.aborted ? { status: 'stopping' } : await check()));
  }
}

function tell(reply: FastifyReply, health: Health): FastifyReply {
  if (health.status !== 'ok') reply.code(503).header('retry-after', retryAfterSeconds);
  return reply.header('cache-control', 'no-store').send(health);
}
