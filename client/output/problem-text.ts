import type { Fix, Problem, Warning } from '../../protocol/problem';
import { blue, bold, cyan, dim, displayWidth, green, red, yellow } from './paint';

/** A minified manifest is one huge line, of which only the part at fault is worth showing. */
const excerptColumns = 120;

type ShowPath = (path: string) => string;

export function problemText(problem: Problem, showPath: ShowPath): string {
  return [...faultLines(problem, showPath), ...remedyLines(problem)].join('\n');
}

/** What is wrong, and where. */
export function faultLines(problem: Problem, showPath: ShowPath): string[] {
  return [
    ...report(red(`error[${problem.code}]`), problem, showPath, red),
    ...(problem.related ?? []).flatMap((related) => [
      ...report(cyan('note'), related, showPath, cyan),
      ...hintOf(related),
    ]),
  ];
}

export function remedyLines(problem: Problem): string[] {
  return [...hintOf(problem), ...fixOptions(problem.fixes ?? [])];
}

export function warningText(warning: Warning, showPath: ShowPath): string {
  return [...report(yellow('warning'), warning, showPath, yellow), ...hintOf(warning)].join('\n');
}

export function diffLines(diff: string): string[] {
  return diff
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => {
      if (/^(---|\+\+\+|@@)/.test(line)) return dim(line);
      return line.startsWith('+') ? green(line) : line.startsWith('-') ? red(line) : line;
    });
}

function report(
  label: string,
  { message, location, excerpt }: Warning,
  showPath: ShowPath,
  paint: typeof red,
): string[] {
  const [headline = '', ...details] = message.split('\n');
  const lines = [bold(`${label}: ${headline}`), ...details.map((line) => indent(line, 2))];
  if (!location) return lines;
  const gutter = ' '.repeat(String(location.line).length);
  lines.push(`${gutter}${blue('-->')} ${showPath(location.file)}:${location.line}:${location.column}`);
  if (!excerpt) return lines;

  const start = location.column - 1;
  const from = start > excerptColumns - 20 ? start - 40 : 0;
  const to = from + excerptColumns;
  const piece = (first: number, last: number): string => excerpt.text.slice(first, last).replaceAll('\t', '    ');
  const before = (from > 0 ? '...' : '') + piece(from, start);
  const carets = '^'.repeat(Math.max(1, displayWidth(piece(start, Math.min(start + excerpt.width, to)))));
  return [
    ...lines,
    `${blue(`${location.line} |`)} ${before}${piece(start, to)}${excerpt.text.length > to ? '...' : ''}`.trimEnd(),
    `${blue(`${gutter} |`)} ${' '.repeat(displayWidth(before))}${paint(carets)}`,
  ];
}

function hintOf({ hint }: Warning): string[] {
  return hint === undefined ? [] : [`${bold(cyan('hint'))}: ${hint.replaceAll('\n', '\n      ')}`];
}

export function fixOptions(fixes: readonly Fix[]): string[] {
  if (fixes.length === 0) return [];
  const options = fixes.flatMap(({ title, diff }, index) => [
    `  ${bold(`${index + 1}.`)} ${title}`,
    ...(diff === '' ? [] : diffLines(diff).map((line) => indent(line, 5))),
  ]);
  return ['', bold('Fix options:'), ...options];
}

function indent(line: string, spaces: number): string {
  return (' '.repeat(spaces) + line).trimEnd();
}
