import type { Span } from '../../model/source-file';

export interface Token extends Span {
  /** A word that only some constructs give a meaning, such as `as` or `from`, is a `name`. */
  readonly kind: 'name' | 'keyword' | 'number' | 'string' | 'symbol' | 'invalid' | 'end';
  /** As written, so a string has its quotes. */
  readonly text: string;
}

/** An unbounded pattern would overflow the stack on a name of megabytes. */
export const maxNameLength = 1024;

/**
 * Any text has tokens: what Mochi would refuse is an `invalid` one. Comments and spaces are left out. They are made as
 * they are asked for, since a large file's would take fifty times its size.
 */
export function* tokensOf(text: string, from = 0): Generator<Token> {
  for (let token = tokenAt(text, from); token.kind !== 'end'; token = tokenAt(text, token.end)) yield token;
}

/** The first token at or after an offset. */
export function tokenAt(text: string, from: number): Token {
  for (let start = from; start < text.length; ) {
    const { kind, end } = scan(text, start);
    if (kind !== 'blank') {
      const written = text.slice(start, end);
      return { kind: kind === 'name' && keywords.has(written) ? 'keyword' : kind, text: written, start, end };
    }
    start = end;
  }
  return { kind: 'end', text: '', start: text.length, end: text.length };
}

/** The tokens from an offset to the bracket that closes around it, that one included. Inner brackets hide theirs. */
export function* outerTokensOf(text: string, from: number): Generator<Token> {
  let depth = 0;
  for (const token of tokensOf(text, from)) {
    if (depth === 0) yield token;
    if (token.kind !== 'symbol') continue;
    if ('([{'.includes(token.text)) depth++;
    else if (')]}'.includes(token.text) && --depth < 0) return;
  }
}

/** Where the arguments end that follow an offset, or that offset if none do. */
export function endOfCall(text: string, from: number): number {
  const opener = tokenAt(text, from);
  let end = from;
  if (opener.text === '(') for (const token of outerTokensOf(text, opener.end)) end = token.end;
  return end;
}

/** What a string token stands for. An escape that Mochi lacks stays as written, for the compiler to refuse. */
export function stringValue({ text }: Token): string {
  // `\x` escapes are bytes, so a run of them is decoded together.
  return text.slice(1, -1).replace(/(?:\\x[\da-fA-F]{2})+|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}|\\./gs, (written) => {
    const digits = written.slice(2);
    if (digits === '') return simpleEscapes[written.charAt(1)] ?? written;
    if (written.startsWith('\\x')) return Buffer.from(digits.replaceAll('\\x', ''), 'hex').toString();
    const codePoint = Number.parseInt(digits, 16);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : written;
  });
}

/** Every escape that JSON writes is one of Mochi's too. */
export function stringLiteral(value: string): string {
  return JSON.stringify(value);
}

const keywords: ReadonlySet<string> = new Set(
  `agent all break continue else emit expect export extern fact false fetch for fun generate if import in intent let
   load match none on package return rule save stream test then true type var while`.split(/\s+/),
);

const simpleEscapes: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\',
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

interface Scanned {
  readonly kind: Token['kind'] | 'blank';
  readonly end: number;
}

const patterns = {
  blank: /[ \t\r\n;]+|(?:\/\/|#)[^\n]*/y,
  // Only LF ends a comment, so the compiler would pass over the lines that follow a lone CR.
  runOnComment: /(?:\/\/|#)[^\r\n]*(?=\r[ \t\r]*\S)/y,
  name: new RegExp(`[\\p{L}\\p{So}_][\\p{L}\\p{So}\\p{N}_]{0,${maxNameLength}}`, 'uy'),
  symbol: /[=!<>]=|&&|\|\||=>|:-|\.\.|\?\?|[-+*/%=<>!|{}[\](),.:?]/y,
  number: /0[xX][\da-fA-F]+|0[bB][01]+|0[oO][0-7]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y,
};

function scan(text: string, start: number): Scanned {
  const first = text.charAt(start);
  const match = (kind: Scanned['kind'], pattern: RegExp): Scanned | undefined => {
    pattern.lastIndex = start;
    return pattern.test(text) ? { kind, end: pattern.lastIndex } : undefined;
  };
  if (first === '"') return scanString(text, start);
  if (first === '/' && text[start + 1] === '*') {
    const close = text.indexOf('*/', start + 2);
    return close < 0 ? { kind: 'invalid', end: text.length } : { kind: 'blank', end: close + 2 };
  }
  const found =
    (first === '/' || first === '#' ? match('invalid', patterns.runOnComment) : undefined) ??
    (first < 'A'
      ? (match('blank', patterns.blank) ?? match('number', patterns.number))
      : match('name', patterns.name)) ??
    match('symbol', patterns.symbol);
  if (!found) return { kind: 'invalid', end: start + String.fromCodePoint(text.codePointAt(start) ?? 0).length };
  return found.kind === 'name' && found.end - start > maxNameLength ? { ...found, kind: 'invalid' } : found;
}

/** By hand, because a pattern would overflow the stack on a string of megabytes. */
function scanString(text: string, start: number): Scanned {
  for (let index = start + 1; index < text.length; index += text[index] === '\\' ? 2 : 1) {
    if (text[index] === '"') return { kind: 'string', end: index + 1 };
  }
  return { kind: 'invalid', end: text.length };
}
