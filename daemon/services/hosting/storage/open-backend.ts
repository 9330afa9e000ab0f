import { usageError } from '../../../../protocol/failure';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import type { Context } from '../../../project/context';
import type { Backend } from './backend';
import { FolderArchive } from './folder/folder-archive';
import { FolderDatabase } from './folder/folder-database';
import { FolderStorage } from './folder/folder-storage';
import { FolderTokens } from './folder/folder-tokens';
import { FolderWrites } from './folder/folder-writes';
import type { TokenStore } from './tokens';

export async function openFolderBackend(context: Context, folder: AbsolutePath): Promise<Backend> {
  const closing = new AbortController();
  const signal = AbortSignal.any([context.signal, closing.signal]);
  const storage = new FolderStorage({ ...context, signal }, folder);
  await storage.check();
  const database = new FolderDatabase(folder);
  return {
    place: folder,
    storage,
    archive: new FolderArchive(signal, folder, storage, database),
    writes: new FolderWrites(signal, folder, database),
    tokens: new FolderTokens(database),
    checkWritable: () => void database.open(),
    async close() {
      closing.abort();
      database.close();
    },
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

/** Tokens are in the database alone, so a cluster's bucket need not be named. */
export async function withTokenStore<Result>(
  context: Context,
  { local, database }: { local?: string; database?: string },
  work: (tokens: TokenStore) => Promise<Result>,
): Promise<Result> {
  const open = async (): Promise<Pick<Backend, 'tokens' | 'close'>> => {
    const hint = 'give `--local DIR` or `--database URL`, as for `registry serve`';
    if (local !== undefined && database !== undefined)
      throw usageError('a registry is in a folder or in a database, not both', hint);
    if (local !== undefined) return openFolderBackend(context, absolutePath(context.cwd, local));
    const url = database ?? context.env.MOCHI_DATABASE_URL;
    if (!url) throw usageError('no registry is given', hint);
    return (await import('./cluster/open-cluster')).openClusterTokens(context, url);
  };
  const { tokens, close } = await open();
  return work(tokens).finally(close);
}
