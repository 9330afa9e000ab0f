import { commonTypos, type SyntaxAdvice, type Typo, typoAt } from '../model/toml-typos';

const manifestTypos: readonly Typo[] = [
  ...commonTypos,
  {
    pattern: /^\s*(@[\w-]+\/[\w-]+)/d,
    describe: (name) => ({ message: 'a scoped name must be in quotes', hint: `write \`"${name}"\`` }),
  },
  {
    pattern: /^[^#=]+=\s*([\^~<>=*][^\s"'#]*(?:,? +[<>=][^\s"'#]*)*|v?\d+\.[\w*]+\.[\w.*+-]+)/d,
    describe: (version) => ({ message: 'a version must be in quotes', hint: `write \`"${version}"\`` }),
  },
  {
    pattern: /\b(?:version|rev|tag) *= *([\^~<>=*][^\s"'#,}]*|v?\d+\.[\w*]+\.[\w.*+-]+)/d,
    describe: (version) => ({ message: 'a version must be in quotes', hint: `write \`"${version}"\`` }),
  },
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
  const slip = typoAt(line, column, manifestTypos);
  if (slip) return { ...slip, message: `invalid TOML: ${slip.message}` };
  const start = Math.min(column, line.length);
  const hint = 'a line is `key = "text"` or `[table]`, with every quote and bracket closed';
  const isOpenString = start === line.length && reason.includes('control characters');
  const message = `invalid TOML: ${isOpenString ? 'this string is not closed' : reason}`;
  return { span: { start, end: start + 1 }, message, hint };
}
