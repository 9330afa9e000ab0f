import { open } from 'node:fs/promises';
import { ProblemError } from '../../../protocol/problem';
import { decodeSource } from '../../manifest/encoding';
import { manifestFileName } from '../../manifest/manifest';
import { maxManifestBytes, parseManifest } from '../../manifest/parse-manifest';
import type { PackageName } from '../../model/name';
import { type AbsolutePath, absolutePath } from '../../model/path';
import type { PackageIndex } from '../../model/release';
import { fileProblem, isMissing } from '../../platform/file-errors';
import { checkRegistryFolder, FolderSite } from '../../registry/folder-site';
import { dependencyTable } from '../../registry/index-line';
import { blobPath } from '../../registry/layout';
import { namesInFolder } from '../../registry/names';
import { readTarball } from '../../store/read-tarball';
import type { Context } from '../context';
import type { PackedManifest, RegistryStorage, StoredFile } from './storage';

const longestReadmeBytes = 256 * 1024;

export class FolderStorage implements RegistryStorage {
  readonly #site: FolderSite;

  constructor(
    private readonly context: Pick<Context, 'services' | 'signal'>,
    private readonly folder: AbsolutePath,
  ) {
    this.#site = new FolderSite({ kind: 'folder', text: folder }, context.services.registries);
  }

  async check(): Promise<void> {
    checkRegistryFolder(this.folder);
  }

  names(): Promise<PackageName[]> {
    return namesInFolder(this.folder);
  }

  async index(name: PackageName): Promise<PackageIndex> {
    return (await this.#site.index(name)).index;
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

  async manifestIn(blake3: string): Promise<PackedManifest | undefined> {
    const { database } = this.context.services;
    const key = `packed-manifest:${absolutePath(this.folder, blake3)}`;
    const known = database.get<PackedManifest>(key);
    if (known) return known;
    const bytes = await this.#bytesIn(blake3, manifestFileName, maxManifestBytes + 1);
    const packed = bytes && packedManifestOf(absolutePath(this.folder, manifestFileName), bytes);
    if (packed) database.set(key, packed);
    return packed;
  }

  async textIn(blake3: string, path: string): Promise<string | undefined> {
    const bytes = await this.#bytesIn(blake3, path, longestReadmeBytes);
    return bytes && new TextDecoder().decode(bytes);
  }

  /** Reads no further into the tarball than the file's first `most` bytes. */
  async #bytesIn(blake3: string, wanted: string, most: number): Promise<Buffer | undefined> {
    this.context.signal.throwIfAborted();
    const found = new AbortController();
    const kept: Uint8Array[] = [];
    await readTarball(found.signal, absolutePath(this.folder, blobPath(blake3)), blake3, {
      async file({ path }, content) {
        let size = 0;
        for await (const chunk of content) {
          if (path === wanted && size < most) kept.push(chunk);
          size += chunk.length;
        }
        if (path === wanted) found.abort();
      },
    }).catch((error: unknown) => {
      if (!found.signal.aborted && !(error instanceof ProblemError)) throw error;
    });
    return found.signal.aborted ? Buffer.concat(kept).subarray(0, most) : undefined;
  }
}

function packedManifestOf(path: AbsolutePath, bytes: Buffer): PackedManifest | undefined {
  try {
    const section = parseManifest(decodeSource(path, bytes)).manifest?.package;
    if (!section) return undefined;
    const { description, authors, keywords, repository, homepage, readme = 'README.md', edition, release } = section;
    const forDevelopment = release.dependencies.filter(
      ({ kind, origin }) =>
        kind === 'dev' && origin.kind === 'registry' && (origin.registry ?? 'default') === 'default',
    );
    const about = { description, authors, keywords, repository, homepage };
    return { about, readmePath: readme, edition, devDependencies: dependencyTable(forDevelopment) };
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
