import type { Span } from '../../model/source-file';

export interface Token extends Span {
  /** A word that only some constructs give a meaning, such as `as` or `from`, is a `name`. */
  readonly kind: 'name' | 'keyword' | 'number' | 'string' | 'symbol' | 'invalid' | 'end';
  /** As written, so a string has its quotes. */
  readonly text: string;
}

/** An unbounded pattern would overflow the stack on a name of megabytes. */
export const maxNameLength = 1024;

/** Any text has tokens: what Mochi would refuse is an `invalid` one. Comments and spaces are left out. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length; ) {
    const [kind, end] = scan(text, start);
    if (kind !== 'blank') {
      const written = text.slice(start, end);
      tokens.push({ kind: keywords.has(written) ? 'keyword' : kind, text: written, start, end });
    }
    start = end;
  }
  return tokens;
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

type Kind = Token['kind'] | 'blank';

const patterns: readonly (readonly [Kind, RegExp])[] = [
  // Only LF ends a comment, so the compiler would pass over the lines that follow a lone CR.
  ['invalid', /(?:\/\/|#)[^\r\n]*(?=\r[ \t\r]*\S)/y],
  ['blank', /[ \t\r\n;]+|(?:\/\/|#)[^\n]*/y],
  ['name', new RegExp(`[\\p{L}\\p{So}_][\\p{L}\\p{So}\\p{N}_]{0,${maxNameLength}}`, 'uy')],
  ['symbol', /[=!<>]=|&&|\|\||=>|:-|\.\.|\?\?|[-+*/%=<>!|{}[\](),.:?]/y],
  ['number', /0[xX][\da-fA-F]+|0[bB][01]+|0[oO][0-7]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y],
];

function scan(text: string, start: number): [kind: Kind, end: number] {
  if (text[start] === '"') return scanString(text, start);
  if (text.startsWith('/*', start)) {
    const close = text.indexOf('*/', start + 2);
    return close < 0 ? ['invalid', text.length] : ['blank', close + 2];
  }
  for (const [kind, pattern] of patterns) {
    pattern.lastIndex = start;
    if (!pattern.test(text)) continue;
    return [kind === 'name' && pattern.lastIndex - start > maxNameLength ? 'invalid' : kind, pattern.lastIndex];
  }
  return ['invalid', start + String.fromCodePoint(text.codePointAt(start) ?? 0).length];
}

/** By hand, because a pattern would overflow the stack on a string of megabytes. */
function scanString(text: string, start: number): [kind: Kind, end: number] {
  for (let index = start + 1; index < text.length; index += text[index] === '\\' ? 2 : 1) {
    if (text[index] === '"') return ['string', index + 1];
  }
  return ['invalid', text.length];
}
