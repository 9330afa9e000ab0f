import type { MappedFile } from '../../../protocol/programs/link-map';
import type { Span } from '../model/source-file';

export interface Edit extends Span {
  /** On one line. */
  readonly text: string;
}

export interface Edited extends Pick<MappedFile, 'lineCount' | 'shifts'> {
  readonly text: string;
}

/** Line breaks in what is replaced stay, so every line keeps its number. An edit inside another is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): Edited {
  const parts: string[] = [];
  const shifts: [line: number, linkedColumn: number, column: number][] = [];
  let [offset, line, linkedColumn, column] = [0, 1, 1, 1];

  const write = (old: string, text: string): void => {
    const breaks = old.split('\n');
    const tail = width(breaks.at(-1) ?? '');
    line += breaks.length - 1;
    if (breaks.length === 1) {
      column += tail;
      linkedColumn += text === old ? tail : width(text);
    } else {
      column = 1 + tail;
      linkedColumn = text === old ? column : 1;
    }
    parts.push(text === old ? text : text + '\n'.repeat(breaks.length - 1));
  };
  const keep = (text: string): void => write(text, text);

  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < offset) continue;
    keep(source.slice(offset, start));
    write(source.slice(start, end), text);
    shifts.push([line, linkedColumn, column]);
    offset = end;
  }
  keep(source.slice(offset));
  return { text: parts.join(''), lineCount: line, shifts };
}

function width(text: string): number {
  return text.length - (text.match(/[\udc00-\udfff]/g)?.length ?? 0);
}
