import type { Serving, serveMirrorMethod } from '../../../../protocol/hosting/serve';
import type { CheckedParamsOf } from '../../../../protocol/method';
import { absolutePath } from '../../../core/model/path';
import { blobPath } from '../../../io/registry/layout';
import { SingleFlight } from '../../../io/registry/single-flight';
import type { Context } from '../../../project/context';
import { isOffline } from '../../../project/offline';
import { openSources } from '../../../project/registry-access';
import { MirrorFolder, type Upstream } from '../mirror/mirror-folder';
import { upstreamOf } from '../mirror/sync';
import { openFolderBackend } from '../storage/open-backend';
import { guard, logFailure, readersOf } from './guard-reads';
import { addHealthRoutes } from './health';
import { createServer, listen, withServerLifetime } from './listen';
import { addMetrics, type MirrorMetrics } from './mirror-metrics';
import { addReadRoutes, type ReadOptions } from './read-routes';
import { addWhoamiRoute } from './whoami';

const staleAfterSeconds = 24 * 60 * 60;

export async function serveMirror(
  request: Context,
  params: CheckedParamsOf<typeof serveMirrorMethod>,
): Promise<Serving> {
  const server = createServer(request, params);
  const context = withServerLifetime(request, server);
  const mirror = new MirrorFolder(absolutePath(context.cwd, params.root));
  const { storage, tokens, close } = await openFolderBackend(context, mirror.root);
  server.addHook('onClose', close);
  const upstream = isOffline(context) ? undefined : await upstreamOf(context, mirror, params.upstream);
  const lastSyncAt = async (): Promise<number | undefined> =>
    Date.parse((await mirror.lastSync())?.finished_at ?? '') || undefined;

  const readers = readersOf(context, params.auth, tokens);
  guard(context, server, readers);
  if (!readers.isPublic) addWhoamiRoute(server, readers, () => false);
  const metrics = addMetrics(server, (asked) => readers.isPublic || readers.hasSharedToken(asked), lastSyncAt);
  const fill = upstream && fillOnMiss(context, mirror, upstream, metrics);
  addReadRoutes(server, storage, { maxAge: params.maxAge, isPrivate: params.auth !== undefined, fill });
  addHealthRoutes(server, storage, request.signal, async () => {
    const time = await lastSyncAt();
    if (time === undefined) return { status: 'stale', last_sync: null, age_seconds: null };
    const age = Math.round((Date.now() - time) / 1000);
    return { status: age <= staleAfterSeconds ? 'ok' : 'stale', last_sync: new Date(time), age_seconds: age };
  });
  return { url: await listen(request, server, params), root: mirror.root, upstream: upstream?.address.text };
}

/** A tarball is checked and stored before any of it is passed on, and fetched once however many ask for it. */
function fillOnMiss(
  context: Context,
  mirror: MirrorFolder,
  upstream: Upstream,
  metrics: MirrorMetrics,
): ReadOptions['fill'] {
  const fills = new SingleFlight<void>();
  const copy = async (blake3: string): Promise<void> => {
    // The client has retries of its own, and sites opened anew see a changed token and forget a failure.
    const size = await mirror.copyBlob(openSources(context).withoutRetries(), upstream, { label: blake3, blake3 });
    metrics.countFill(size === 'missing' ? 'missing' : 'filled');
  };
  return async (blake3, request) => {
    try {
      if (!mirror.has(blobPath(blake3))) await fills.join(blake3, context, () => copy(blake3));
      return true;
    } catch (error) {
      metrics.countFill('failed');
      logFailure(context, request, error as Error);
      return false;
    }
  };
}
