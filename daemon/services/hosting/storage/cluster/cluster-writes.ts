import { readFile } from 'node:fs/promises';
import type { PackageName } from '../../../../core/model/name';
import { newestOf } from '../../../../core/model/release';
import { formatIndexFile, parseIndexFile } from '../../../../io/registry/index-file';
import { advisoryIndexPath, blobPath, bundlePath, indexPath } from '../../../../io/registry/layout';
import { summaryOf } from '../queries';
import type { RegistryStorage, Summary } from '../storage';
import {
  changedLines,
  type DecideChanges,
  feedLineOf,
  type IndexChange,
  linesIn,
  type RegistryWrites,
} from '../writes';
import type { Bucket } from './bucket';
import type { Database, Query } from './database';
import { type IndexCache, readIndexFile } from './index-cache';
import { appendToFeed, type FileRow, stageFile, takeWriteLock, writeFile, writeIndexes } from './rows';

export class ClusterWrites implements RegistryWrites {
  constructor(
    private readonly database: Database,
    private readonly bucket: Bucket,
    private readonly indexes: IndexCache,
    private readonly storage: RegistryStorage,
  ) {}

  /**
   * Decides and uploads while holding nothing, then commits the files' rows, the index and the feed together, unless
   * the index has changed meanwhile. Whoever loses decides again, and leaves at worst an object that nothing names.
   */
  async changeIndex(name: PackageName, decide: DecideChanges): Promise<readonly IndexChange[]> {
    const staged = new Map<string, FileRow>();
    for (;;) {
      const before = await readIndexFile(this.database.query, name);
      const lines = before ? linesIn(name, before.bytes, indexPath(name)) : [];
      const changes = decide(lines);
      if (changes.length === 0) return changes;
      const files = (await Promise.all(changes.map((change) => this.#stage(change, staged)))).flat();
      const bytes = Buffer.from(formatIndexFile(changedLines(lines, changes)));
      const summary = await summarize(this.storage, name, bytes, files);
      const isDone = await this.database.transaction(async (query) => {
        const turn = await takeWriteLock(query);
        if ((await readIndexFile(query, name))?.digest !== before?.digest) return false;
        for (const file of files) await writeFile(query, file);
        // `If-Modified-Since` counts whole seconds, and the servers' clocks differ.
        const modifiedAt = new Date(Math.max(Date.now(), (before?.modifiedAt.getTime() ?? 0) + 1000));
        await writeIndexes(query, turn, [{ name, bytes, modifiedAt, summary }]);
        const events = changes.map((change) => `${feedLineOf(name, change)}\n`);
        await appendToFeed(query, turn, Buffer.from((await missingLineEnd(query)) + events.join('')));
        return true;
      });
      if (!isDone) continue;
      this.indexes.drop([name]);
      return changes;
    }
  }

  putAdvisory(path: string, content: Buffer, list: (index: Buffer) => Buffer): Promise<void> {
    return this.database.transaction(async (query) => {
      await takeWriteLock(query);
      const [old] = await query<FileRow>('SELECT content FROM files WHERE path = $1', [advisoryIndexPath]);
      const index = list(old?.content ?? Buffer.alloc(0));
      await writeFile(query, await stageFile(this.bucket, path, content, new Date()));
      await writeFile(query, await stageFile(this.bucket, advisoryIndexPath, index, new Date()));
    });
  }

  ownership(key: string): Promise<string | undefined> {
    return recordAt(this.database.query, key);
  }

  changeOwnership(key: string, decide: (record: string | undefined) => string): Promise<void> {
    return this.database.transaction(async (query) => {
      // A row that does not exist yet cannot be locked.
      await query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [key]);
      const record = decide(await recordAt(query, key));
      await query('INSERT INTO ownership VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET record = $2', [key, record]);
    });
  }

  async spendToken(id: string, keepUntil: number): Promise<boolean> {
    // Well after its time, so that a server whose clock is ahead does not free a token that the others still accept.
    await this.database.query('DELETE FROM spent_tokens WHERE keep_until < $1', [Date.now() - 3_600_000]);
    const insert = 'INSERT INTO spent_tokens VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id';
    return (await this.database.query(insert, [id, Math.ceil(keepUntil)])).length === 1;
  }

  async #stage({ line, tarball, bundle }: IndexChange, staged: Map<string, FileRow>): Promise<FileRow[]> {
    const once = async (path: string, read: () => Promise<Buffer>): Promise<FileRow> => {
      const row = staged.get(path) ?? (await stageFile(this.bucket, path, await read(), new Date()));
      staged.set(path, row);
      return row;
    };
    return Promise.all([
      ...(tarball ? [once(blobPath(line.b3), () => readFile(tarball))] : []),
      ...(bundle ? [once(bundlePath(line.b3), async () => Buffer.from(bundle))] : []),
    ]);
  }
}

/** Of an index file that is about to be written, along with `files`. */
export async function summarize(
  storage: RegistryStorage,
  name: PackageName,
  bytes: Buffer,
  files: readonly FileRow[] = [],
): Promise<Summary | undefined> {
  const latest = newestOf(parseIndexFile(name, bytes, indexPath(name)).releases);
  if (!latest) return undefined;
  const { blake3 } = latest.published;
  const packed =
    files.find(({ path }) => path === blobPath(blake3))?.manifest ?? (await storage.readTarballManifest(blake3));
  return summaryOf(name, latest, packed);
}

async function recordAt(query: Query, key: string): Promise<string | undefined> {
  return (await query<{ record: string }>('SELECT record FROM ownership WHERE key = $1', [key]))[0]?.record;
}

/** An imported feed may end without one. */
async function missingLineEnd(query: Query): Promise<string> {
  const [last] = await query<{ byte: number }>(
    'SELECT get_byte(content, length(content) - 1) AS byte FROM feed ORDER BY start DESC LIMIT 1',
  );
  return last && last.byte !== 0x0a ? '\n' : '';
}
