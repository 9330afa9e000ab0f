import type { MappedFile } from '../../../protocol/programs/link-map';
import type { Span } from '../model/source-file';

/** New text stays on one line. */
export type Edit = Replacement | Wrapping;

export interface Replacement extends Span {
  readonly text: string;
}

/** Of two around one span, the earlier is the outer. */
export interface Wrapping extends Span {
  readonly before: string;
  readonly after: string;
}

export interface Edited extends Pick<MappedFile, 'lineCount' | 'shifts'> {
  readonly text: string;
}

/** Line breaks in what is replaced stay, so every line keeps its number. An edit inside a replacement is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): Edited {
  const parts: string[] = [];
  const shifts: [line: number, linkedColumn: number, column: number][] = [];
  let [offset, line, linkedColumn, column] = [0, 1, 1, 1];

  const write = (old: string, text: string): void => {
    let [breaks, lineStart] = [0, 0];
    for (let found = old.indexOf('\n'); found >= 0; found = old.indexOf('\n', lineStart)) {
      breaks++;
      lineStart = found + 1;
    }
    const tail = width(old.slice(lineStart));
    line += breaks;
    if (breaks === 0) {
      column += tail;
      linkedColumn += text === old ? tail : width(text);
    } else {
      column = 1 + tail;
      linkedColumn = text === old ? column : 1;
    }
    parts.push(text === old ? text : text + '\n'.repeat(breaks));
  };
  const keep = (text: string): void => write(text, text);

  for (const { start, end, text } of inOrder(edits)) {
    if (start < offset) continue;
    keep(source.slice(offset, start));
    write(source.slice(start, end), text);
    shifts.push([line, linkedColumn, column]);
    offset = end;
  }
  keep(source.slice(offset));
  return { text: parts.join(''), lineCount: line, shifts };
}

/** At one offset, inner wrappings close first, then outer ones open, and then comes what is replaced. */
function inOrder(edits: readonly Edit[]): Replacement[] {
  const outerFirst = edits.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const wrappings = outerFirst.filter((edit) => 'before' in edit);
  const closers = wrappings.map(({ end, after }) => ({ start: end, end, text: after })).reverse();
  const openers = wrappings.map(({ start, before }) => ({ start, end: start, text: before }));
  const insertions = [...closers, ...openers].filter(({ text }) => text !== '');
  return [...insertions, ...outerFirst.filter((edit) => 'text' in edit)].sort((a, b) => a.start - b.start);
}

function width(text: string): number {
  return text.length - (text.match(/[\udc00-\udfff]/g)?.length ?? 0);
}
