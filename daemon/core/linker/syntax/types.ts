import { builtinTypes } from '../builtins';
import type { Cursor } from './cursor';
import type { Recorder } from './recorder';
import type { Token } from './tokens';

/** Reads types and signatures. Expressions and statements build on it. */
export class TypeParser {
  constructor(
    protected readonly cursor: Cursor,
    protected readonly names: Recorder,
  ) {}

  protected type(): void {
    const { cursor } = this;
    cursor.nested(() => {
      if (cursor.accept('fun')) {
        cursor.list('(', ')', () => this.type());
        this.annotation();
      } else if (cursor.sees('{')) cursor.list('{', '}', () => this.field());
      else this.#namedType();
      cursor.accept('?');
    });
  }

  protected seesType(ahead: number): boolean {
    const { kind, text } = this.cursor.peek(ahead);
    return kind === 'name' || text === 'fun' || text === '{';
  }

  protected annotation(): void {
    if (this.cursor.accept(':')) this.type();
  }

  protected field(): Token {
    const name = this.cursor.name();
    this.cursor.expect(':');
    this.type();
    return name;
  }

  /** From after a function's name to before its body. The parameters join the current scope. */
  protected signature(): void {
    const { cursor, names } = this;
    if (cursor.sees('<')) cursor.list('<', '>', () => names.mention(cursor.name(), 'type'));
    cursor.list('(', ')', () => {
      names.variable(cursor.name());
      this.annotation();
    });
    this.annotation();
    if (cursor.accept('!')) {
      do cursor.name();
      while (cursor.accept(','));
    }
  }

  #namedType(): void {
    const { cursor, names } = this;
    const name = cursor.peek().kind === 'name' ? cursor.take() : cursor.expected('a type');
    // In `x as int < limit` the bracket is an operator.
    if (builtinTypes.has(name.text)) return;
    if (cursor.sees('<') && this.seesType(1)) {
      cursor.list('<', '>', () => this.type());
    } else {
      // Mochi has no `alias.Type`. Reading it lets the linker say so in place of a bare syntax error.
      names.mention(name, 'type', cursor.accept('.') ? cursor.name() : undefined);
    }
  }
}
