import type { Span } from './source-file';

export interface Typo {
  /** Its first group is the text at fault. */
  readonly pattern: RegExp;
  describe(found: string): { readonly message: string; readonly hint: string };
}

export interface SyntaxAdvice {
  /** Within the line. */
  readonly span: Span;
  readonly message: string;
  readonly hint: string;
}

/** What editors and keyboards do to any TOML file. None quotes the file, which may hold a token. */
export const commonTypos: readonly Typo[] = [
  {
    pattern: /^(<{7}|={7}|>{7})/d,
    describe: () => ({ message: 'the file holds a merge conflict', hint: 'keep one side and remove the markers' }),
  },
  {
    pattern: /([“”‘’„])/d,
    describe: () => ({ message: 'curly quotes are not TOML quotes', hint: 'type a straight `"` in place of each' }),
  },
  {
    pattern: /([\u00a0\u200b\ufeff])/d,
    describe: () => ({ message: 'an invisible character stands here', hint: 'delete it, or type a plain space' }),
  },
  {
    pattern: /(\r)./d,
    describe: () => ({
      message: 'a line ends in a carriage return alone',
      hint: 'save the file with LF or CRLF line ends',
    }),
  },
  {
    pattern: /=\s*("[^"\\]*\\[^"\\btnfru][^"]*")/d,
    describe: () => ({
      message: 'a backslash starts an escape in double quotes',
      hint: 'write paths with `/`, or use single quotes',
    }),
  },
];

/** A slip counts only where the parser stopped: curly quotes are fine inside a description. */
export function typoAt(line: string, column: number, typos: readonly Typo[]): SyntaxAdvice | undefined {
  for (const { pattern, describe } of typos) {
    const [start, end] = pattern.exec(line.slice(0, 1000))?.indices?.[1] ?? [];
    if (start === undefined || end === undefined || column < start - 1 || column > end) continue;
    return { span: { start, end }, ...describe(line.slice(start, end)) };
  }
  return undefined;
}
