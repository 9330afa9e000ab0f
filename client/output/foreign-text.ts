// A result holds text that strangers wrote: descriptions, reasons, titles, file names. A renderer gets each on one line
// and without style marks, so none has to remember which of its text could draw a line that looks like ours.

import { mapStrings, oneLine } from '../../protocol/one-line';
import { withoutStyles } from './paint';

/** Whole files, and our own text of several lines. Whoever prints a foreign one of these indents it. */
const severalLines = /^(text|script|document|sarif|readme|doc|message|hint|explanation|excerpt|setUp|diff|\w+Diff)$/;

export function forRendering<Result>(result: Result): Result {
  return mapStrings(
    result,
    (text) => oneLine(withoutStyles(text)),
    (key) => severalLines.test(key),
  );
}

/** The lines of a message. A break inside a literal is part of the quoted text, and is shown as an escape. */
export function messageLines(message: string): string[] {
  return withoutStyles(message)
    .replace(/`[^`]*`/g, (literal) => literal.replaceAll('\n', '\\n'))
    .split('\n');
}
