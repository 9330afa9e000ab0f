import { usageError } from '../../../../protocol/failure';
import type { AbsolutePath } from '../../../core/model/path';
import type { Context } from '../../../project/context';
import type { Backend } from './backend';
import { FolderArchive } from './folder/folder-archive';
import { FolderStorage } from './folder/folder-storage';
import { FolderWrites } from './folder/folder-writes';
import type { RegistryWrites } from './writes';

export async function openFolderBackend(context: Context, folder: AbsolutePath): Promise<Backend> {
  const closing = new AbortController();
  const signal = AbortSignal.any([context.signal, closing.signal]);
  const storage = new FolderStorage({ ...context, signal }, folder);
  await storage.check();
  let writes: RegistryWrites | undefined;
  return {
    place: folder,
    storage,
    archive: new FolderArchive(signal, folder, storage),
    writes: () => (writes ??= new FolderWrites(signal, folder)),
    close: async () => closing.abort(),
  };
}

export async function openClusterBackend(
  context: Context,
  { database = context.env.MOCHI_DATABASE_URL, blobs }: { database?: string; blobs?: string },
  patienceMs: number,
): Promise<Backend> {
  if (!database) throw usageError('no database is given', 'set `MOCHI_DATABASE_URL`, or give `--database URL`');
  if (!blobs) throw usageError('no bucket is given', 'give `--blobs s3://BUCKET`');
  return (await import('./cluster/open-cluster')).openCluster(context, { database, blobs, patienceMs });
}
