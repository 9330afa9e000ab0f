import { breaksInBrief } from '../../protocol/api/api-lines';
import { oneLine } from '../../protocol/one-line';
import type { Fix, Problem, Warning } from '../../protocol/problem';
import { firstLines, screenLines } from './fold';
import { messageLines } from './foreign-text';
import { blue, bold, cyan, dim, displayWidth, green, red, yellow } from './paint';

/** A minified manifest is one huge line, of which only the part at fault is worth showing. */
const excerptColumns = 120;
const mostExcerpts = 2;
const mostNotes = 4;
const leastRoomForFixes = 10;
const mostRoomForChanges = 22;

type ShowPath = (path: string) => string;

export function problemText(problem: Problem, showPath: ShowPath): string {
  return [...faultLines(problem, showPath), ...remedyLines(problem)].join('\n');
}

/** What is wrong, and where. Several notes get a line each, without their excerpts. */
export function faultLines(problem: Problem, showPath: ShowPath, verbose = false): string[] {
  const { related = [] } = problem;
  const isFolded = !verbose && related.length > mostExcerpts && related.every(({ hint }) => hint === undefined);
  const briefly = ({ message, location }: Warning): string =>
    `${bold(cyan('note'))}: ${oneLine(message)}${location ? `: ${placeText(location, showPath)}` : ''}`;
  const notes = isFolded
    ? firstLines(related.map(briefly), mostNotes)
    : related.flatMap((note) => [...report(cyan('note'), note, showPath, cyan), ...hintOf(note)]);
  return [...report(red(`error[${problem.code}]`), problem, showPath, red), ...notes];
}

export function remedyLines(problem: Problem, verbose = false): string[] {
  return [...hintOf(problem), ...fixOptions(problem.fixes ?? [], verbose, problem.message.split('\n').length)];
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
  const [headline = '', ...details] = messageLines(message);
  const lines = [bold(`${label}: ${headline}`), ...details.map((line) => indent(line, 2))];
  if (!location) return lines;
  const gutter = ' '.repeat(String(location.line).length);
  lines.push(`${gutter}${blue('-->')} ${placeText(location, showPath)}`);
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

function placeText({ file, line, column }: NonNullable<Warning['location']>, showPath: ShowPath): string {
  return `${oneLine(showPath(file))}:${line}:${column}`;
}

function hintOf({ hint }: Warning): string[] {
  return hint === undefined ? [] : [`${bold(cyan('hint'))}: ${messageLines(hint).join('\n      ')}`];
}

/** Each with its diff, or with only the lines that it changes, or by its title alone: the most that is still short. */
export function fixOptions(fixes: readonly Fix[], verbose = false, linesAbove = 0): string[] {
  if (fixes.length === 0) return [];
  const room = Math.max(screenLines + 2 - linesAbove, leastRoomForFixes);
  const withDetails = (detailsOf: (diff: string) => string[]): string[] =>
    fixes.flatMap(({ title, diff, breaks }, index) => [
      `  ${bold(`${index + 1}.`)} ${oneLine(title)}`,
      ...(breaks ? [indent(yellow(oneLine(breaksInBrief(breaks))), 5)] : []),
      ...(diff === '' ? [] : detailsOf(diff).map((line) => indent(line, 5))),
    ]);
  const whole = withDetails(diffLines);
  if (verbose || whole.length <= room) return ['', bold('Fix options:'), ...whole];
  const changes = withDetails((diff) => diffLines(diff.replace(/^(?:--- |\+\+\+ |[^+-]).*\n?/gm, '')));
  const options = changes.length <= Math.min(room, mostRoomForChanges) ? changes : withDetails(() => []);
  return ['', `${bold('Fix options')} (\`--verbose\` shows their whole diffs):`, ...options];
}

function indent(line: string, spaces: number): string {
  return (' '.repeat(spaces) + line).trimEnd();
}
