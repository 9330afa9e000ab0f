import type { Span } from '../../model/source-file';
import type { Declaration, Field, FunctionDeclaration, Signature, VariantDeclaration } from './declarations';
import type { Recursion, SelfCall, TailCall } from './outline';
import { ExpressionParser } from './parse-expressions';
import { none } from './parse-types';
import type { Token } from './tokens';

/** The function whose body is being read. */
interface Frame {
  /** Absent where a call of its name is none of itself: in a method, or a function without a name. */
  readonly name?: string;
  readonly parameterCount: number;
  readonly selfCalls: SelfCall[];
  /** The loops that are open. Each learns its end when it closes. */
  readonly loops: { start: number; end: number }[];
}

/** Reads functions, variables and types. `first` is a declaration's first token, which may be `export`. */
export abstract class DeclarationParser extends ExpressionParser {
  protected readonly declarations: Declaration[] = [];
  protected readonly tailCalls: TailCall[] = [];
  protected readonly recursions: Recursion[] = [];
  protected readonly localTypes = new Set<string>();
  protected hasGlobals = false;
  protected frame: Frame | undefined;
  readonly #fieldsByType = new Map<string, ReadonlySet<string>>();
  readonly #allFields = new Set<string>();
  /** The first struct that the declaration of a variable names. `update` needs it, and nothing else needs types. */
  readonly #structByVariable = new Map<string, string>();

  protected closure(keyword: Token): void {
    this.#function(keyword, undefined);
  }

  protected functionDeclaration(first: Token): void {
    const { cursor, names } = this;
    const name = cursor.name();
    names.variable(name);
    this.#add(this.#namedFunction(first, name, first.text === 'export', name.text));
  }

  protected method(first: Token, exported: boolean): FunctionDeclaration {
    return this.#namedFunction(first, this.cursor.name(), exported, undefined);
  }

  protected variable(first: Token): void {
    const { cursor, names } = this;
    const isMutable = cursor.take().text === 'var';
    const token = cursor.name();
    const { text: name, start, end } = token;
    names.mention(token, isMutable ? 'binding' : 'constant');
    const type = this.annotation();
    const valueStart = cursor.accept('=') ? cursor.peek() : undefined;
    if (valueStart) this.expression();
    names.declare(token);
    this.hasGlobals ||= names.isTopLevel;
    const [exported, extent, value] = [
      first.text === 'export',
      cursor.since(first),
      valueStart && cursor.since(valueStart),
    ];
    this.#add({ kind: 'variable', name, start, end, extent, exported, isMutable, type, value });
    if (this.#fieldsByType.size > 0) this.#noteStructOf(name, cursor.since(token));
  }

  protected fetchTarget(token: Token): void {
    const { text: name, start, end } = token;
    this.names.variable(token);
    this.#add({ kind: 'variable', name, start, end, extent: { start, end }, exported: false, isMutable: false });
  }

  protected typeDeclaration(first: Token): void {
    const { cursor } = this;
    const { text: name, start, end } = this.#typeName();
    const exported = first.text === 'export';
    if (cursor.sees('{') || cursor.sees('=', '{')) {
      cursor.accept('=');
      const { fields, methods } = this.#struct(name, exported);
      this.#add({ kind: 'struct', name, start, end, extent: cursor.since(first), exported, fields, methods });
      return;
    }
    cursor.expect('=');
    if (!['|', '(', '{'].some((symbol) => cursor.sees('name', symbol))) {
      const type = this.type();
      this.#add({ kind: 'alias', name, start, end, extent: cursor.since(first), exported, type });
      return;
    }
    const variants: VariantDeclaration[] = [];
    do variants.push(this.#variant(name, exported));
    while (cursor.accept('|'));
    this.#add({ kind: 'union', name, start, end, extent: cursor.since(first), exported, variants });
    for (const variant of variants) this.#add(variant);
  }

  /** A stream or an agent, whose `body` gives its fields and methods. */
  protected structLike(first: Token, body: () => { fields: Field[]; methods: FunctionDeclaration[] }): void {
    const { text: name, start, end } = this.#typeName();
    const members = body();
    this.#add({ kind: 'struct', name, start, end, ...members, extent: this.cursor.since(first), exported: false });
  }

  protected variantFields(): Field[] {
    const { cursor } = this;
    if (cursor.sees('(')) return cursor.collect('(', ')', () => this.field());
    const fields: Field[] = [];
    if (cursor.sees('{')) this.braced(() => fields.push(this.field()));
    return fields;
  }

  /** The expression after `return` or `=>`. */
  protected returned(keyword: Token): void {
    const { cursor, frame } = this;
    const first = cursor.peek();
    const call = this.expression();
    if (!call || !frame) return;
    this.tailCalls.push({ start: first.start, end: cursor.offset, callee: call.callee });
    if (call.callee === undefined || call.callee !== frame.name || call.arguments.length !== frame.parameterCount)
      return;
    frame.selfCalls.push({ ...cursor.since(keyword), arguments: call.arguments, loops: [...frame.loops] });
  }

  /** Those of the elements of a list, or where that is not plain to see, of any struct. */
  protected fieldsOfElements(variable: string): ReadonlySet<string> {
    return this.#fieldsByType.get(this.#structByVariable.get(variable) ?? '') ?? this.#allFields;
  }

  /** Whatever stands between braces, in a scope of its own. */
  protected braced(item: () => void): void {
    const { cursor } = this;
    cursor.expect('{');
    cursor.nested(() =>
      this.names.scoped(() => {
        while (!cursor.accept('}')) {
          if (cursor.peek().kind === 'end') cursor.expected('`}`');
          item();
        }
      }),
    );
  }

  #add(declaration: Declaration): void {
    if (this.names.isTopLevel && declaration.name !== '_') this.declarations.push(declaration);
  }

  #namedFunction(first: Token, token: Token, exported: boolean, ownName: string | undefined): FunctionDeclaration {
    const { text: name, start, end } = token;
    const { signature, bodyStart } = this.#function(token, ownName);
    return { kind: 'function', name, start, end, extent: this.cursor.since(first), exported, signature, bodyStart };
  }

  #function(place: Span, name: string | undefined): { signature: Signature; bodyStart: number } {
    const { cursor, names, frame: outer } = this;
    return names.scoped(() => {
      const signature = this.signature();
      const { parameters, returnType } = signature;
      const frame: Frame = { name, parameterCount: parameters.length, selfCalls: [], loops: [] };
      const opener = cursor.peek();
      this.frame = frame;
      names.inFunction = true;
      const promisesValue = returnType && !(returnType.kind === 'named' && /^(unit|void|any)$/.test(returnType.name));
      if (cursor.accept('=>')) this.returned(opener);
      else if (!this.block() && promisesValue) names.pitfall('missing return', place);
      this.frame = outer;
      names.inFunction = outer !== undefined;
      if (name !== undefined && frame.selfCalls.length > 0 && opener.text === '{') {
        const body = { start: opener.end, end: cursor.offset - 1 };
        this.recursions.push({ name, parameters, body, calls: frame.selfCalls });
      }
      return { signature, bodyStart: opener.start };
    });
  }

  #struct(name: string, exported: boolean): { fields: Field[]; methods: FunctionDeclaration[] } {
    const { cursor } = this;
    const firstMention = this.names.mentions.length;
    const fields: Field[] = [];
    const methods: FunctionDeclaration[] = [];
    this.braced(() => {
      const first = cursor.peek();
      if (cursor.accept('export', 'fun')) {
        cursor.accept('fun');
        methods.push(this.method(first, exported));
      } else fields.push(this.field());
      cursor.accept(',');
    });
    const fieldNames = new Set(fields.map((field) => field.name));
    this.names.fixSince(firstMention, fieldNames);
    this.#fieldsByType.set(name, fieldNames);
    for (const field of fieldNames) this.#allFields.add(field);
    return { fields, methods };
  }

  #variant(union: string, exported: boolean): VariantDeclaration {
    const token = this.#typeName();
    const { text: name, start, end } = token;
    const fields = this.cursor.sees('(') || this.cursor.sees('{') ? this.variantFields() : none;
    return { kind: 'variant', name, start, end, extent: this.cursor.since(token), exported, union, fields };
  }

  #typeName(): Token {
    const name = this.cursor.name();
    this.names.mention(name, 'type');
    this.names.declare(name);
    if (!this.names.isTopLevel) this.localTypes.add(name.text);
    return name;
  }

  #noteStructOf(variable: string, declaration: Span): void {
    this.#structByVariable.delete(variable);
    for (const { name } of this.names.mentions.within(declaration)) {
      if (!this.#fieldsByType.has(name)) continue;
      this.#structByVariable.set(variable, name);
      return;
    }
  }
}
