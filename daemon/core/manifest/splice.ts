// The smallest edits of TOML text: one line, or one item between brackets. Each removal undoes its insertion.

import { at } from '../model/collections';
import type { Span } from '../model/source-file';

export function replaceSpan(text: string, { start, end }: Span, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

export function lineEndingOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? '\n';
}

/** Adds a line below the one on which `anchor` ends, indented like the one on which it starts. */
export function insertLineBelow(text: string, anchor: Span, line: string): string {
  const end = endOfLine(text, anchor.end);
  const ending = matchAt(/\r?\n/y, text, end) ?? lineEndingOf(text);
  return insertAt(text, end, ending + matchAt(/[ \t]*/y, text, startOfLine(text, anchor.start)) + line);
}

/** Removes the lines of a span, with the comment at the end of the last. A file without a final newline gains none. */
export function removeLines(text: string, span: Span): string {
  const [start, end] = [startOfLine(text, span.start), endOfLine(text, span.end)];
  const ending = matchAt(/\r?\n/y, text, end);
  return ending ? text.slice(0, start) + text.slice(end + ending.length) : text.slice(0, start).replace(/\r?\n$/, '');
}

/** An array or an inline table. */
export interface Bracketed {
  readonly span: Span;
  readonly items: readonly Span[];
}

export function insertItem(text: string, { span, items }: Bracketed, index: number, item: string): string {
  if (items.length === 0) return insertAt(text, span.start + 1, text[span.start] === '{' ? ` ${item} ` : item);
  const neighbour = at(items, Math.max(0, index - 1));
  if (!hasOwnLines(text, neighbour)) {
    return index === 0 ? insertAt(text, neighbour.start, `${item}, `) : insertAt(text, neighbour.end, `, ${item}`);
  }
  if (index === 0) {
    const indent = text.slice(startOfLine(text, neighbour.start), neighbour.start);
    return insertAt(text, neighbour.start, `${item},${lineEndingOf(text)}${indent}`);
  }
  if (matchAt(/[ \t]*,/y, text, neighbour.end)) return insertLineBelow(text, neighbour, `${item},`);
  return insertAt(insertLineBelow(text, neighbour, item), neighbour.end, ',');
}

export function removeItem(text: string, { span, items }: Bracketed, index: number): string {
  const item = at(items, index);
  const previous = items[index - 1];
  const comma = commaAfter(text, item);
  const cut = (from: string, start: number, end: number): string => replaceSpan(from, { start, end }, '');

  if (hasOwnLines(text, item) && (comma === undefined || comma < endOfLine(text, item.end))) {
    const before = comma === undefined && previous ? commaAfter(text, previous) : undefined;
    const rest = removeLines(text, item);
    return before === undefined ? rest : cut(rest, before, before + 1);
  }
  if (previous && !text.slice(previous.end, item.start).includes('\n')) return cut(text, previous.end, item.end);
  if (comma !== undefined) {
    const spaces = matchAt(/[ \t]*/y, text, comma + 1) ?? '';
    return cut(cut(text, comma, comma + 1 + spaces.length), item.start, item.end);
  }
  const isPadded = item.start === span.start + 2 && text.startsWith('{ ', span.start) && text[item.end] === ' ';
  return isPadded ? cut(text, item.start - 1, item.end + 1) : cut(text, item.start, item.end);
}

export function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** Before the line ending. */
export function endOfLine(text: string, offset: number): number {
  return offset + (matchAt(/[^\r\n]*/y, text, offset)?.length ?? 0);
}

function insertAt(text: string, offset: number, addition: string): string {
  return replaceSpan(text, { start: offset, end: offset }, addition);
}

function hasOwnLines(text: string, { start, end }: Span): boolean {
  const before = text.slice(startOfLine(text, start), start);
  return before.trim() === '' && /^[ \t]*(,[ \t]*)?(#|$)/.test(text.slice(end, endOfLine(text, end)));
}

function commaAfter(text: string, { end }: Span): number | undefined {
  const gap = matchAt(/(?:\s|#[^\n]*\n)*,/y, text, end);
  return gap === undefined ? undefined : end + gap.length - 1;
}

function matchAt(sticky: RegExp, text: string, offset: number): string | undefined {
  sticky.lastIndex = offset;
  return sticky.exec(text)?.[0];
}
