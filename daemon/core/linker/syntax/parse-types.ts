import { builtinTypes } from '../builtins';
import type { Cursor } from './cursor';
import type { Field, Parameter, Signature, TypeNode } from './declarations';
import type { Recorder } from './recorder';

/** One empty list serves every node. */
export const none: readonly never[] = [];

/** Reads types and signatures. Expressions, declarations and statements build on it, in that order. */
export class TypeParser {
  constructor(
    protected readonly cursor: Cursor,
    protected readonly names: Recorder,
  ) {}

  protected type(): TypeNode {
    const { cursor } = this;
    return cursor.nested(() => {
      const type = this.#plainType();
      return cursor.accept('?') ? { kind: 'optional', type, ...cursor.since(type) } : type;
    });
  }

  protected seesType(ahead: number): boolean {
    const { kind, text } = this.cursor.peek(ahead);
    return kind === 'name' || text === 'fun' || text === '{';
  }

  protected annotation(): TypeNode | undefined {
    return this.cursor.accept(':') ? this.type() : undefined;
  }

  protected field(): Field {
    const { text: name, start, end } = this.cursor.name();
    this.cursor.expect(':');
    const type = this.type();
    return { name, start, end, type, extent: { start, end: type.end } };
  }

  /** From after a function's name to before its body. The parameters join the current scope. */
  protected signature(): Signature {
    const { cursor, names } = this;
    const typeParameter = (): string => {
      names.mention(cursor.peek(), 'type');
      return cursor.name().text;
    };
    const typeParameters = cursor.sees('<') ? cursor.collect('<', '>', typeParameter) : none;
    const parameters = cursor.collect('(', ')', () => this.#parameter());
    const returnType = this.annotation();
    if (!cursor.accept('!')) return { typeParameters, parameters, returnType, effects: none };
    const effects: string[] = [];
    do effects.push(cursor.name().text);
    while (cursor.accept(','));
    return { typeParameters, parameters, returnType, effects };
  }

  #parameter(): Parameter {
    const token = this.cursor.name();
    this.names.variable(token);
    return { name: token.text, start: token.start, end: token.end, type: this.annotation() };
  }

  #plainType(): TypeNode {
    const { cursor } = this;
    const { start } = cursor.peek();
    if (cursor.accept('fun')) {
      const parameters = cursor.collect('(', ')', () => this.type());
      return { kind: 'function', parameters, returnType: this.annotation(), start, end: cursor.offset };
    }
    if (!cursor.sees('{')) return this.#namedType();
    return { kind: 'record', fields: cursor.collect('{', '}', () => this.field()), start, end: cursor.offset };
  }

  #namedType(): TypeNode {
    const { cursor, names } = this;
    const first = cursor.peek().kind === 'name' ? cursor.take() : cursor.expected('a type');
    const { text: name, start } = first;
    const member = cursor.accept('.') ? cursor.name() : undefined;
    // In `x as int < limit` the bracket is an operator.
    const isGeneric = !member && !builtinTypes.has(name) && cursor.sees('<') && this.seesType(1);
    const typeArguments = isGeneric ? cursor.collect('<', '>', () => this.type()) : none;
    if (member || !(isGeneric || builtinTypes.has(name))) names.mention(first, 'type', member);
    const qualifier = member && name;
    return {
      kind: 'named',
      name: member?.text ?? name,
      qualifier,
      arguments: typeArguments,
      start,
      end: cursor.offset,
    };
  }
}
