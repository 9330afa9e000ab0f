// The type of a constant's value, where that is plain to see. It is no type checker, and gives up on all else.

import { outerTokensOf, type Token, tokenAt } from '../linker/syntax/tokens';
import type { Span } from '../model/source-file';

/** The type of what the name at an offset gives: by itself, when called, or before `{`. */
type TypeOfName = (start: number, use: 'value' | 'call' | 'literal') => string | undefined;

export function inferType(text: string, value: Span, typeOfName: TypeOfName): string | undefined {
  const reader = new ValueReader(text.slice(0, value.end), value.start, typeOfName);
  const type = reader.expression();
  return reader.next.kind === 'end' ? type : undefined;
}

const scalars = ['int', 'float', 'string'];

class ValueReader {
  next: Token;

  constructor(
    private readonly text: string,
    start: number,
    private readonly typeOfName: TypeOfName,
  ) {
    this.next = tokenAt(text, start);
  }

  expression(): string | undefined {
    const type = this.#operand();
    while (type && scalars.includes(type) && this.#accept('+', '-', '*'))
      if (this.#operand() !== type) return undefined;
    return type;
  }

  #operand(): string | undefined {
    this.#accept('-');
    const token = this.#take();
    if (token.kind === 'string') return 'string';
    if (token.kind === 'number') return /^\d+[.eE]/.test(token.text) ? 'float' : 'int';
    if (token.kind === 'name') return this.#named(token);
    if (token.text === 'true' || token.text === 'false') return 'bool';
    if (token.text === '[') return this.#uniform('list', ']', () => this.expression());
    return token.text === '{' ? this.#uniform('map', '}', () => this.#entry()) : undefined;
  }

  #named({ start }: Token): string | undefined {
    if (this.#accept('.')) this.#take();
    const opener = this.next;
    if (!this.#accept('(', '{')) return this.typeOfName(start, 'value');
    for (const { end } of outerTokensOf(this.text, opener.end)) this.next = tokenAt(this.text, end);
    return this.typeOfName(start, opener.text === '(' ? 'call' : 'literal');
  }

  #entry(): string | undefined {
    const key = this.next.kind === 'name' ? undefined : this.expression();
    const value = key && this.#accept(':') && this.expression();
    return value ? `${key}, ${value}` : undefined;
  }

  /** A collection that is not empty, and whose elements have one type. */
  #uniform(collection: string, closer: string, element: () => string | undefined): string | undefined {
    const type = element();
    while (type && this.#accept(',') && this.next.text !== closer) if (element() !== type) return undefined;
    return type && this.#accept(closer) ? `${collection}<${type}>` : undefined;
  }

  #accept(...symbols: string[]): boolean {
    const isThere = this.next.kind === 'symbol' && symbols.includes(this.next.text);
    if (isThere) this.#take();
    return isThere;
  }

  #take(): Token {
    const token = this.next;
    this.next = tokenAt(this.text, token.end);
    return token;
  }
}
