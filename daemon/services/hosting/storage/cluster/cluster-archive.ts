import { type Archive, type NamedIndexFile, type Records, targetChanged } from '../archive';
import type { RegistryStorage } from '../storage';
import type { Bucket } from './bucket';
import { summarize } from './cluster-writes';
import type { Database } from './database';
import { appendToFeed, stageFile, takeWriteLock, writeFile, writeIndexes } from './rows';

/** A server reads 500 pieces at a time. */
const feedPieceBytes = 16 * 1024;

export class ClusterArchive implements Archive {
  constructor(
    private readonly database: Database,
    private readonly bucket: Bucket,
    private readonly storage: RegistryStorage,
  ) {}

  async looseFiles(): Promise<string[]> {
    const rows = await this.database.query<{ path: string }>('SELECT path FROM files WHERE content IS NOT NULL');
    return rows.map(({ path }) => path);
  }

  async records(): Promise<Records> {
    const { query } = this.database;
    return {
      ownership: await query('SELECT key, record FROM ownership'),
      spentTokens: await query('SELECT id, keep_until AS "keepUntil" FROM spent_tokens'),
    };
  }

  storedFeed(): ReturnType<Archive['storedFeed']> {
    return this.storage.feed();
  }

  async putFile(path: string, bytes: Buffer, modifiedAt: Date): Promise<void> {
    await writeFile(this.database.query, await stageFile(this.bucket, path, bytes, modifiedAt));
  }

  async putIndexes(files: readonly NamedIndexFile[]): Promise<void> {
    const rows = await Promise.all(
      files.map(async (file) => ({ ...file, summary: await summarize(this.storage, file.name, file.bytes) })),
    );
    await this.database.transaction(async (query) => {
      const turn = await takeWriteLock(query);
      const present = await query<{ name: string; digest: string }>(
        `SELECT name, encode(sha256(content), 'hex') AS digest FROM indexes WHERE name = ANY ($1)`,
        [files.map(({ name }) => name)],
      );
      const digests = new Map(present.map(({ name, digest }) => [name, digest]));
      if (files.some(({ name, replaces }) => digests.get(name) !== replaces)) throw targetChanged();
      await writeIndexes(query, turn, rows);
    });
  }

  async extendFeed(offset: number, bytes: Buffer): Promise<void> {
    await this.database.transaction(async (query) => {
      const turn = await takeWriteLock(query);
      if (turn.feedSize !== offset) throw targetChanged();
      for (let start = 0; start < bytes.length; start += feedPieceBytes) {
        await appendToFeed(query, { ...turn, feedSize: offset + start }, bytes.subarray(start, start + feedPieceBytes));
      }
    });
    // After so many rows at once, the planner's statistics would be wrong until the next automatic run.
    await this.database.query('VACUUM ANALYZE summaries, indexes');
  }
}
