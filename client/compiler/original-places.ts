import { readFileSync } from 'node:fs';
import type { Program } from '../../protocol/programs/link';
import { type LinkMap, originalPosition, withOriginalNames } from '../../protocol/programs/link-map';

/** All that another process needs for a `placeMapper`. */
export interface PlaceMapping {
  readonly program: Program;
  readonly givenPath: string;
  /** The folder that paths are shown from. */
  readonly shownFrom: string;
}

/**
 * Rewrites what the compiler says of a linked file so that it speaks of the sources: their paths, lines, columns,
 * excerpts and names. `givenPath` is the linked file as the compiler was told it.
 */
export function placeMapper(
  { source, map: mapPath }: Program,
  givenPath: string,
  showPath: (path: string) => string,
): (text: string) => string {
  let map: LinkMap | undefined;
  // The compiler wraps some messages at any column, even within a path.
  const path = [...givenPath].map(literally).join('(?: *\\n *)?');
  const paint = '(?:\\x1b\\[[\\d;]*m)*';
  const excerpt = `\\n\\n(${paint}) *\\d+(${paint}) \\| [^\\n]*\\n( +\\| ${paint}) *(?=\\^)`;
  // A parse error's excerpt is run into one paragraph with the message.
  const reflowed = '(\\s+)\\d+(?=\\s+\\|)';
  const place = new RegExp(`${path}(?::(\\d+)(?::(\\d+)(?:${excerpt}|${reflowed})?|(\\n {4})[^\\n]*)?)?`, 'g');

  return (text) => {
    if (mapPath === undefined || (!text.includes('__') && text.search(place) < 0)) return text;
    map ??= readMap(mapPath);
    const known = map;
    const mapped = text.replace(place, (written: string, ...groups: (string | undefined)[]) => {
      const [line, column, open, close, caretLine, gap, traceIndent] = groups;
      if (line === undefined) return showPath(source);
      const position = originalPosition(known, Number(line), Number(column ?? 1));
      if (!position) return written;
      const where = `${showPath(position.path)}:${position.line}`;
      if (column === undefined && !traceIndent) return where;
      if (column !== undefined && !caretLine) return `${where}:${position.column}${gap ? gap + position.line : ''}`;
      const code = lineOf(position.path, position.line);
      if (traceIndent) return `${where}${traceIndent}${code.trim()}`;
      const number = `${open}${String(position.line).padStart(3)}${close}`;
      return `${where}:${position.column}\n\n${number} | ${code}\n${caretLine}${' '.repeat(position.column - 1)}`;
    });
    return withOriginalNames(known, mapped);
  };
}

function literally(character: string): string {
  return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
}

/** Without its map a message still gets through, with the linked file's places. */
function readMap(path: string): LinkMap {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as LinkMap;
  } catch {
    return { version: 1, files: [], names: {} };
  }
}

function lineOf(path: string, line: number): string {
  try {
    const bytes = readFileSync(path);
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
    return (new TextDecoder(encoding).decode(bytes).split('\n')[line - 1] ?? '').trimEnd();
  } catch {
    return '';
  }
}
