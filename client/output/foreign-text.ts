// A result holds text that strangers wrote: descriptions, reasons, titles, file names. A renderer gets each on one line
// and without style marks, so none has to remember which of its text could draw a line that looks like ours.

import { mapStrings, oneLine } from '../../protocol/one-line';
import { withoutStyles } from './paint';

/** Whole files, and our own text of several lines. Whoever prints a foreign one of these indents it. */
const severalLines = /^(text|script|document|sarif|readme|doc|message|hint|explanation|excerpt|setUp|diff|\w+Diff)$/;

const lineBreakOrStyle = /[\n\r\t\ufdd0-\ufdd9]/;

export function forRendering<Result>(result: Result): Result {
  // Nearly every result has nothing to change, and looking is far cheaper than copying.
  if (!holdsUnsafeText(result)) return result;
  return mapStrings(
    result,
    (text) => oneLine(withoutStyles(text)),
    (key) => severalLines.test(key),
  );
}

function holdsUnsafeText(data: unknown): boolean {
  if (typeof data === 'string') return lineBreakOrStyle.test(data);
  if (typeof data !== 'object' || data === null) return false;
  if (Array.isArray(data)) return data.some(holdsUnsafeText);
  for (const key in data) if (lineBreakOrStyle.test(key) || holdsUnsafeText(data[key as keyof object])) return true;
  return false;
}

/** The lines of a message. A break inside a literal is part of the quoted text, and is shown as an escape. */
export function messageLines(message: string): string[] {
  return withoutStyles(message)
    .replace(/`[^`]*`/g, (literal) => literal.replaceAll('\n', '\\n'))
    .split('\n');
}
