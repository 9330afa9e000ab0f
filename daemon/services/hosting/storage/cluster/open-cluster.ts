// A registry in PostgreSQL and an S3 bucket, which any number of servers share. Its clients are loaded on demand.

import { ProblemError } from '../../../../../protocol/problem';
import type { Context } from '../../../../project/context';
import type { Backend } from '../backend';
import { Bucket } from './bucket';
import { ClusterArchive } from './cluster-archive';
import { ClusterStorage } from './cluster-storage';
import { ClusterTokens } from './cluster-tokens';
import { ClusterWrites } from './cluster-writes';
import { Database } from './database';
import { IndexCache } from './index-cache';
import { migrate } from './migrations';
import { type FileRow, objectKeyOf } from './rows';

export interface ClusterSettings {
  readonly database: string;
  readonly blobs: string;
  /** For one statement. */
  readonly patienceMs: number;
}

export async function openCluster(context: Context, settings: ClusterSettings): Promise<Backend> {
  const bucket = new Bucket(settings.blobs, context.env);
  const database = new Database(context, settings.database, settings.patienceMs);
  const indexes = new IndexCache(database);
  const storage = new ClusterStorage(database, bucket, indexes);
  const closing = new AbortController();
  const close = async (): Promise<void> => {
    closing.abort();
    bucket.close();
    await database.close();
  };
  try {
    await migrate(database);
    await bucket.check();
    await checkSameRegistry(database, bucket);
  } catch (error) {
    await close();
    throw error;
  }
  void indexes.follow(closing.signal);
  const writes = new ClusterWrites(database, bucket, indexes, storage);
  const archive = new ClusterArchive(database, bucket, storage);
  const tokens = new ClusterTokens(database);
  return { place: bucket.address, storage, archive, writes, tokens, checkWritable: () => undefined, close };
}

export async function openClusterTokens(context: Context, url: string): Promise<Pick<Backend, 'tokens' | 'close'>> {
  const database = new Database(context, url, 30_000);
  try {
    await migrate(database);
  } catch (error) {
    await database.close();
    throw error;
  }
  return { tokens: new ClusterTokens(database), close: () => database.close() };
}

/** A server with a mistyped `--blobs` would store tarballs where no other looks. One lost object must not stop it, though. */
async function checkSameRegistry(database: Database, bucket: Bucket): Promise<void> {
  const some = await database.query<FileRow>('SELECT path, sha256 FROM files WHERE content IS NULL LIMIT 3');
  const tries = await Promise.allSettled(some.map(async (row) => (await bucket.get(objectKeyOf(row))).destroy()));
  const failures = tries.flatMap((each) => (each.status === 'rejected' ? [each.reason as Error] : []));
  if (!failures[0] || failures.length < some.length) return;
  throw new ProblemError({
    code: 'M057_SERVE_E001',
    message: `the tarballs that the database lists are not to be had from \`${bucket.address}\`\n${failures[0].message}`,
    hint: 'give every server of a registry the same `--blobs`',
  });
}
