import type { Place } from '../../../protocol/problem';
import { at, firstIndexWhere } from './collections';
import type { AbsolutePath } from './path';

export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

/** A text file as it was read. The text has its own line ends and no byte-order mark. */
export interface SourceFile {
  readonly path: AbsolutePath;
  readonly text: string;
  readonly encoding: Encoding;
}

/** Offsets into a file's text, the end left out. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A damaged file may be one line of many megabytes, which no error should carry along. */
const maxExcerptLength = 10_000;
const lineStartsByFile = new WeakMap<SourceFile, number[]>();

export function placeOf(file: SourceFile, { start, end }: Span): Required<Place> {
  const starts = lineStarts(file);
  const line = firstIndexWhere(starts.length, (index) => at(starts, index) > start);
  const lineStart = at(starts, line - 1);
  const text = file.text
    .slice(lineStart, starts[line])
    .slice(0, maxExcerptLength)
    .replace(/\r?\n$/, '');
  const width = Math.max(1, Math.min(end, lineStart + text.length) - start);
  return { location: { file: file.path, line, column: start - lineStart + 1 }, excerpt: { text, width } };
}

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    starts = [0, ...Array.from(file.text.matchAll(/\n/g), (match) => match.index + 1)];
    lineStartsByFile.set(file, starts);
  }
  return starts;
}
