import type { SourceFile, Span } from '../../model/source-file';
import { importAt } from '../imports';
import { Cursor } from './cursor';
import { ExpressionParser } from './expressions';
import type { ImportSite, Meaning, Mention, Outline, Statement } from './outline';
import { Recorder } from './recorder';
import type { Token } from './tokens';

/**
 * Reads a file well enough to tell what each name means, or throws its first syntax error. It lets some things
 * through that the compiler refuses, and leaves those errors to the compiler.
 */
export function outlineOf(file: SourceFile): Outline {
  return new FileParser(new Cursor(file), new Recorder()).file();
}

class FileParser extends ExpressionParser {
  readonly #imports: ImportSite[] = [];
  readonly #tests: Statement[] = [];
  readonly #moduleSyntax: Statement[] = [];
  readonly #fieldsByType = new Map<string, Set<string>>();
  readonly #allFields = new Set<string>();
  /** The first struct that the declaration of a variable names. `update` needs it, and nothing else needs types. */
  readonly #structByVariable = new Map<string, string | undefined>();
  #strayReturn: Span | undefined;
  #inFunction = false;

  file(): Outline {
    const { cursor, names } = this;
    const first = cursor.peek();
    if (cursor.accept('package')) {
      cursor.name();
      this.#moduleSyntax.push(this.#since(first));
    }
    while (cursor.peek().kind !== 'end') this.#statement();
    const mentions = names.mentions();
    return {
      file: cursor.file,
      imports: this.#imports,
      testImports: servingOnlyTests(this.#imports, mentions),
      declarations: names.declarations,
      mentions,
      effects: names.effects,
      tests: this.#tests,
      moduleSyntax: this.#moduleSyntax,
      strayReturn: this.#strayReturn,
      first,
    };
  }

  protected block(): void {
    this.#members(() => this.#statement());
  }

  protected functionRest(): void {
    const { cursor } = this;
    const wasInFunction = this.#inFunction;
    this.#inFunction = true;
    this.names.scoped(() => {
      this.signature();
      if (cursor.accept('=>')) this.expression();
      else this.block();
    });
    this.#inFunction = wasInFunction;
  }

  #statement(): void {
    const { cursor, names } = this;
    const first = cursor.peek();
    if (cursor.sees('let') || cursor.sees('var')) this.#variable();
    else if (cursor.sees('export') || cursor.sees('fun', 'name')) this.#function();
    else if (cursor.accept('if')) this.conditional();
    else if (cursor.accept('return')) {
      if (!this.#inFunction && !names.inTest) this.#strayReturn ??= first;
      if (this.seesExpression()) this.expression();
    } else if (cursor.accept('for')) this.#loop();
    else if (cursor.accept('while')) {
      this.expression();
      this.block();
    } else if (cursor.accept('expect')) this.expression();
    else if (cursor.accept('type')) this.#typeDeclaration();
    else if (cursor.sees('import')) this.#import();
    else if (cursor.sees('test') || (cursor.sees('bench') && cursor.peek(1).kind === 'string')) this.#test();
    else if (cursor.accept('extern')) this.#extern(first);
    else if (cursor.sees('update', 'name', 'set')) this.#update();
    else if (!cursor.accept('break', 'continue') && !this.#agentStatement() && !this.#logicStatement()) {
      this.expression();
      if (cursor.accept('=')) this.expression();
    }
  }

  #variable(): void {
    const { cursor, names } = this;
    const role = cursor.take().text === 'let' ? 'constant' : 'binding';
    const name = cursor.name();
    names.mention(name, role);
    const from = cursor.index;
    this.#typeAndValue();
    names.declare(name, 'variable', { visibleFrom: cursor.offset });
    const struct = cursor.tokens.slice(from, cursor.index).find(({ text }) => this.#fieldsByType.has(text));
    this.#structByVariable.set(name.text, struct?.text);
  }

  #typeAndValue(): void {
    this.annotation();
    if (this.cursor.accept('=')) this.expression();
  }

  #function(): void {
    const { cursor, names } = this;
    const first = cursor.peek();
    const exported = cursor.accept('export');
    if (exported && !cursor.sees('fun')) {
      cursor.fail(first, 'only a function can be exported', 'remove `export`, and export a function that gives access');
    }
    if (exported) this.#moduleSyntax.push({ ...this.#since(first), end: cursor.peek().start });
    cursor.take();
    const name = cursor.name();
    names.mention(name, 'binding');
    names.declare(name, 'function', { exported });
    const outer = names.within;
    if (names.isTopLevel) names.within = name.text;
    this.functionRest();
    names.within = outer;
  }

  #loop(): void {
    const { cursor, names } = this;
    const variable = cursor.name();
    cursor.expect('in');
    this.expression();
    if (cursor.accept('..')) this.expression();
    names.scoped(() => {
      names.mention(variable, 'binding');
      names.declare(variable, 'variable', { visibleFrom: cursor.offset });
      this.block();
    });
  }

  #typeDeclaration(): void {
    const { cursor } = this;
    const name = this.#typeName();
    if (cursor.sees('{') || cursor.sees('=', '{')) {
      cursor.accept('=');
      this.#struct(name);
      return;
    }
    cursor.expect('=');
    if (['|', '(', '{'].some((symbol) => cursor.sees('name', symbol))) {
      do this.#variant();
      while (cursor.accept('|'));
    } else this.type();
  }

  /** A method sees the fields as variables. */
  #struct(name: Token): void {
    const { cursor } = this;
    const fields = new Set<string>();
    this.#fieldsByType.set(name.text, fields);
    this.#members(() => {
      if (cursor.accept('export', 'fun')) {
        cursor.accept('fun');
        cursor.name();
        this.functionRest();
      } else {
        const { text } = this.field();
        fields.add(text);
        this.#allFields.add(text);
      }
      cursor.accept(',');
    }, fields);
  }

  #variant(): void {
    this.#typeName();
    if (this.cursor.sees('(')) this.cursor.list('(', ')', () => this.field());
    else if (this.cursor.sees('{')) this.#members(() => this.field());
  }

  #typeName(): Token {
    const name = this.cursor.name();
    this.names.mention(name, 'type');
    this.names.declare(name, 'type');
    return name;
  }

  #import(): void {
    const { cursor, names } = this;
    const found = importAt(cursor.tokens, cursor.index);
    const first = cursor.take();
    if (!found) cursor.expected('a string that names what to import');
    else {
      while (cursor.offset < found.span.end) cursor.take();
      const source = { ...found, statement: this.#since(first), isTopLevel: names.isTopLevel, inTest: names.inTest };
      this.#imports.push(source);
      if (found.specifier.kind !== 'foreign') names.bind(found.alias, source, names.isTopLevel ? 0 : first.start);
      else if (!names.isTopLevel) names.bind(found.alias, 'fixed', first.start);
    }
  }

  #test(): void {
    const { cursor, names } = this;
    const first = cursor.take();
    cursor.string();
    const wasInTest = names.inTest;
    names.inTest = true;
    this.block();
    names.inTest = wasInTest;
    if (!wasInTest) this.#tests.push(this.#since(first));
  }

  /** What is declared lives elsewhere under that very name. Only the alias in `alias.name` is the module's own. */
  #extern(keyword: Token): void {
    const { cursor, names } = this;
    names.effect('extern', keyword);
    const kind = cursor.peek().text;
    if (!cursor.accept('type', 'object', 'fun', 'let', 'var')) cursor.expected('`fun`, `let`, `type` or `object`');
    if (cursor.sees('name', '.')) names.mention(cursor.take(), 'value');
    else names.fixed(cursor.name());
    while (cursor.accept('.')) cursor.name();
    if (kind === 'fun') names.scoped(() => this.signature());
    else this.annotation();
  }

  /** The clauses see the fields of the list's elements as variables. */
  #update(): void {
    const { cursor, names } = this;
    cursor.take();
    const target = cursor.take();
    names.mention(target, 'value');
    cursor.take();
    const known = this.#fieldsByType.get(this.#structByVariable.get(target.text) ?? '');
    names.scoped(() => {
      this.map();
      if (cursor.accept('where')) this.expression();
    }, known ?? this.#allFields);
  }

  #agentStatement(): boolean {
    const { cursor, names } = this;
    if (cursor.accept('stream')) this.#variant();
    else if (cursor.accept('emit')) {
      names.mention(cursor.name(), 'type');
      this.fieldValues();
    } else if (cursor.accept('on')) {
      names.mention(cursor.name(), 'type');
      cursor.expect('as');
      names.scoped(() => {
        names.variable(cursor.name());
        this.block();
      });
    } else if (cursor.accept('agent')) {
      this.#typeName();
      this.#members(() => this.#agentMember());
    } else if (cursor.sees('model', 'name', '{')) {
      names.effect('model', cursor.take());
      cursor.take();
      this.#members(() => this.fieldValue());
    } else return false;
    return true;
  }

  #agentMember(): void {
    const { cursor } = this;
    if (cursor.accept('let', 'var')) {
      this.names.fixed(cursor.name());
      this.#typeAndValue();
    } else if (cursor.accept('intent')) {
      cursor.name();
      this.functionRest();
    } else this.#statement();
  }

  #logicStatement(): boolean {
    const { cursor } = this;
    if (!cursor.accept('fact', 'rule')) return false;
    this.predicate();
    if (!cursor.accept(':-')) return true;
    do {
      if (cursor.sees('name', '!=', 'name')) cursor.index += 3;
      else this.predicate();
    } while (cursor.accept(','));
    return true;
  }

  /** Whatever stands between braces, in a scope of its own. */
  #members(member: () => void, fields?: ReadonlySet<string>): void {
    const { cursor } = this;
    cursor.expect('{');
    cursor.nested(() =>
      this.names.scoped(() => {
        while (!cursor.accept('}')) {
          if (cursor.peek().kind === 'end') cursor.expected('`}`');
          member();
        }
      }, fields),
    );
  }

  #since({ start }: Token): Statement {
    return { start, end: this.cursor.offset, next: this.cursor.peek() };
  }
}

function servingOnlyTests(imports: readonly ImportSite[], mentions: readonly Mention[]): Set<ImportSite> {
  const [inTests, elsewhere] = [new Set<Meaning>(), new Set<Meaning>()];
  for (const { meaning, inTest } of mentions) (inTest ? inTests : elsewhere).add(meaning);
  return new Set(imports.filter((source) => source.inTest || (inTests.has(source) && !elsewhere.has(source))));
}
