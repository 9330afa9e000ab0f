import type { PackageName } from '../../../core/model/name';
import { type IndexLine, parseIndexFile } from '../../../io/registry/index-file';

/**
 * Everything that is written of a registry's own data, whatever keeps it. It knows no policy: who may do what is
 * decided above it, in callbacks that are pure, may be called more than once, and refuse by throwing.
 */
export interface RegistryWrites {
  /**
   * Changes lines of a package's index, with no other change to that package in between, also from another
   * process. A reader, or a crash, never finds a line without its tarball and bundle. Gives what was decided.
   */
  changeIndex(name: PackageName, decide: DecideChanges): Promise<readonly IndexChange[]>;
  /** Writes an advisory's file together with the feed's index, of which `list` makes the new from the old. */
  putAdvisory(path: string, content: Buffer, list: (index: Buffer) => Buffer): Promise<void>;
  /** Who owns a package or a scope, and who may publish it, as JSON text. Names that look alike have one key. */
  ownership(key: string): Promise<string | undefined>;
  /** With no other change to that key in between, also where it has no record yet. */
  changeOwnership(key: string, decide: (record: string | undefined) => string): Promise<void>;
  /** True for exactly one caller. The id may be forgotten after `keepUntil`, in milliseconds since the epoch. */
  spendToken(id: string, keepUntil: number): Promise<boolean>;
}

export type DecideChanges = (lines: readonly IndexLine[]) => readonly IndexChange[];

export interface IndexChange {
  /** Replaces the line with the same `v`, or joins the others. */
  readonly line: IndexLine;
  /** For the feed, with `at` in RFC 3339 as its `r`. */
  readonly event: 'publish' | 'yank' | 'unyank' | 'deprecate' | 'undeprecate';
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

export function changedLines(lines: readonly IndexLine[], changes: readonly IndexChange[]): IndexLine[] {
  return [...new Map([...lines, ...changes.map(({ line }) => line)].map((line) => [line.v, line])).values()];
}

/** Without its line end. */
export function feedLineOf(name: PackageName, { line, at, event }: IndexChange): string {
  return JSON.stringify({ name, v: line.v, r: at, event });
}
