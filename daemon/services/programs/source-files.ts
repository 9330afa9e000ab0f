import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { linkedHeader } from '../../core/linker/link';
import type { LinkCache } from '../../core/linker/link-cache';
import type { Sources } from '../../core/linker/sources';
import type { Outline } from '../../core/linker/syntax/outline';
import { decodeSource } from '../../core/manifest/encoding';
import { getOrAdd, sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import { readBytes, readingIfPresent } from '../../io/platform/files';
import type { Overlay } from '../../io/workspace/workspace';

const maxSourceMiB = 16;

/** One request's view of Mochi files: each is read once, and unsaved text hides what is on disk. */
export class SourceFiles implements Sources {
  readonly #files = new Map<AbsolutePath, SourceFile | undefined>();
  readonly #outlines = new Map<AbsolutePath, Outline>();
  readonly #listings = new Map<AbsolutePath, Dirent[]>();

  constructor(
    private readonly cache: LinkCache,
    private readonly overlay: Overlay = new Map(),
  ) {}

  file(path: AbsolutePath): SourceFile | undefined {
    if (!this.#files.has(path)) {
      const text = this.overlay.get(path);
      this.#files.set(path, text === undefined ? readSource(path) : { path, text, encoding: 'utf-8' });
    }
    return this.#files.get(path);
  }

  outline(path: AbsolutePath): Outline | undefined {
    const file = this.file(path);
    return file && this.outlineOf(file);
  }

  /** The same one each time, even for a file that is too large for the cache. */
  outlineOf(file: SourceFile): Outline {
    return getOrAdd(this.#outlines, file.path, () => this.cache.outline(file));
  }

  filesIn(folder: AbsolutePath): AbsolutePath[] {
    const saved = this.#entriesOf(folder)
      .filter((entry) => !entry.isDirectory() && entry.name.endsWith('.mochi'))
      .map(({ name }) => absolutePath(folder, name));
    const unsaved = [...this.overlay.keys()].filter((path) => dirname(path) === folder);
    return sortedUnique([...saved, ...unsaved].filter((path) => /[\\/][^.\\/][^\\/]*\.mochi$/.test(path)));
  }

  /** At any depth, but not in hidden folders, another package's or those that `skip` lists, and none that we linked. */
  filesUnder(folder: AbsolutePath, skip: readonly AbsolutePath[] = []): AbsolutePath[] {
    const inner = this.#entriesOf(folder)
      .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.') && entry.name !== 'node_modules')
      .map(({ name }) => absolutePath(folder, name))
      .filter((path) => !skip.includes(path) && !this.#entriesOf(path).some(({ name }) => name === 'mochi.toml'));
    const own = this.filesIn(folder).filter((path) => !this.#isLinked(path));
    return sortedUnique([...own, ...inner.flatMap((path) => this.filesUnder(path, skip))]);
  }

  realPath(path: AbsolutePath): AbsolutePath {
    return readingIfPresent(path, () => realpathSync.native(path) as AbsolutePath) ?? path;
  }

  #entriesOf(folder: AbsolutePath): Dirent[] {
    return getOrAdd(
      this.#listings,
      folder,
      () => readingIfPresent(folder, () => readdirSync(folder, { withFileTypes: true })) ?? [],
    );
  }

  #isLinked(path: AbsolutePath): boolean {
    try {
      return this.file(path)?.text.startsWith(linkedHeader) ?? false;
    } catch {
      // Whoever goes on to read the file reports that it cannot be read.
      return false;
    }
  }
}

function readSource(path: AbsolutePath): SourceFile | undefined {
  if ((readingIfPresent(path, () => statSync(path).size) ?? 0) > maxSourceMiB * 2 ** 20) {
    const message = `\`${path}\` is larger than ${maxSourceMiB} MiB, the limit for a Mochi file`;
    throw new ProblemError({ code: 'M057_LINK_E001', message, hint: 'move its data into a file that it can `load`' });
  }
  const bytes = readBytes(path);
  try {
    return bytes && decodeSource(path, bytes);
  } catch (error) {
    throw error instanceof ProblemError ? new ProblemError({ ...error.problem, code: 'M057_LINK_E001' }) : error;
  }
}
