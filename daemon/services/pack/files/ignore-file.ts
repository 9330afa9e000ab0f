import { dirname } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../../../core/model/decode-text';
import { type AbsolutePath, absolutePath, isWithin, portableRelative } from '../../../core/model/path';
import { placeOf, type SourceFile } from '../../../core/model/source-file';
import { readBytes } from '../../../io/platform/files';
import type { Pattern } from './patterns';

/** A file in the syntax of `.gitignore`. It is asked about paths relative to a package; a folder's ends in a slash. */
export class IgnoreFile {
  readonly #rules: Ignore;

  private constructor(
    private readonly file: SourceFile,
    private readonly root: AbsolutePath,
  ) {
    this.#rules = rulesOf(file.text.normalize().split(/\r\n?|\n/));
  }

  /** One that cannot be decoded is refused, since a pattern that is misread would publish what it should keep back. */
  static read(root: AbsolutePath, folder: AbsolutePath, name: string): IgnoreFile[] {
    const path = absolutePath(folder, name);
    const bytes = readBytes(path);
    return bytes ? [new IgnoreFile(decodeText(path, bytes, 'M057_IO_E001'), root)] : [];
  }

  /** Those above a package as far as `top`, outermost first. One that ignores the whole package is not meant for it. */
  static readAbove(root: AbsolutePath, top: AbsolutePath, name: string): IgnoreFile[] {
    const files: IgnoreFile[] = [];
    for (let folder = root; folder !== top && isWithin(top, folder); ) {
      folder = absolutePath(dirname(folder));
      files.unshift(...IgnoreFile.read(root, folder, name));
    }
    return files.filter((file) => !file.verdict('mochi.toml'));
  }

  /** True if it ignores the path, false if a `!` takes that back, and nothing if it does not say. */
  verdict(path: string): boolean | undefined {
    const own = this.#seenFromHere(path);
    if (own === undefined) return undefined;
    const { ignored, unignored } = this.#rules.test(own);
    return ignored || unignored ? ignored : undefined;
  }

  /** Each line that is meant to leave something out. */
  patterns(): Pick<Pattern, 'written' | 'place' | 'matches'>[] {
    return Array.from(this.file.text.matchAll(/^(?![#!])[^\S\r\n]*\S.*/gm), ({ 0: written, index: start }) => {
      const rule = rulesOf([written.normalize()]);
      const matches = (path: string): boolean => {
        const own = this.#seenFromHere(path);
        return own !== undefined && rule.ignores(own);
      };
      return { written, place: placeOf(this.file, { start, end: start + written.length }), matches };
    });
  }

  #seenFromHere(path: string): string | undefined {
    const folder = absolutePath(dirname(this.file.path).normalize());
    const own = portableRelative(folder, absolutePath(this.root.normalize(), path));
    if (own === '.' || !ignore.isPathValid(own)) return undefined;
    return path.endsWith('/') ? `${own}/` : own;
  }
}

/** As in git, the innermost file that says anything decides. */
export function isIgnoredBy(files: readonly IgnoreFile[], path: string): boolean {
  return files.reduce((isIgnored, file) => file.verdict(path) ?? isIgnored, false);
}

function rulesOf(lines: readonly string[]): Ignore {
  return ignore({ ignorecase: false }).add(lines);
}
