import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { usageError } from '../../../../protocol/failure';
import type { Serving, serveRegistryMethod } from '../../../../protocol/hosting/serve';
import type { CheckedParamsOf } from '../../../../protocol/method';
import { absolutePath } from '../../../core/model/path';
import type { Context } from '../../../project/context';
import type { Backend } from '../storage/backend';
import { openClusterBackend, openFolderBackend } from '../storage/open-backend';
import { guard, readersOf } from './guard-reads';
import { addHealthRoutes } from './health';
import { createServer, listen, withServerLifetime } from './listen';
import { addRegistryMetrics, addRequestLog } from './metrics';
import { addPageRoutes } from './pages/routes';
import { addReadRoutes } from './read-routes';
import { type IsAuthorized, sharedTokenCheck } from './request-tokens';
import { addWhoamiRoute } from './whoami';

type Params = CheckedParamsOf<typeof serveRegistryMethod>;
type Settings = Params & { readonly hasWriteToken: IsAuthorized };

/** For one statement. Past it the client is better off trying again, perhaps at another server. */
const databasePatienceMs = 5000;

export async function serveRegistry(request: Context, params: Params): Promise<Serving> {
  const server = createServer(request, params);
  const context = withServerLifetime(request, server);
  try {
    const backend = await openBackend(context, params);
    server.addHook('onClose', () => backend.close());
    const settings = { ...params, hasWriteToken: sharedTokenCheck(context, params.writeAuth, '--write-auth') };
    addRoutes(context, server, backend, settings);
    await enableWrites(context, server, backend, settings, () => url);
    addHealthRoutes(server, backend.storage, request.signal, async () => ({ status: 'ok' }));
    const url: string = await listen(request, server, params, () => sleep(params.drain * 1000));
    // A folder is surveyed now, and not by whoever searches first. They are told if it fails.
    backend.storage.newest(1).catch(() => undefined);
    return { url, root: backend.place };
  } catch (error) {
    await server.close();
    throw error;
  }
}

function addRoutes(context: Context, server: FastifyInstance, { storage, tokens }: Backend, params: Settings): void {
  const readers = readersOf(context, params.auth, tokens);
  guard(context, server, readers);
  addRegistryMetrics(server);
  if (params.log !== undefined) addRequestLog(context, server, params.log);
  const isPrivate = params.auth !== undefined;
  addReadRoutes(server, storage, { maxAge: params.maxAge, isPrivate });
  addPageRoutes(server, storage, isPrivate);
  if (isPrivate || params.writeAuth) addWhoamiRoute(server, readers, params.hasWriteToken);
}

async function enableWrites(
  context: Context,
  server: FastifyInstance,
  backend: Backend,
  params: Settings,
  listeningAt: () => string,
): Promise<void> {
  if (params.writable) {
    const { addWriteRoutes } = await import('./write-routes');
    const options = { ...params, isPrivate: (params.auth ?? params.writeAuth) !== undefined, listeningAt };
    backend.checkWritable();
    await addWriteRoutes(context, server, backend, options);
  } else if (params.writeAuth || params.allowUnsigned || params.issuer.length + params.admin.length > 0) {
    throw usageError('the flags for uploads do nothing without `--writable`', 'add `--writable`');
  }
}

function openBackend(context: Context, params: Params): Promise<Backend> {
  const isCluster = params.database !== undefined || params.blobs !== undefined;
  if (isCluster === (params.root !== undefined)) {
    const message = isCluster ? 'a registry is in a folder or in a database, not both' : 'no registry is given';
    throw usageError(message, 'give `--local DIR`, or `--database URL` with `--blobs s3://BUCKET`');
  }
  return params.root === undefined
    ? openClusterBackend(context, params, databasePatienceMs)
    : openFolderBackend(context, absolutePath(context.cwd, params.root));
}
