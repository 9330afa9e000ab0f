import type { SourceFile, Span } from '../../model/source-file';
import type { ImportSite, Statement } from '../imports';
import { importAt } from '../imports';
import { Cursor } from './cursor';
import type { FunctionDeclaration } from './declarations';
import type { Meaning, Mentions } from './mentions';
import type { Outline, Test } from './outline';
import { DeclarationParser } from './parse-declarations';
import { Recorder } from './recorder';
import { stringValue, type Token } from './tokens';

/**
 * Reads a file well enough to tell what each name means, or throws its first syntax error. It lets some things
 * through that the compiler refuses, and leaves those errors to the compiler.
 */
export function outlineOf(file: SourceFile): Outline {
  return new FileParser(new Cursor(file), new Recorder()).file();
}

class FileParser extends DeclarationParser {
  readonly #imports: ImportSite[] = [];
  readonly #tests: Test[] = [];
  readonly #moduleSyntax: Statement[] = [];
  readonly #updates: Span[] = [];
  #strayReturn: Span | undefined;

  file(): Outline {
    const { cursor, names } = this;
    const first = cursor.peek();
    const packageName = cursor.accept('package') ? cursor.name() : undefined;
    if (packageName) this.#moduleSyntax.push(this.#since(first));
    const statementStarts: number[] = [];
    while (cursor.peek().kind !== 'end') {
      statementStarts.push(cursor.peek().start);
      this.#statement();
    }
    const mentions = names.finish();
    return {
      file: cursor.file,
      packageName,
      imports: this.#imports,
      testImports: this.#tests.length > 0 ? servingOnlyTests(this.#imports, mentions) : new Set(),
      declarations: this.declarations,
      localTypes: this.localTypes,
      mentions,
      effects: names.effects,
      tests: this.#tests,
      moduleSyntax: this.#moduleSyntax,
      statementStarts,
      hasGlobals: this.hasGlobals,
      tailCalls: this.tailCalls,
      recursions: this.recursions,
      noneChecks: this.noneChecks,
      updates: this.#updates,
      pitfalls: names.pitfalls,
      strayReturn: this.#strayReturn,
    };
  }

  protected block(): boolean {
    let returns = false;
    this.braced(() => {
      if (this.#statement()) returns = true;
    });
    return returns;
  }

  /** Says whether the code after it is never reached. */
  #statement(): boolean {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.accept('export')) this.#export(first);
    if (cursor.sees('if')) return this.conditional(true);
    if (cursor.accept('return')) return this.#return(first);
    if (cursor.sees('for') || cursor.sees('while')) return this.#loop();
    if (cursor.sees('let') || cursor.sees('var')) this.variable(first);
    else if (cursor.sees('fun', 'name') && cursor.accept('fun')) this.functionDeclaration(first);
    else if (cursor.accept('expect')) this.expression();
    else if (cursor.accept('type')) this.typeDeclaration(first);
    else if (cursor.sees('import')) this.#import();
    else if (cursor.sees('test') || (cursor.sees('bench') && cursor.peek(1).kind === 'string')) this.#test();
    else if (cursor.accept('extern')) this.#extern(first);
    else if (cursor.sees('update', 'name', 'set') || cursor.sees('update', 'name', '.', 'name', 'set')) this.#update();
    else if (!cursor.accept('break', 'continue') && !this.#agentStatement() && !this.#logicStatement()) {
      this.#assignmentOrExpression();
    }
    return false;
  }

  #export(keyword: Token): void {
    const { cursor } = this;
    if (!cursor.sees('fun', 'name') && !['let', 'var', 'type'].includes(cursor.peek().text)) {
      cursor.fail(keyword, 'only a `fun`, `type`, `let` or `var` can be exported', 'remove `export`');
    }
    this.#moduleSyntax.push({ start: keyword.start, end: cursor.peek().start, next: cursor.peek() });
  }

  #assignmentOrExpression(): void {
    const { cursor, names } = this;
    const startsWithName = cursor.peek().kind === 'name';
    const [mention, pitfalls] = [names.mentions.length, names.pitfalls.length];
    this.expression();
    if (!cursor.accept('=')) return;
    if (startsWithName && mention < names.mentions.length) names.amend(mention, { role: 'assignment' });
    // On this side of `=` the compiler gets `list[0].field` right.
    names.pitfalls.length = pitfalls;
    this.expression();
  }

  #return(keyword: Token): true {
    if (!this.frame && !this.names.inTest) this.#strayReturn ??= keyword;
    if (this.seesExpression()) this.returned(keyword);
    return true;
  }

  #loop(): boolean {
    const { cursor, names, frame } = this;
    const isEndless = cursor.sees('while', 'true', '{');
    const { text, start } = cursor.take();
    const loop = { start, end: start };
    frame?.loops.push(loop);
    names.scoped(() => {
      const variable = text === 'for' ? cursor.name() : undefined;
      if (variable) {
        names.mention(variable, 'binding');
        cursor.expect('in');
      }
      this.expression();
      if (variable && cursor.accept('..')) this.expression();
      if (variable) names.declare(variable);
      this.block();
    });
    loop.end = cursor.offset;
    frame?.loops.pop();
    return isEndless;
  }

  #import(): void {
    const { cursor, names } = this;
    const first = cursor.take();
    const found = importAt(cursor.file.text, first) ?? cursor.expected('a string that names what to import');
    while (cursor.offset < found.span.end) cursor.take();
    const source = { ...found, statement: this.#since(first), isTopLevel: names.isTopLevel, inTest: names.inTest };
    this.#imports.push(source);
    if (found.specifier.kind === 'foreign') {
      if (!names.isTopLevel) names.bind(found.alias, 'fixed');
    } else if (names.isTopLevel) names.hoist(source);
    else names.bind(found.alias, source);
  }

  #test(): void {
    const { cursor, names } = this;
    const first = cursor.take();
    const name = stringValue(cursor.string());
    const wasInTest = names.inTest;
    const kind = first.text === 'test' ? 'test' : 'bench';
    let globals: string[] = [];
    names.inTest = true;
    this.braced(() => {
      const declaresBlank = cursor.sees('let', '_') || cursor.sees('var', '_');
      if (declaresBlank) names.bind('_', 'local');
      this.#statement();
      if (kind === 'test' && cursor.sees('}')) globals = names.localNames;
    });
    names.inTest = wasInTest;
    if (!wasInTest) this.#tests.push({ ...this.#since(first), kind, name, globals });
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
    const keyword = cursor.take();
    const target = cursor.take();
    names.mention(target, 'assignment', cursor.accept('.') ? cursor.take() : undefined);
    cursor.take();
    names.scoped(() => {
      this.map();
      if (cursor.accept('where')) this.expression();
    }, this.fieldsOfElements(target.text));
    this.#updates.push(cursor.since(keyword));
  }

  #agentStatement(): boolean {
    const { cursor, names } = this;
    const first = cursor.peek();
    if (cursor.accept('stream')) this.structLike(first, () => ({ fields: this.variantFields(), methods: [] }));
    else if (cursor.accept('agent')) this.structLike(first, () => ({ fields: [], methods: this.#agentBody() }));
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
    } else if (cursor.sees('model', 'name', '{')) {
      names.effect('model', cursor.take());
      cursor.take();
      this.braced(() => this.fieldValue());
    } else return false;
    return true;
  }

  #agentBody(): FunctionDeclaration[] {
    const { cursor } = this;
    const intents: FunctionDeclaration[] = [];
    this.braced(() => {
      const first = cursor.peek();
      if (cursor.accept('let', 'var')) {
        this.names.fixed(cursor.name());
        this.annotation();
        if (cursor.accept('=')) this.expression();
      } else if (cursor.accept('intent')) intents.push(this.method(first, false));
      else this.#statement();
    });
    return intents;
  }

  #logicStatement(): boolean {
    const { cursor } = this;
    if (!cursor.accept('fact', 'rule')) return false;
    this.predicate();
    if (!cursor.accept(':-')) return true;
    do {
      if (!cursor.sees('name', '!=', 'name')) this.predicate();
      else for (let count = 0; count < 3; count++) cursor.take();
    } while (cursor.accept(','));
    return true;
  }

  #since({ start }: Token): Statement {
    return { start, end: this.cursor.offset, next: this.cursor.peek() };
  }
}

function servingOnlyTests(imports: readonly ImportSite[], mentions: Mentions): Set<ImportSite> {
  const [inTests, elsewhere] = [new Set<Meaning>(), new Set<Meaning>()];
  for (const { meaning, inTest } of mentions) (inTest ? inTests : elsewhere).add(meaning);
  return new Set(imports.filter((source) => source.inTest || (inTests.has(source) && !elsewhere.has(source))));
}
