import type { Span } from './source-file';

/** A pattern whose first group is the text at fault, and what to say about that text. */
export type Slip = readonly [pattern: RegExp, describe: (found: string) => readonly [message: string, hint: string]];

export interface SyntaxAdvice {
  /** Within the line. */
  readonly span: Span;
  readonly message: string;
  readonly hint: string;
}

/** What editors and keyboards do to any TOML file. None quotes the file, which may hold a token. */
export const typingSlips: readonly Slip[] = [
  [/^(<{7}|={7}|>{7})/d, () => ['the file holds a merge conflict', 'keep one side and remove the markers']],
  [/([“”‘’„])/d, () => ['curly quotes are not TOML quotes', 'type a straight `"` in place of each']],
  [/([\u00a0\u200b\ufeff])/d, () => ['an invisible character stands here', 'delete it, or type a plain space']],
  [/(\r)./d, () => ['a line ends in a carriage return alone', 'save the file with LF or CRLF line ends']],
  [
    /=\s*("[^"\\]*\\[^"\\btnfru][^"]*")/d,
    () => ['a backslash starts an escape in double quotes', 'write paths with `/`, or use single quotes'],
  ],
];

/** A slip counts only where the parser stopped: curly quotes are fine inside a description. */
export function slipAt(line: string, column: number, slips: readonly Slip[]): SyntaxAdvice | undefined {
  for (const [pattern, describe] of slips) {
    const [start, end] = pattern.exec(line.slice(0, 1000))?.indices?.[1] ?? [];
    if (start === undefined || end === undefined || column < start - 1 || column > end) continue;
    const [message, hint] = describe(line.slice(start, end));
    return { span: { start, end }, message, hint };
  }
  return undefined;
}
