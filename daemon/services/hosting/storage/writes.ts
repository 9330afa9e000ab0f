import type { PackageName } from '../../../core/model/name';
import { type IndexLine, parseIndexFile } from '../../../io/registry/index-file';

/**
 * Everything that is written of a registry's own data, whatever keeps it. It knows no policy: who may do what is
 * decided above it, in callbacks that are pure, may be called more than once, and refuse by throwing.
 */
export interface RegistryWrites {
  /**
   * Changes one line of a package's index, with no other change to that package in between, also from another
   * process. A reader, or a crash, never finds a line without its tarball and bundle. Without a change, nothing is written.
   */
  changeIndex(name: PackageName, decide: (lines: readonly IndexLine[]) => IndexChange | undefined): Promise<void>;
  /** Who owns a package or a scope, and who may publish it, as JSON text. Names that look alike have one key. */
  ownership(key: string): Promise<string | undefined>;
  /** With no other change to that key in between, also where it has no record yet. */
  changeOwnership(key: string, decide: (record: string | undefined) => string): Promise<void>;
  /** True for exactly one caller. The id may be forgotten after `keepUntil`, in milliseconds since the epoch. */
  spendToken(id: string, keepUntil: number): Promise<boolean>;
}

export interface IndexChange {
  /** Replaces the line with the same `v`, or joins the others. */
  readonly line: IndexLine;
  /** For the feed, with `at` in RFC 3339 as its `r`. */
  readonly event: 'publish' | 'yank' | 'unyank';
  readonly at: string;
  /** A file on this machine, to be stored under the line's `b3`. */
  readonly tarball?: string;
  readonly bundle?: Uint8Array;
}

/** The lines of a valid index file. They keep every key, also those that this version does not know. */
export function linesIn(name: PackageName, bytes: Uint8Array, source: string): IndexLine[] {
  parseIndexFile(name, bytes, source);
  const texts = new TextDecoder().decode(bytes).split('\n');
  return texts.flatMap((text) => (text.trim() ? (JSON.parse(text) as IndexLine) : []));
}

export function changedLines(lines: readonly IndexLine[], { line }: IndexChange): IndexLine[] {
  return [...lines.filter(({ v }) => v !== line.v), line];
}

/** Without its line end. */
export function feedLineOf(name: PackageName, { line, at, event }: IndexChange): string {
  return JSON.stringify({ name, v: line.v, r: at, event });
}
