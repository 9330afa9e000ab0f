import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import type { Sources } from '../../core/linker/sources';
import type { Outline } from '../../core/linker/syntax/outline';
import { outlineOf } from '../../core/linker/syntax/parse';
import { decodeSource } from '../../core/manifest/encoding';
import { manifestFileName } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { at, getOrAdd, sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import type { Version } from '../../core/model/version';
import type { PackageOnDisk } from '../programs';
import type { PackageTexts } from './package-texts';

/** Packages in memory, as if they lay below `folder`. Any path outside it is read from `disk`. */
export class MemorySources implements Sources {
  readonly #bytes = new Map<AbsolutePath, Uint8Array>();
  readonly #listings = new Map<string, AbsolutePath[]>();
  readonly #outlines = new Map<AbsolutePath, Outline>();

  constructor(
    private readonly folder: AbsolutePath,
    private readonly disk?: Sources,
  ) {}

  /** Every Mochi file in memory. */
  get paths(): AbsolutePath[] {
    return sortedUnique([...this.#listings.values()].flat());
  }

  /** A git package may take its version from its repository's workspace, so the caller says which it is. */
  add(directory: AbsolutePath, texts: PackageTexts, version: Version): PackageOnDisk {
    for (const [name, bytes] of texts) {
      const path = absolutePath(directory, name);
      this.#bytes.set(path, bytes);
      if (name !== manifestFileName) getOrAdd(this.#listings, dirname(path), () => []).push(path);
    }
    const path = absolutePath(directory, manifestFileName);
    const { manifest, problems } = parseManifest(this.file(path) ?? { path, text: '', encoding: 'utf-8' });
    const section = manifest?.package;
    if (!section) throw new ProblemError(at(problems, 0));
    return { directory, section: { ...section, release: { ...section.release, version } } };
  }

  file(path: AbsolutePath): SourceFile | undefined {
    const bytes = this.#bytes.get(path);
    return bytes ? decodeSource(path, bytes) : this.#diskFor(path)?.file(path);
  }

  outline(path: AbsolutePath): Outline | undefined {
    const bytes = this.#bytes.get(path);
    if (!bytes) return this.#diskFor(path)?.outline(path);
    return getOrAdd(this.#outlines, path, () => outlineOf(decodeSource(path, bytes)));
  }

  filesIn(path: AbsolutePath): readonly AbsolutePath[] {
    return this.#diskFor(path)?.filesIn(path) ?? sortedUnique(this.#listings.get(path) ?? []);
  }

  realPath(path: AbsolutePath): AbsolutePath {
    return this.#diskFor(path)?.realPath(path) ?? path;
  }

  #diskFor(path: AbsolutePath): Sources | undefined {
    return isWithin(this.folder, path) ? undefined : this.disk;
  }
}
