/** Leads from a linked file back to its sources. It is stored beside that file, as JSON. */
export interface LinkMap {
  readonly version: 1;
  /** In order. Each keeps its lines, one for one. A file whose statements had to be reordered comes in several pieces. */
  readonly files: readonly MappedFile[];
  /** The original of each name that linking respelled. */
  readonly names: Readonly<Record<string, string>>;
}

export interface MappedFile {
  readonly path: string;
  /** The line of the linked file that holds this file's first. */
  readonly firstLine: number;
  readonly lineCount: number;
  /** The file's line that the piece begins with, if not the first. */
  readonly sourceLine?: number;
  /** Where text was replaced, in order: the piece's own line, and the column after the new text and the old. */
  readonly shifts: readonly (readonly [line: number, linkedColumn: number, column: number])[];
}

/** Lines and columns count from 1. Columns count code points, as the compiler's do. */
export interface Position {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export function linkMapPath(linkedFile: string): string {
  return `${linkedFile}.map.json`;
}

/** The compiler's words, with the user's own names for those that linking respelled. */
export function withOriginalNames({ names }: LinkMap, text: string): string {
  return text.replace(
    /[\p{L}\p{So}_][\p{L}\p{So}\p{N}_]*/gu,
    (word) => (Object.hasOwn(names, word) && names[word]) || word,
  );
}

/** Nothing for a line that the linker wrote itself. */
export function originalPosition(map: LinkMap, linkedLine: number, linkedColumn: number): Position | undefined {
  const file = map.files.findLast(({ firstLine }) => firstLine <= linkedLine);
  if (!file || linkedLine >= file.firstLine + file.lineCount) return undefined;
  const line = linkedLine - file.firstLine + 1;
  const [, from = 0, to = 0] = file.shifts.findLast((shift) => shift[0] === line && shift[1] <= linkedColumn) ?? [];
  return { path: file.path, line: line + (file.sourceLine ?? 1) - 1, column: linkedColumn - from + to };
}
