import { ProblemError } from '../../../../protocol/problem';
import { placeOf, type SourceFile, type Span } from '../../model/source-file';
import { maxNameLength, outerTokensOf, type Token, tokenAt } from './tokens';

const maxDepth = 256;

/** What word processors, web pages and other languages leave in code. */
const lookalikes: readonly (readonly [RegExp, hint: string])[] = [
  [/[\p{Pi}\p{Pf}„]/u, 'this is a curly quote: write strings between straight double quotes, `"`'],
  [/['`]/, 'write strings between double quotes, `"`'],
  [/[\p{Pd}−]/u, 'this is a typographic dash: write `-`'],
  [/[\p{Z}\p{Cf}]/u, 'this is an unusual or invisible space: replace it with a plain one'],
  [/\p{M}/u, 'this accent is stored apart from its letter: type the accented letter again, as one character'],
];

/** A place among a file's tokens. It only moves forward, so parsing takes time in step with the file's size. */
export class Cursor {
  /** Where the last token that was taken ends. */
  offset = 0;
  #depth = 0;
  readonly #ahead: Token[] = [];

  constructor(readonly file: SourceFile) {}

  peek(ahead = 0): Token {
    for (;;) {
      const known = this.#ahead[ahead];
      if (known) return known;
      const from = this.#ahead.at(-1)?.end ?? this.offset;
      const token = tokenAt(this.file.text, from);
      if (token.kind === 'invalid') this.#refuse(token);
      this.#ahead.push(token.kind === 'end' ? { ...token, start: from, end: from } : token);
    }
  }

  /** Whether these come next. `name` stands for any name. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => (text === 'name' ? this.peek(ahead).kind : this.peek(ahead).text) === text);
  }

  take(): Token {
    const token = this.peek();
    this.#ahead.shift();
    this.offset = token.end;
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept(...choices: string[]): boolean {
    const found = choices.includes(this.peek().text);
    if (found) this.take();
    return found;
  }

  /** From a token that was taken to the last one. */
  since({ start }: Span): Span {
    return { start, end: this.offset };
  }

  expect(text: string): Token {
    return this.peek().text === text ? this.take() : this.expected(`\`${text}\``);
  }

  name(): Token {
    return this.peek().kind === 'name' ? this.take() : this.expected('a name');
  }

  string(): Token {
    return this.peek().kind === 'string' ? this.take() : this.expected('a string');
  }

  /** Items between brackets, with commas between them. */
  list(open: string, close: string, item: () => void): void {
    this.expect(open);
    while (!this.accept(close)) {
      item();
      if (!this.accept(',') && !this.sees(close)) this.expected(`\`,\` or \`${close}\``);
    }
  }

  /** The same, where the items are kept. */
  collect<Item>(open: string, close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    this.list(open, close, () => items.push(item()));
    // An array that has grown keeps room for sixteen more.
    return items.slice();
  }

  /** Which of these comes first from some way ahead. What brackets hold is passed over. */
  firstOf(choices: readonly string[], ahead: number): string | undefined {
    for (const { text } of outerTokensOf(this.file.text, this.peek(ahead).start)) {
      if (choices.includes(text)) return text;
    }
    return undefined;
  }

  /** Bounds the parser's recursion. */
  nested<Result>(parse: () => Result): Result {
    if (++this.#depth > maxDepth) {
      this.fail(this.peek(), `code is nested more than ${maxDepth} levels deep`, 'move a part of it into a function');
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  expected(what: string): never {
    const token = this.peek();
    const found = { end: 'the end of the file', string: 'a string' }[token.kind as string] ?? `\`${token.text}\``;
    return this.fail(token, `expected ${what}, found ${found}`, 'fix the syntax here or just before');
  }

  fail(token: Token, message: string, hint: string): never {
    throw new ProblemError({ code: 'M057_LINK_E001', message, hint, ...placeOf(this.file, token) });
  }

  #refuse(token: Token): never {
    if (token.text.startsWith('"')) this.fail(token, 'this string is never closed', 'end it with `"`');
    if (token.text.startsWith('/*')) this.fail(token, 'this comment is never closed', 'end it with `*/`');
    if (/^(\/\/|#)/.test(token.text)) {
      this.fail(
        token,
        'this comment runs on, because its line ends with CR alone',
        'save the file with LF or CRLF line ends',
      );
    }
    if (token.text.length > maxNameLength)
      this.fail(token, `this name is longer than ${maxNameLength} characters`, 'shorten it');
    const codePoint = (token.text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    const shown = /^[!-~]$/.test(token.text) ? `\`${token.text}\`` : `U+${codePoint}`;
    const hint = lookalikes.find(([pattern]) => pattern.test(token.text))?.[1];
    this.fail(token, `unexpected character ${shown}`, hint ?? 'remove it, or put it in a string between double quotes');
  }
}
