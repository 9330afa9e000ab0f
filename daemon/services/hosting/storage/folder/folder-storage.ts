import { open } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { SearchHit } from '../../../../../protocol/registries/search';
import type { PackageName } from '../../../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../../../core/model/path';
import type { PackageIndex } from '../../../../core/model/release';
import { fileProblem, isMissing } from '../../../../io/platform/file-errors';
import { completeFeed, formatFeed, parseFeed } from '../../../../io/registry/feed';
import { checkRegistryFolder, FolderSource } from '../../../../io/registry/folder-source';
import { digestOf } from '../../../../io/registry/index-file';
import { blobPath, feedPath, indexPath } from '../../../../io/registry/layout';
import { namesInFolder } from '../../../../io/registry/similar-names';
import type { Context } from '../../../../project/context';
import { manifestInTarball, textInTarball } from '../packed-files';
import { fileInMemory, indexFileCache } from '../queries';
import type { IndexFile, LimitedResults, PackedManifest, RegistryStorage, StoredFile, Summary } from '../storage';
import { FolderScan } from './folder-scan';

export class FolderStorage implements RegistryStorage {
  readonly #source: FolderSource;
  readonly #folderScan: FolderScan;
  readonly #indexFiles = indexFileCache<IndexFile & { readonly stamp: string }>();

  constructor(
    private readonly context: Pick<Context, 'daemon' | 'signal'>,
    private readonly folder: AbsolutePath,
  ) {
    this.#source = new FolderSource({ kind: 'folder', text: folder }, context.daemon.registries);
    this.#folderScan = new FolderScan(context, folder, this.#source);
  }

  async check(): Promise<void> {
    checkRegistryFolder(this.folder);
  }

  names(): Promise<PackageName[]> {
    return namesInFolder(this.folder);
  }

  async index(name: PackageName): Promise<PackageIndex> {
    return (await this.#source.index(name)).index;
  }

  async indexFile(name: PackageName): Promise<IndexFile | undefined> {
    const found = this.#source.look(indexPath(name));
    if (!found) return undefined;
    const { stamp, modifiedAt } = found;
    const known = this.#indexFiles.get(name);
    if (known && known.stamp === stamp) return known;
    const bytes = found.read();
    const file = { bytes, digest: digestOf(bytes), modifiedAt };
    if (stamp) this.#indexFiles.set(name, { ...file, stamp });
    return file;
  }

  async feed(): Promise<StoredFile> {
    const notYetReported = await Promise.all(
      (await this.#folderScan.current()).notYetReported().map((name) => this.index(name)),
    );
    const stored = await this.file(feedPath);
    if (stored && notYetReported.length === 0) return stored;
    const events = stored ? parseFeed(await buffer(stored.stream()), feedPath) : [];
    return fileInMemory(Buffer.from(formatFeed(completeFeed(events, notYetReported))), new Date());
  }

  async file(path: string): Promise<StoredFile | undefined> {
    const file = absolutePath(this.folder, path);
    try {
      const handle = await open(file);
      const stats = await handle.stat({ bigint: true });
      if (!stats.isFile()) return void (await handle.close());
      const size = Number(stats.size);
      return {
        size,
        modifiedAt: stats.mtime,
        revision: [stats.size, stats.mtimeNs, stats.ctimeNs].map((part) => part.toString(36)).join('-'),
        stream: () => handle.createReadStream({ end: Math.max(0, size - 1) }),
        close: () => handle.close(),
      };
    } catch (error) {
      if (!isMissing(error)) throw fileProblem(error, 'read', file);
      // To a client a missing file is an answer, which an unmounted disk must not give.
      await this.check();
      return undefined;
    }
  }

  async readTarballManifest(blake3: string): Promise<PackedManifest | undefined> {
    const { database } = this.context.daemon;
    const key = `packed-manifest:${absolutePath(this.folder, blake3)}`;
    const known = database.get<PackedManifest>(key);
    if (known) return known;
    const packed = await manifestInTarball(absolutePath(this.folder, blobPath(blake3)));
    if (packed) database.set(key, packed);
    return packed;
  }

  readTarballText(blake3: string, path: string): Promise<string | undefined> {
    return textInTarball(absolutePath(this.folder, blobPath(blake3)), path);
  }

  async search(query: string, limit: number): Promise<SearchHit[]> {
    return (await this.#folderScan.current()).summaries.search(query, limit);
  }

  async dependents(name: PackageName, limit: number): Promise<LimitedResults<PackageName>> {
    return (await this.#folderScan.current()).summaries.dependents(name, limit);
  }

  async newest(limit: number): Promise<LimitedResults<Summary>> {
    return (await this.#folderScan.current()).summaries.newest(limit);
  }
}
