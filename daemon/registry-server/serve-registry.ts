import type { FastifyInstance } from 'fastify';
import type { ServerParams, Serving } from '../../protocol/methods/mirror';
import { absolutePath } from '../model/path';
import type { Context } from '../operations/context';
import { FolderStorage } from '../operations/registry/folder-storage';
import type { RegistryStorage } from '../operations/registry/storage';
import { admission, guard } from './guards';
import { createServer, listen } from './listen';
import { addReadRoutes } from './read-routes';

export interface Health {
  readonly status: 'ok' | 'stale' | 'unavailable';
}

export async function serveRegistry(context: Context, params: ServerParams): Promise<Serving> {
  const root = absolutePath(context.cwd, params.root);
  const storage = new FolderStorage(context, root);
  await storage.check();
  const server = createServer(context, params);
  guard(context, server, admission(context, params.auth));
  addReadRoutes(server, storage, { maxAge: params.maxAge, isPrivate: params.auth !== undefined });
  addHealthRoute(server, storage, async () => ({ status: 'ok' }));
  return { url: await listen(context, server, params), root };
}

export function addHealthRoute(server: FastifyInstance, storage: RegistryStorage, assess: () => Promise<Health>): void {
  server.get('/healthz', async (_request, reply) => {
    const health = await storage.check().then(assess, (): Health => ({ status: 'unavailable' }));
    return reply
      .code(health.status === 'ok' ? 200 : 503)
      .header('cache-control', 'no-store')
      .send(health);
  });
}
