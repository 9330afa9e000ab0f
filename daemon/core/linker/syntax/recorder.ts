import type { Span } from '../../model/source-file';
import type { ImportSite } from '../imports';
import type { Named } from './declarations';
import { type Meaning, type Mention, Mentions, type Role } from './mentions';
import type { Effect, Pitfall } from './outline';
import type { Token } from './tokens';

/** Collects the names that the parser meets, and tells from the open scopes what each one means. */
export class Recorder {
  readonly mentions = new Mentions();
  readonly effects: Effect[] = [];
  readonly pitfalls: Pitfall[] = [];
  inTest = false;
  inFunction = false;
  #scope: Scope = {};
  readonly #lateImports = new Map<string, ImportSite>();

  get isTopLevel(): boolean {
    return this.#scope.parent === undefined;
  }

  /** What the innermost scope has declared so far. */
  get localNames(): string[] {
    return [...(this.#scope.bindings?.keys() ?? [])];
  }

  /** `fields` are seen there as variables, and keep their spelling. */
  scoped<Result>(parse: () => Result, fields?: ReadonlySet<string>): Result {
    const parent = this.#scope;
    this.#scope = { parent, fields };
    const result = parse();
    this.#scope = parent;
    return result;
  }

  /** Gives the mention's number, for `amend`. */
  mention(token: Token, role: Role, member?: Token): number {
    const { text: name, start, end } = token;
    const { inTest, inFunction, mentions } = this;
    const meaning = this.#meaningFor(name, role, member !== undefined);
    const index = mentions.length;
    mentions.set(index, {
      name,
      start,
      end,
      role,
      meaning,
      member: member && nameOf(member),
      argumentCount: 0,
      isArgument: false,
      inFunction,
      inTest,
    });
    return index;
  }

  /** For what only shows after the name, such as that it is assigned. */
  amend(index: number, facts: Partial<Mention>): void {
    this.mentions.set(index, Object.assign(this.mentions.at(index), facts));
  }

  /** Gives a name its meaning for the rest of the current scope. */
  bind(name: string, meaning: Meaning): void {
    this.#scope.bindings ??= new Map();
    this.#scope.bindings.set(name, meaning);
  }

  /** The top level's names are the module's, and need no binding. */
  declare({ text }: Token): void {
    if (!this.isTopLevel && text !== '_') this.bind(text, 'local');
  }

  /** A parameter, or the variable of a loop or a pattern. */
  variable(token: Token, role: Role = 'binding'): void {
    this.declare(token);
    this.mention(token, role);
  }

  /** Declares a name that must keep its spelling. */
  fixed(token: Token): void {
    this.bind(token.text, 'fixed');
    this.mention(token, 'binding');
  }

  /** For fields, which a method sees as variables even if they stand below it. */
  fixSince(firstMention: number, fields: ReadonlySet<string>): void {
    for (let index = firstMention; index < this.mentions.length; index++) {
      const { name, role } = this.mentions.at(index);
      if (role !== 'type' && fields.has(name)) this.amend(index, { meaning: 'fixed' });
    }
  }

  effect(kind: Effect['kind'], { start, end }: Span, literal?: Token): void {
    this.effects.push({ kind, start, end, literal, inTest: this.inTest });
  }

  pitfall(kind: Pitfall['kind'], { start, end }: Span): void {
    this.pitfalls.push({ kind, start, end });
  }

  /** A top-level import also holds in the code above it. */
  hoist(source: ImportSite): void {
    this.bind(source.alias, source);
    if (this.mentions.hasName(source.alias)) this.#lateImports.set(source.alias, source);
  }

  /** For the end of the file. */
  finish(): Mentions {
    const { mentions } = this;
    for (let index = 0; this.#lateImports.size > 0 && index < mentions.length; index++) {
      const { name, meaning, member } = mentions.at(index);
      const source = this.#lateImports.get(name);
      if (source && member && meaning === 'module') this.amend(index, { meaning: source });
    }
    return mentions;
  }

  meaningOf(name: string): Meaning {
    let isLocal = false;
    for (let scope: Scope | undefined = this.#scope; scope; scope = scope.parent) {
      const meaning = scope.fields?.has(name) ? 'fixed' : scope.bindings?.get(name);
      // A variable that hides a fixed name is fixed too: the compiler gives the two one register.
      if (meaning === 'fixed') return meaning;
      if (meaning === 'local') isLocal = true;
      else if (meaning && !isLocal) return meaning;
    }
    return isLocal ? 'local' : 'module';
  }

  #meaningFor(name: string, role: Role, hasMember: boolean): Meaning {
    if (role === 'member') return 'fixed';
    // Types have names of their own, which no variable hides.
    if (role === 'type') return hasMember ? this.#importNamed(name) : 'module';
    const meaning = this.meaningOf(name);
    if (meaning === 'fixed') return meaning;
    if (role === 'constant' || role === 'binding') return this.isTopLevel ? 'module' : 'local';
    if (role === 'pattern' && hasMember) return this.#importNamed(name);
    // A call or a map key may share the spelling of an import, as `json(...)` does with the package `json`.
    return typeof meaning !== 'string' && !hasMember && role !== 'value' && role !== 'assignment' ? 'module' : meaning;
  }

  #importNamed(name: string): Meaning {
    for (let scope: Scope | undefined = this.#scope; scope; scope = scope.parent) {
      const meaning = scope.bindings?.get(name);
      if (typeof meaning === 'object') return meaning;
    }
    return 'module';
  }
}

export function nameOf({ text, start, end }: Token): Named {
  return { name: text, start, end };
}

interface Scope {
  readonly parent?: Scope;
  readonly fields?: ReadonlySet<string>;
  bindings?: Map<string, Meaning>;
}
