import { stringValue, type Token } from './tokens';
import { TypeParser } from './types';

const binaryOperators = '== != < <= > >= + - * / % in && || ??'.split(' ');
const setOperators = ['union', 'except', 'intersect'];
const effectKeywords = new Set(['extern', 'fetch', 'generate', 'import', 'load', 'save']);
const literalWords = ['true', 'false', 'none'];
const expressionStarters = new Set([...literalWords, ...'( [ { - ! if match generate fetch load save'.split(' ')]);

/** Precedence never changes what a name means, so an expression is read as a flat run of operands. */
export abstract class ExpressionParser extends TypeParser {
  protected abstract block(): void;
  /** A signature and a body, in a scope of their own. */
  protected abstract functionRest(): void;

  protected expression(): void {
    const { cursor } = this;
    cursor.nested(() => {
      this.#operand();
      while (cursor.accept(...binaryOperators) || this.#acceptSetOperator()) this.#operand();
    });
  }

  protected seesExpression(ahead = 0): boolean {
    const { kind, text } = this.cursor.peek(ahead);
    if (text === 'fun') return this.cursor.peek(ahead + 1).kind !== 'name';
    return kind === 'name' || kind === 'number' || kind === 'string' || expressionStarters.has(text);
  }

  /** Statement or expression, from after its `if`. A chain of `else if` is a loop, so it may be of any length. */
  protected conditional(): void {
    const { cursor } = this;
    do {
      this.expression();
      if (cursor.accept('then')) this.expression();
      else this.block();
      if (!cursor.accept('else')) return;
    } while (cursor.accept('if'));
    this.#blockOrExpression();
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

  /** These words are not reserved: `union(a, b)` and `union = x` start the next statement. */
  #acceptSetOperator(): boolean {
    const { cursor } = this;
    if (!setOperators.includes(cursor.peek().text)) return false;
    const { text } = cursor.peek(1);
    if (text !== 'all' && !this.seesExpression(1)) return false;
    if (text === '(' && (cursor.peek(2).text === ')' || cursor.firstOf([',', ')'], 2) === ',')) return false;
    cursor.take();
    cursor.accept('all');
    return true;
  }

  #operand(): void {
    const { cursor } = this;
    while (cursor.accept('-', '!'));
    this.#primary();
    for (;;) {
      if (cursor.sees('?', '.') || cursor.sees('?', '[')) cursor.take();
      if (cursor.sees('(')) cursor.list('(', ')', () => this.expression());
      else if (cursor.accept('[')) this.#subscript();
      else if (cursor.accept('.')) cursor.name();
      else if (cursor.sees('as') && this.seesType(1)) {
        cursor.take();
        this.type();
      } else return;
    }
  }

  #subscript(): void {
    const { cursor } = this;
    // The lexer reads the `:-` of `list[1:-1]` as one token.
    do if (this.seesExpression()) this.expression();
    while (cursor.accept(':', ':-'));
    cursor.expect(']');
  }

  #primary(): void {
    const { cursor } = this;
    const token = cursor.peek();
    if (token.kind === 'string') this.#quotedKeyword(token);
    if (token.kind === 'name') this.#named();
    else if (token.kind === 'number' || token.kind === 'string' || literalWords.includes(token.text)) cursor.take();
    else if (token.text === '[') cursor.list('[', ']', () => this.expression());
    else if (token.text === '{') this.map();
    else if (cursor.accept('(')) {
      this.expression();
      cursor.expect(')');
    } else if (cursor.accept('if')) this.conditional();
    else if (cursor.accept('fun')) this.functionRest();
    else if (cursor.accept('match')) this.#match();
    else if (cursor.accept('generate')) this.#generate(token);
    else if (cursor.accept('fetch')) this.#fetch(token);
    else if (cursor.accept('load')) this.#load(token);
    else if (cursor.accept('save')) this.#save(token);
    else cursor.expected('an expression');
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

  #named(): void {
    const { cursor, names } = this;
    if (cursor.sees('name', '{', '}') || cursor.sees('name', '{', 'name', ':')) {
      names.mention(cursor.take(), 'type');
      this.fieldValues();
    } else if (cursor.sees('from', 'name', 'in')) names.scoped(() => this.#query());
    else if (cursor.sees('query', 'name', '(')) {
      cursor.take();
      this.predicate();
    } else if (cursor.sees('name', '(')) names.mention(cursor.take(), 'call');
    else names.mention(cursor.take(), 'value', cursor.accept('.') ? cursor.name() : undefined);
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
      this.#queryVariable(cursor.name());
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

  #querySource(): void {
    const variable = this.cursor.name();
    this.cursor.expect('in');
    this.expression();
    this.#queryVariable(variable);
  }

  /** The rows of a group have a field for each variable of the query, so those keep their spelling. */
  #queryVariable(variable: Token): void {
    this.names.fixed(variable, this.cursor.offset);
  }

  #match(): void {
    const { cursor, names } = this;
    this.expression();
    cursor.expect('{');
    while (!cursor.accept('}')) {
      names.scoped(() => {
        this.#pattern();
        cursor.expect('=>');
        this.#blockOrExpression();
        if (cursor.sees('{')) this.block();
      });
    }
  }

  #pattern(): void {
    const { cursor, names } = this;
    if (!cursor.sees('name', '(')) {
      this.expression();
      return;
    }
    names.mention(cursor.take(), 'type');
    cursor.list('(', ')', () => {
      if (cursor.sees('name', ',') || cursor.sees('name', ')')) names.variable(cursor.take());
      else this.expression();
    });
  }

  #blockOrExpression(): void {
    if (this.cursor.sees('{') && !this.#seesMap(0)) this.block();
    else this.expression();
  }

  /** Braces hold a map if a colon comes before anything that only a statement has. */
  #seesMap(ahead: number): boolean {
    return this.cursor.firstOf([':', '}', 'let', 'var', 'fun', 'extern'], ahead + 1) === ':';
  }

  #generate(keyword: Token): void {
    this.names.effect('generate', keyword);
    const target = this.cursor.name();
    if (target.text !== 'text' && target.text !== 'embedding') this.names.mention(target, 'type');
    this.fieldValues();
  }

  #fetch(keyword: Token): void {
    const { cursor, names } = this;
    const first = cursor.peek();
    this.expression();
    names.effect('fetch', keyword, first.kind === 'string' && cursor.offset === first.end ? first : undefined);
    if (cursor.accept('into')) {
      const target = cursor.name();
      names.mention(target, 'binding');
      names.declare(target, 'variable', { visibleFrom: target.end });
    }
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
