import type { Span } from '../model/source-file';

export interface SyntaxAdvice {
  /** Within the line. */
  readonly span: Span;
  readonly message: string;
  readonly hint: string;
}

/** Each pattern's first group is the text at fault. */
const commonSlips: readonly (readonly [RegExp, (found: string) => readonly [message: string, hint: string]])[] = [
  [/^(<{7}|={7}|>{7})/d, () => ['the file holds a merge conflict', 'keep one side and remove the markers']],
  [/([“”‘’„])/d, () => ['curly quotes are not TOML quotes', 'type a straight `"` in place of each']],
  [/([\u00a0\u200b\ufeff])/d, () => ['an invisible character stands here', 'delete it, or type a plain space']],
  [/^\s*(@[\w-]+\/[\w-]+)/d, (name) => ['a scoped name must be in quotes', `write \`"${name}"\``]],
  [
    /^[^#=]+=\s*([\^~<>=*][^\s"'#]*(?:,? +[<>=][^\s"'#]*)*|v?\d+\.[\w*]+\.[\w.*+-]+)/d,
    (version) => ['a version must be in quotes', `write \`"${version}"\``],
  ],
  [
    /\b(?:version|rev|tag) *= *([\^~<>=*][^\s"'#,}]*|v?\d+\.[\w*]+\.[\w.*+-]+)/d,
    (version) => ['a version must be in quotes', `write \`"${version}"\``],
  ],
  [
    /=\s*("[^"\\]*\\[^"\\btnfru][^"]*")/d,
    () => ['a backslash starts an escape in double quotes', 'write paths with `/`, or use single quotes'],
  ],
];

/** Words a parser's complaint for people. Without a column, the line opens something that is never closed. */
export function explainSyntaxError(line: string, column: number | undefined, reason: string): SyntaxAdvice {
  const statement = { start: line.length - line.trimStart().length, end: line.length };
  if (reason.includes('redefine')) {
    return { span: statement, message: 'this key or table is already defined', hint: 'merge the two, or remove one' };
  }
  if (column === undefined) {
    const hint = 'add the closing bracket, brace or quote';
    return { span: statement, message: 'invalid TOML: this value is not closed', hint };
  }
  for (const [pattern, describe] of commonSlips) {
    const [start, end] = pattern.exec(line.slice(0, 1000))?.indices?.[1] ?? [];
    // A slip counts only where the parser stopped: curly quotes are fine inside a description.
    if (start === undefined || end === undefined || column < start - 1 || column > end) continue;
    const [message, hint] = describe(line.slice(start, end));
    return { span: { start, end }, message: `invalid TOML: ${message}`, hint };
  }
  const start = Math.min(column, line.length);
  const hint = 'a line is `key = "text"` or `[table]`, with every quote and bracket closed';
  const isOpenString = start === line.length && reason.includes('control characters');
  const message = `invalid TOML: ${isOpenString ? 'this string is not closed' : reason}`;
  return { span: { start, end: start + 1 }, message, hint };
}
