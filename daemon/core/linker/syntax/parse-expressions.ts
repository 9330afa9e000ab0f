import type { Span } from '../../model/source-file';
import { TypeParser } from './parse-types';
import { stringValue, type Token } from './tokens';

const binaryOperators = new Set('== != < <= > >= + - * / % in && || ??'.split(' '));
const setOperators = ['union', 'except', 'intersect'];
const effectKeywords = new Set(['extern', 'fetch', 'generate', 'import', 'load', 'save']);
const literalWords = ['true', 'false', 'none'];
const expressionStarters = new Set([...literalWords, ...'( [ { - ! if match generate fetch load save'.split(' ')]);

/** An expression that is one call. */
export interface Call {
  /** Where a bare name is called. */
  readonly callee?: string;
  readonly arguments: readonly Span[];
}

/** Precedence never changes what a name means, so an expression is read as a flat run of operands. */
export abstract class ExpressionParser extends TypeParser {
  protected readonly noneChecks: (Span & { isStatement: boolean })[] = [];
  /** Where the last `none` stood. */
  #lastNone = -1;

  /** Says whether each way through it ends in a `return`. */
  protected abstract block(): boolean;
  /** A signature and a body, in a scope of their own. */
  protected abstract closure(keyword: Token): void;
  protected abstract fetchTarget(name: Token): void;

  protected expression(): Call | undefined {
    return this.cursor.nested(() => {
      let call = this.#operand();
      while (this.#acceptOperator()) {
        this.#operand();
        call = undefined;
      }
      return call;
    });
  }

  protected seesExpression(ahead = 0): boolean {
    const { kind, text } = this.cursor.peek(ahead);
    if (text === 'fun') return this.cursor.peek(ahead + 1).kind !== 'name';
    return kind === 'name' || kind === 'number' || kind === 'string' || expressionStarters.has(text);
  }

  /** Says whether each branch returns. A chain of `else if` is a loop, so it may be of any length. */
  protected conditional(isStatement: boolean): boolean {
    const { cursor } = this;
    const keyword = cursor.take();
    let [returns, checksNone, hasElse] = [true, false, false];
    do {
      const { start } = cursor.peek();
      this.expression();
      checksNone ||= this.#lastNone >= start;
      if (cursor.accept('then')) this.expression();
      else if (!this.block()) returns = false;
      hasElse = cursor.accept('else');
    } while (hasElse && cursor.accept('if'));
    const elseReturns = hasElse && this.#blockOrExpression();
    if (checksNone) this.noneChecks.push({ ...cursor.since(keyword), isStatement });
    return returns && elseReturns;
  }

  protected map(): void {
    const { cursor } = this;
    cursor.list('{', '}', () => {
      if (cursor.sees('name', ':')) this.names.mention(cursor.take(), 'key');
      else this.expression();
      cursor.expect(':');
      this.expression();
    });
  }

  protected fieldValues(): void {
    this.cursor.list('{', '}', () => this.fieldValue());
  }

  protected fieldValue(): void {
    this.cursor.name();
    this.cursor.expect(':');
    this.expression();
  }

  /** Facts and rules name neither functions nor variables. */
  protected predicate(): void {
    this.cursor.name();
    this.cursor.list('(', ')', () => this.cursor.take());
  }

  #acceptOperator(): boolean {
    const { cursor } = this;
    if (binaryOperators.has(cursor.peek().text)) return cursor.accept(cursor.peek().text);
    // These words are not reserved: `union(a, b)` and `union = x` start the next statement.
    if (!setOperators.includes(cursor.peek().text)) return false;
    const { text } = cursor.peek(1);
    if (text !== 'all' && !this.seesExpression(1)) return false;
    if (text === '(' && (cursor.peek(2).text === ')' || cursor.firstOf([',', ')'], 2) === ',')) return false;
    cursor.take();
    cursor.accept('all');
    return true;
  }

  #operand(): Call | undefined {
    const { cursor, names } = this;
    let hasSign = false;
    while (cursor.accept('-', '!')) hasSign = true;
    const startsWithName = cursor.peek().kind === 'name';
    let call = this.#primary();
    for (let isSelector = startsWithName && !call; ; ) {
      const isSafe = cursor.sees('?', '.') || cursor.sees('?', '[');
      if (isSafe) cursor.take();
      isSelector &&= cursor.sees('.') && !isSafe;
      if (cursor.sees('(')) call = { arguments: this.#arguments() };
      else if (cursor.accept('.')) {
        const member = cursor.name();
        names.mention(member, 'member');
        if (!isSafe && !isSelector) names.pitfall('field of an expression', member);
        // The compiler drops such a field, so what was a call still is one.
        call = call && !isSafe ? { arguments: [] } : undefined;
      } else if (this.#acceptIndexOrCast()) call = undefined;
      else return hasSign ? undefined : call;
    }
  }

  #acceptIndexOrCast(): boolean {
    const { cursor } = this;
    if (cursor.accept('[')) this.#subscript();
    else if (cursor.sees('as') && this.seesType(1) && cursor.accept('as')) this.type();
    else return false;
    return true;
  }

  #arguments(): Span[] {
    const { cursor, names } = this;
    return cursor.collect('(', ')', () => {
      const first = cursor.peek();
      const index = names.mentions.length;
      this.expression();
      if (first.kind === 'name' && cursor.offset === first.end) names.amend(index, { isArgument: true });
      return cursor.since(first);
    });
  }

  #subscript(): void {
    const { cursor } = this;
    // The lexer reads the `:-` of `list[1:-1]` as one token.
    do if (this.seesExpression()) this.expression();
    while (cursor.accept(':', ':-'));
    cursor.expect(']');
  }

  #primary(): Call | undefined {
    const { cursor } = this;
    const token = cursor.peek();
    if (token.kind === 'name') return this.#named();
    if (cursor.accept('(')) {
      const call = this.expression();
      cursor.expect(')');
      return call;
    }
    if (token.kind === 'string') this.#quotedKeyword(token);
    if (token.text === 'none') this.#lastNone = token.start;
    if (token.kind === 'number' || token.kind === 'string' || literalWords.includes(token.text)) cursor.take();
    else if (token.text === '[') cursor.list('[', ']', () => this.expression());
    else if (token.text === '{') this.map();
    else if (token.text === 'if') this.conditional(false);
    else if (cursor.accept('fun')) this.closure(token);
    else if (cursor.accept('match')) this.#match(token);
    else if (cursor.accept('generate')) this.#generate(token);
    else if (cursor.accept('fetch')) this.#fetch(token);
    else if (cursor.accept('load')) this.#load(token);
    else if (cursor.accept('save')) this.#save(token);
    else cursor.expected('an expression');
    return undefined;
  }

  /** The compiler takes `"fetch" url` for `fetch url`, which would hide it from the capability scan. */
  #quotedKeyword(token: Token): void {
    const { cursor } = this;
    const { text } = cursor.peek(1);
    if (!this.seesExpression(1) || !effectKeywords.has(stringValue(token)) || (text === '{' && !this.#seesMap(1)))
      return;
    const hint = 'remove the quotes, or put the string in parentheses';
    cursor.fail(token, `the compiler would read this string as the keyword \`${stringValue(token)}\``, hint);
  }

  #named(): Call | undefined {
    const { cursor, names } = this;
    if (cursor.sees('from', 'name', 'in')) names.scoped(() => this.#query());
    else if (cursor.sees('query', 'name', '(') && cursor.accept('query')) this.predicate();
    else {
      const name = cursor.take();
      const member = cursor.accept('.') ? cursor.name() : undefined;
      if (cursor.sees('(')) {
        const index = names.mention(name, 'call', member);
        const given = this.#arguments();
        names.amend(index, { argumentCount: given.length });
        return { callee: member ? undefined : name.text, arguments: given };
      }
      // In `if point.visible {}` the braces are a block.
      const mayBeType = !member || typeof names.meaningOf(name.text) !== 'string';
      const isLiteral = cursor.sees('{', 'name', ':') || (mayBeType && cursor.sees('{', '}'));
      names.mention(name, isLiteral ? 'type' : 'value', member);
      if (isLiteral) this.fieldValues();
    }
    return undefined;
  }

  #query(): void {
    const { cursor } = this;
    while (cursor.accept('from')) this.#querySource();
    while (cursor.accept('left', 'right', 'outer') || cursor.sees('join')) {
      cursor.expect('join');
      cursor.accept('from');
      this.#querySource();
      cursor.expect('on');
      this.expression();
    }
    if (cursor.accept('where')) this.expression();
    if (cursor.accept('group')) {
      cursor.expect('by');
      do this.expression();
      while (cursor.accept(','));
      cursor.expect('into');
      this.names.fixed(cursor.name());
      if (cursor.accept('having')) this.expression();
    }
    if (cursor.accept('sort', 'order')) {
      cursor.expect('by');
      this.expression();
    }
    for (const clause of ['skip', 'take']) if (cursor.accept(clause)) this.expression();
    cursor.expect('select');
    cursor.accept('distinct');
    this.expression();
  }

  /** The rows of a group have a field for each variable of the query, so those keep their spelling. */
  #querySource(): void {
    const { cursor, names } = this;
    const variable = cursor.name();
    const index = names.mention(variable, 'binding');
    cursor.expect('in');
    this.expression();
    names.amend(index, { meaning: 'fixed' });
    names.bind(variable.text, 'fixed');
  }

  #match(keyword: Token): void {
    const { cursor, names } = this;
    let checksNone = false;
    this.expression();
    cursor.expect('{');
    while (!cursor.accept('}')) {
      checksNone ||= cursor.sees('none');
      names.scoped(() => {
        this.#pattern('pattern');
        cursor.expect('=>');
        if (!cursor.sees('{') || this.#seesMap(0)) this.expression();
        if (!cursor.sees('{')) return;
        names.pitfall('block in a match', cursor.peek());
        this.block();
      });
    }
    if (checksNone) this.noneChecks.push({ ...cursor.since(keyword), isStatement: false });
  }

  #pattern(role: 'pattern' | 'subpattern'): void {
    const { cursor, names } = this;
    const first = cursor.peek();
    const isBinder = role === 'subpattern' && (cursor.sees('name', ',') || cursor.sees('name', ')'));
    if (role === 'subpattern' && !isBinder) names.pitfall('nested pattern', first);
    if (isBinder) names.variable(cursor.take(), role);
    else if (first.kind !== 'name') this.expression();
    else {
      cursor.take();
      const member = cursor.accept('.') ? cursor.name() : undefined;
      if (first.text !== '_') names.mention(first, role, member);
      if (cursor.sees('(')) cursor.nested(() => cursor.list('(', ')', () => this.#pattern('subpattern')));
    }
  }

  #blockOrExpression(): boolean {
    if (this.cursor.sees('{') && !this.#seesMap(0)) return this.block();
    this.expression();
    return false;
  }

  /** Braces hold a map if a colon comes before anything that only a statement has. */
  #seesMap(ahead: number): boolean {
    return (
      this.cursor.firstOf([':', '}', 'let', 'var', 'fun', 'extern', 'if', 'for', 'while', 'return'], ahead + 1) === ':'
    );
  }

  #generate(keyword: Token): void {
    this.names.effect('generate', keyword);
    const target = this.cursor.name();
    const member = this.cursor.accept('.') ? this.cursor.name() : undefined;
    if (member || (target.text !== 'text' && target.text !== 'embedding')) this.names.mention(target, 'type', member);
    this.fieldValues();
  }

  #fetch(keyword: Token): void {
    const { cursor, names } = this;
    const first = cursor.peek();
    this.expression();
    names.effect('fetch', keyword, first.kind === 'string' && cursor.offset === first.end ? first : undefined);
    if (cursor.accept('into')) this.fetchTarget(cursor.name());
    this.#options();
  }

  #load(keyword: Token): void {
    const { cursor } = this;
    this.names.effect('load', keyword, cursor.sees('as') ? undefined : cursor.string());
    cursor.expect('as');
    this.type();
    this.#options();
  }

  #save(keyword: Token): void {
    const { cursor } = this;
    this.expression();
    const hasPath = cursor.peek(1).kind === 'string' && cursor.accept('to');
    this.names.effect('save', keyword, hasPath ? cursor.take() : undefined);
    this.#options();
  }

  #options(): void {
    if (this.cursor.accept('with')) this.expression();
  }
}
