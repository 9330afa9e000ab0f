import { ProblemError } from '../../../../protocol/problem';
import { at } from '../../model/collections';
import { placeOf, type SourceFile } from '../../model/source-file';
import { maxNameLength, type Token, tokenize } from './tokens';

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
  readonly tokens: readonly Token[];
  index = 0;
  #depth = 0;
  readonly #end: Token;
  readonly #closerOf = new Map<number, number>();

  constructor(readonly file: SourceFile) {
    this.tokens = tokenize(file.text);
    const length = file.text.trimEnd().length;
    this.#end = { kind: 'end', text: '', start: length, end: length };
    const open: number[] = [];
    for (const [index, token] of this.tokens.entries()) {
      if (token.kind === 'invalid') this.#refuse(token);
      if (token.kind !== 'symbol') continue;
      if ('([{'.includes(token.text)) open.push(index);
      else if (')]}'.includes(token.text)) this.#closerOf.set(open.pop() ?? -1, index);
    }
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.#end;
  }

  /** Where the last token that was taken ends. */
  get offset(): number {
    return this.tokens[this.index - 1]?.end ?? 0;
  }

  /** Whether these come next. `name` stands for any name. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => (text === 'name' ? this.peek(ahead).kind : this.peek(ahead).text) === text);
  }

  take(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept(...choices: string[]): boolean {
    const found = choices.includes(this.peek().text);
    if (found) this.index++;
    return found;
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

  /** Which of these comes first from some way ahead. What brackets hold is passed over. */
  firstOf(choices: readonly string[], ahead: number): string | undefined {
    for (let index = this.index + ahead; index < this.tokens.length; index = (this.#closerOf.get(index) ?? index) + 1) {
      const { text } = at(this.tokens, index);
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
