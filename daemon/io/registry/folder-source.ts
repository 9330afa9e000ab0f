import { readFileSync, type Stats, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { ProblemError } from '../../../protocol/problem';
import { shellWord } from '../../../protocol/shell-word';
import type { PackageName } from '../../core/model/name';
import { missingPackage, type PackageIndex } from '../../core/model/release';
import { fileProblem, isMissing } from '../platform/file-errors';
import type { FolderAddress } from './address';
import type { CachedIndex, RegistryCaches } from './caches';
import { checkIndexSize, digestOf, parseIndexFile } from './index-file';
import { indexPath } from './layout';
import type { Consumer, IndexReading, RegistryFile, RegistrySource } from './source';

interface FolderIndex extends CachedIndex {
  /** Absent where the file was so young that a further write could have left its stamp the same. */
  readonly stamp?: Stamp;
}

type Stamp = Pick<Stats, 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'>;

/** By registry folder, then by name. A warm request is hundreds of looks, and spelling a path costs as much as one. */
const indexFiles = new LRUCache<string, Map<PackageName, string>>({ max: 16 });

/** The coarsest clock of a file system in use, FAT's. */
const timestampGrainMs = 2000;

/**
 * A registry in a folder, read as it is on disk now. Index files are read synchronously: a warm solve looks at
 * hundreds of them, and a trip to the thread pool costs more than the look.
 */
export class FolderSource implements RegistrySource {
  #indexFiles: Map<PackageName, string> | undefined;

  constructor(
    readonly address: FolderAddress,
    private readonly caches: RegistryCaches,
  ) {}

  async index(name: PackageName): Promise<IndexReading> {
    return { index: this.peek(name), checked: true };
  }

  peek(name: PackageName): PackageIndex {
    this.#indexFiles ??= indexFiles.get(this.address.text);
    const known = this.#indexFiles?.get(name);
    const file = known ?? this.#fileAt(indexPath(name));
    const stats = this.#stat(file);
    if (stats && !known) {
      this.#indexFiles = (this.#indexFiles ?? new Map()).set(name, file);
      indexFiles.set(this.address.text, this.#indexFiles);
    }
    return stats ? this.#indexIn(file, stats, name) : missingPackage(name);
  }

  async read(path: string): Promise<RegistryFile | 'missing'> {
    const file = this.#fileAt(path);
    const stats = this.#stat(file);
    return stats ? { bytes: readWhole(file, stats) } : 'missing';
  }

  /** For callers with a cache of their own. Without a stamp, the file is too young to be cached. */
  look(path: string): { stamp: string | undefined; modifiedAt: Date; read(): Buffer } | undefined {
    const file = this.#fileAt(path);
    const stats = this.#stat(file);
    const stamp = stats && stampOf(stats);
    return (
      stats && {
        stamp: stamp && Object.values(stamp).join(' '),
        modifiedAt: stats.mtime,
        read: () => readWhole(file, stats),
      }
    );
  }

  async stream<Result>(path: string, consume: Consumer<Result>): Promise<{ result: Result } | 'missing'> {
    const file = this.#fileAt(path);
    const stats = this.#stat(file);
    if (!stats) return 'missing';
    const handle: FileHandle = await open(file).catch((error: unknown) => Promise.reject(unreadable(error, file)));
    const bytes = handle.createReadStream();
    try {
      return { result: await consume(bytes, stats.size) };
    } finally {
      bytes.destroy();
    }
  }

  #indexIn(file: string, stats: Stats, name: PackageName): PackageIndex {
    const cached = this.caches.recall<FolderIndex>(file);
    if (cached?.stamp && isSameStamp(cached.stamp, stats)) return cached.index;

    const stamp = stampOf(stats);
    const bytes = readWhole(file, stats);
    const index = cached?.index.digest === digestOf(bytes) ? cached.index : parseIndexFile(name, bytes, file);
    if (stamp || index !== cached?.index) this.caches.remember<FolderIndex>(file, { index, size: bytes.length, stamp });
    return index;
  }

  #fileAt(path: string): string {
    return this.address.text + sep + (sep === '/' ? path : path.replaceAll('/', sep));
  }

  /** A file is missing only from a folder that is there: a wrong address must not pass for an empty registry. */
  #stat(file: string): Stats | undefined {
    const stats = statIfPresent(file);
    if (stats && !stats.isFile()) throw folderProblem(`\`${file}\` in the registry is not a file`, 'move it away');
    if (!stats) checkRegistryFolder(this.address.text);
    return stats;
  }
}

export function checkRegistryFolder(folder: string): void {
  const stats = statIfPresent(folder);
  if (stats?.isDirectory()) return;
  throw folderProblem(
    `the registry folder \`${folder}\` ${stats ? 'is not a folder' : 'does not exist'}`,
    `check the address, which \`mochi pkg config registry list\` shows, or create it with \`mochi pkg registry init ${shellWord(folder)}\``,
  );
}

function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): Stamp | undefined {
  return Date.now() - ctimeMs > timestampGrainMs ? { ino, size, mtimeMs, ctimeMs } : undefined;
}

function isSameStamp(a: Stamp, b: Stamp): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs;
}

function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw unreadable(error, path);
  }
}

function readWhole(file: string, { size }: Stats): Buffer {
  checkIndexSize(size, file);
  try {
    return readFileSync(file);
  } catch (error) {
    throw unreadable(error, file);
  }
}

function unreadable(error: unknown, path: string): unknown {
  const failure = fileProblem(error, 'read', path);
  return failure instanceof ProblemError ? folderProblem(failure.message, failure.problem.hint) : failure;
}

function folderProblem(message: string, hint: string | undefined): ProblemError {
  return new ProblemError({ code: 'M057_INDEX_E001', message, hint });
}
