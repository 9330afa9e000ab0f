// A registry in PostgreSQL and an S3 bucket, which any number of servers share. Its clients are loaded on demand.

import type { Context } from '../../context';
import type { Backend } from '../backend';
import { Bucket } from './bucket';
import { ClusterArchive } from './cluster-archive';
import { ClusterStorage } from './cluster-storage';
import { ClusterWrites } from './cluster-writes';
import { Database } from './database';
import { IndexCache } from './index-cache';
import { migrate } from './migrations';

export interface ClusterSettings {
  readonly database: string;
  readonly blobs: string;
  /** For one statement. */
  readonly patienceMs: number;
}

export async function openCluster({ env }: Pick<Context, 'env'>, settings: ClusterSettings): Promise<Backend> {
  const bucket = new Bucket(settings.blobs, env);
  const database = new Database(settings.database, settings.patienceMs);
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
  } catch (error) {
    await close();
    throw error;
  }
  void indexes.follow(closing.signal);
  const writes = new ClusterWrites(database, bucket, indexes, storage);
  const archive = new ClusterArchive(database, bucket, storage);
  return { place: bucket.address, storage, archive, writes: () => writes, close };
}
