import { TomlError } from 'smol-toml';
import type { Code } from '../../../protocol/codes';
import { at } from '../model/collections';
import { findLongTomlKey, maxNesting, nestsDeeperThan } from '../model/nesting';
import { parseToml } from '../model/parse-toml';
import type { Span } from '../model/source-file';
import type { Table } from './field';
import { explainSyntaxError } from './syntax-advice';

export interface TomlReading {
  readonly document: Table;
  /** The text with each broken statement turned into spaces, so that it parses and every offset stays. */
  readonly sound: string;
  readonly faults: readonly SyntaxFault[];
}

export interface SyntaxFault {
  readonly code: Code;
  readonly span: Span;
  readonly message: string;
  readonly hint: string;
}

const maxFaults = 20;
const maxStepsBack = 8;
const statementStart = /^[ \t]*(?:\[[^,\n]*$|[^#=\n[{,]+=)/;
const headerStart = /^[ \t]*\[+[ \t]*[A-Za-z]/;

/** Reads as much as can be read: a broken statement costs only itself, and a broken header only its table. */
export function readToml(text: string): TomlReading {
  const longKey = findLongTomlKey(text);
  if (longKey !== undefined)
    return { document: {}, sound: '', faults: [tooDeep({ start: longKey, end: longKey + 1 })] };
  const faults: SyntaxFault[] = [];
  let sound = text;
  while (faults.length < maxFaults) {
    const outcome = attempt(sound);
    if (!(outcome instanceof TomlError)) {
      if (!nestsDeeperThan(outcome, maxNesting)) return { document: outcome, sound, faults };
      const start = Math.max(0, sound.search(/(?:\.[^.\n]*){16}/));
      faults.push(tooDeep({ start, end: start + 1 }));
      break;
    }
    const { fault, broken } = isolate(sound, outcome);
    faults.push(fault);
    const rest = blanked(sound, broken);
    if (rest === sound) break;
    sound = rest;
  }
  return { document: {}, sound: '', faults };
}

function blanked(text: string, { start, end }: Span): string {
  return text.slice(0, start) + text.slice(start, end).replace(/\r(?!\n)|[^\r\n]/g, ' ') + text.slice(end);
}

function attempt(text: string): Table | TomlError {
  try {
    return parseToml(text);
  } catch (error) {
    if (error instanceof TomlError) return error;
    throw error;
  }
}

/** The parser stops where it can go no further, which for an unclosed bracket is lines below the fault. */
function isolate(text: string, error: TomlError): { fault: SyntaxFault; broken: Span } {
  const lines = text.split(/(?<=\n)/);
  const offsetOf = (line: number): number => lines.slice(0, line).join('').length;
  const stopped = Math.min(error.line, lines.length) - 1;
  const first = statementHolding(lines, stopped);
  const resumes = at(lines, first).trimStart().startsWith('[') ? headerStart : statementStart;
  const next = lines.findIndex((line, index) => index > first && resumes.test(line.trimEnd()));
  const broken = { start: offsetOf(first), end: next < 0 ? text.length : offsetOf(next) };

  const reason = /: (.*)/.exec(error.message)?.[1] ?? error.message;
  const isUnclosed = error.line > lines.length || (next >= 0 && stopped >= next);
  const line = at(lines, isUnclosed ? first : stopped).trimEnd();
  const lineStart = offsetOf(isUnclosed ? first : stopped);
  const { span, ...advice } = explainSyntaxError(line, isUnclosed ? undefined : error.column - 1, reason);
  const inText = { start: lineStart + span.start, end: lineStart + span.end };
  const fault: SyntaxFault = { code: 'M057_MANIFEST_E001', span: inText, ...advice };
  return { fault: reason.includes('nested') ? tooDeep(inText) : fault, broken };
}

/** A statement starts at the last line above which the document is whole. */
function statementHolding(lines: readonly string[], stopped: number): number {
  for (let line = stopped, steps = 0; line >= 0 && steps < maxStepsBack; line--) {
    if (line < stopped && !statementStart.test(at(lines, line).trimEnd())) continue;
    if (!(attempt(lines.slice(0, line).join('')) instanceof TomlError)) return line;
    steps++;
  }
  return stopped;
}

function tooDeep(span: Span): SyntaxFault {
  const message = `values are nested deeper than the limit of ${maxNesting} levels`;
  return { code: 'M057_MANIFEST_E015', span, message, hint: 'flatten the value' };
}
