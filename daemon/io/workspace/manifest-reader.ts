import { readdirSync, readFileSync } from 'node:fs';
import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { decodeSource } from '../../core/manifest/encoding';
import { type Manifest, manifestFileName, workspaceFileName } from '../../core/manifest/manifest';
import { maxManifestBytes, type ParsedManifest, parseManifest, tooLarge } from '../../core/manifest/parse-manifest';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import { fileProblem, isMissing } from '../platform/file-errors';
import { statIfPresent } from '../platform/files';
import type { Overlay } from './workspace';

/**
 * One look at the disk. It reads each manifest once, always by content since modification times lie, and gathers
 * what is wrong so that reading can go on.
 */
export class ManifestReader {
  readonly problems: Problem[] = [];
  readonly warnings: Warning[] = [];
  readonly #parsed = new Map<AbsolutePath, ParsedManifest | undefined>();
  readonly #used = new Set<ParsedManifest>();

  /** No search for a manifest climbs above `ceiling`. */
  constructor(
    readonly ceiling: AbsolutePath,
    private readonly overlay: Overlay = new Map(),
  ) {}

  /** Reads a manifest that may turn out to have nothing to do with the project, so its faults do not count yet. */
  tryParse(directory: AbsolutePath, fileName = manifestFileName): ParsedManifest | undefined {
    const path = absolutePath(directory, fileName);
    if (!this.#parsed.has(path)) this.#parsed.set(path, this.#parse(path));
    return this.#parsed.get(path);
  }

  /** Makes a manifest part of the project, with its faults. */
  addToProject(parsed: ParsedManifest): Manifest | undefined {
    if (!this.#used.has(parsed)) {
      this.#used.add(parsed);
      this.problems.push(...parsed.problems);
      this.warnings.push(...parsed.warnings);
    }
    return parsed.manifest;
  }

  /** Folders whose manifest comes from the overlay. They need not be on disk yet. */
  get overlaidFolders(): AbsolutePath[] {
    return [...this.overlay.keys()].map((path) => absolutePath(path, '..'));
  }

  fail(problem: Problem): undefined {
    this.problems.push(problem);
  }

  throwFirstProblem(): void {
    if (this.problems[0]) throw new ProblemError(this.problems[0]);
  }

  #parse(path: AbsolutePath): ParsedManifest | undefined {
    try {
      const text = this.overlay.get(path);
      const file = text === undefined ? readSource(path) : { path, text, encoding: encodingOnDisk(path) };
      return file && parseManifest(file);
    } catch (error) {
      if (error instanceof ProblemError) return { problems: [error.problem], warnings: [] };
      throw error;
    }
  }
}

/** Advice for a folder that holds a `Mochi.toml`, which works only where case is ignored, or Notepad's `mochi.toml.txt`. */
export function miscasedManifestHint(directory: AbsolutePath): string | undefined {
  const rightNames = [manifestFileName, workspaceFileName];
  const meant = (name: string): string => name.toLowerCase().replace(/\.txt$/, '');
  try {
    const found = readdirSync(directory).find((name) => !rightNames.includes(name) && rightNames.includes(meant(name)));
    return found && `rename \`${absolutePath(directory, found)}\` to \`${meant(found)}\``;
  } catch {
    return undefined;
  }
}

function readSource(path: AbsolutePath): SourceFile | undefined {
  const stats = statIfPresent(path);
  if (!stats) return undefined;
  if (!stats.isFile()) {
    const message = `cannot read \`${path}\`: it is not a regular file`;
    throw new ProblemError({ code: 'M057_IO_E001', message, hint: 'move it out of the way' });
  }
  // UTF-16 takes up to twice the bytes; the parser holds the text to the limit itself.
  if (stats.size > 2 * maxManifestBytes + 2) throw new ProblemError(tooLarge(path));
  try {
    return decodeSource(path, readFileSync(path));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw fileProblem(error, 'read', path);
  }
}

/** An edit that was tried through an overlay is then written, and must keep the file's encoding. */
function encodingOnDisk(path: AbsolutePath): SourceFile['encoding'] {
  try {
    return readSource(path)?.encoding ?? 'utf-8';
  } catch (error) {
    if (error instanceof ProblemError) return 'utf-8';
    throw error;
  }
}
