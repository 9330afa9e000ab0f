import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { SearchHit } from '../../../../../protocol/registries/search';
import { at } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { missingPackage, type PackageIndex } from '../../../../core/model/release';
import { parseIndexFile } from '../../../../io/registry/index-file';
import { blobPath, indexPath } from '../../../../io/registry/layout';
import { textInTarball } from '../packed-files';
import { fileInMemory } from '../queries';
import type { IndexFile, LimitedResults, PackedManifest, RegistryStorage, StoredFile, Summary } from '../storage';
import type { Bucket } from './bucket';
import type { Database } from './database';
import type { IndexCache } from './index-cache';
import { type FileRow, objectKeyOf } from './rows';
import { dependentsOf, newestSummaries, searchSummaries } from './summaries';

/** The database alone says what exists, so an object store that is away can never make a file seem missing. */
export class ClusterStorage implements RegistryStorage {
  constructor(
    private readonly database: Database,
    private readonly bucket: Bucket,
    private readonly indexes: IndexCache,
  ) {}

  async check(): Promise<void> {
    await Promise.all([this.database.query('SELECT FROM state'), this.bucket.check()]);
  }

  async names(): Promise<PackageName[]> {
    const rows = await this.database.query<{ name: PackageName }>('SELECT name FROM indexes ORDER BY name');
    return rows.map(({ name }) => name);
  }

  async index(name: PackageName): Promise<PackageIndex> {
    const file = await this.indexFile(name);
    return file ? parseIndexFile(name, file.bytes, indexPath(name)) : missingPackage(name);
  }

  indexFile(name: PackageName): Promise<IndexFile | undefined> {
    return this.indexes.get(name);
  }

  async file(path: string): Promise<StoredFile | undefined> {
    const [row] = await this.database.query<FileRow>(
      'SELECT path, size, sha256, modified_at AS "modifiedAt", content FROM files WHERE path = $1',
      [path],
    );
    if (!row) return undefined;
    const { size, sha256, modifiedAt, content } = row;
    if (content) return fileInMemory(content, modifiedAt);
    return streamed({ size, modifiedAt, sha256, revision: sha256 }, () => this.#object(row));
  }

  async feed(): Promise<StoredFile> {
    const rows = await this.database.query<{ size: number; modifiedAt: Date }>(
      'SELECT feed_size AS size, feed_modified_at AS "modifiedAt" FROM state',
    );
    const { size, modifiedAt } = at(rows, 0);
    return streamed({ size, modifiedAt, revision: `${size}-${modifiedAt.getTime()}` }, () => this.#feedUpTo(size));
  }

  async readTarballManifest(blake3: string): Promise<PackedManifest | undefined> {
    const [row] = await this.database.query<FileRow>('SELECT manifest FROM files WHERE path = $1', [blobPath(blake3)]);
    return row?.manifest ?? undefined;
  }

  async readTarballText(blake3: string, path: string): Promise<string | undefined> {
    const tarball = await this.file(blobPath(blake3));
    return tarball && textInTarball(await buffer(tarball.stream()), path);
  }

  search(query: string, limit: number): Promise<SearchHit[]> {
    return searchSummaries(this.database.query, query, limit);
  }

  dependents(name: PackageName, limit: number): Promise<LimitedResults<PackageName>> {
    return dependentsOf(this.database.query, name, limit);
  }

  newest(limit: number): Promise<LimitedResults<Summary>> {
    return newestSummaries(this.database.query, limit);
  }

  async *#object(row: FileRow): AsyncIterable<Buffer> {
    const body = await this.bucket.get(objectKeyOf(row));
    try {
      yield* body;
    } catch (error) {
      throw this.bucket.failure(error);
    }
  }

  async *#feedUpTo(size: number): AsyncIterable<Buffer> {
    for (let offset = 0; offset < size; ) {
      const rows = await this.database.query<{ content: Buffer }>(
        'SELECT content FROM feed WHERE start >= $1 AND start < $2 ORDER BY start LIMIT 500',
        [offset, size],
      );
      const bytes = Buffer.concat(rows.map(({ content }) => content));
      if (bytes.length === 0) throw new Error(`the feed ends at byte ${offset} of ${size}`);
      offset += bytes.length;
      yield bytes;
    }
  }
}

function streamed(facts: Omit<StoredFile, 'stream' | 'close'>, chunks: () => AsyncIterable<Buffer>): StoredFile {
  return { ...facts, stream: () => Readable.from(chunks(), { objectMode: false }), close: async () => undefined };
}
