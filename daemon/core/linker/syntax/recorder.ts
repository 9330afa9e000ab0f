import { at, firstIndexWhere, getOrAdd } from '../../model/collections';
import type { Span } from '../../model/source-file';
import type { Declaration, Effect, Meaning, Mention } from './outline';
import type { Token } from './tokens';

/** Collects the names that the parser meets, and works out from the scopes what each one means. */
export class Recorder {
  readonly declarations: Declaration[] = [];
  readonly effects: Effect[] = [];
  inTest = false;
  within: string | undefined;
  #scope: Scope = { bindings: new Map() };
  readonly #mentions: (Omit<Mention, 'meaning'> & { scope: Scope })[] = [];

  get isTopLevel(): boolean {
    return this.#scope.parent === undefined;
  }

  /** `fields` are seen there as variables, and keep their spelling. */
  scoped(parse: () => void, fields?: ReadonlySet<string>): void {
    const parent = this.#scope;
    this.#scope = { parent, bindings: new Map(), fields };
    parse();
    this.#scope = parent;
  }

  mention({ text, start, end }: Token, role: Mention['role'], member?: Token): void {
    const { inTest, within } = this;
    this.#mentions.push({ name: text, start, end, role, member, within, inTest, scope: this.#scope });
  }

  /** Gives a name its meaning in the current scope, from an offset on. */
  bind(name: string, meaning: Meaning, from = 0): void {
    const bindings = getOrAdd(this.#scope.bindings, name, () => []);
    while (bindings.length > 0 && at(bindings, -1).from >= from) bindings.pop();
    bindings.push({ meaning, from });
  }

  declare(token: Token, kind: Declaration['kind'], { exported = false, visibleFrom = 0 } = {}): void {
    const { text: name, start, end } = token;
    if (name === '_') return;
    if (this.isTopLevel) this.declarations.push({ name, start, end, kind, exported, visibleFrom });
    else this.bind(name, 'local', Math.max(start, visibleFrom));
  }

  /** A parameter, or the variable of a loop or a pattern. */
  variable(token: Token): void {
    this.mention(token, 'binding');
    this.declare(token, 'variable');
  }

  /** Declares a name that must keep its spelling, from an offset on. */
  fixed(token: Token, from = 0): void {
    this.bind(token.text, 'fixed', from);
    this.scoped(() => {
      this.bind(token.text, 'fixed');
      this.mention(token, 'binding');
    });
  }

  effect(kind: Effect['kind'], { start, end }: Span, literal?: Token): void {
    this.effects.push({ kind, start, end, literal, inTest: this.inTest });
  }

  /** For the end of the file, since a method may stand above the fields that it uses. */
  mentions(): Mention[] {
    return this.#mentions.map(({ scope, ...mention }) => ({ ...mention, meaning: meaningOf(mention, scope) }));
  }
}

interface Scope {
  readonly parent?: Scope;
  /** Each name's, by rising offset. */
  readonly bindings: Map<string, { readonly meaning: Meaning; readonly from: number }[]>;
  readonly fields?: ReadonlySet<string>;
}

function meaningIn({ bindings, fields }: Scope, name: string, offset: number): Meaning | undefined {
  if (fields?.has(name)) return 'fixed';
  const found = bindings.get(name);
  return found?.[firstIndexWhere(found.length, (index) => at(found, index).from > offset) - 1]?.meaning;
}

function meaningOf({ name, start, role, member }: Omit<Mention, 'meaning'>, innermost: Scope): Meaning {
  // Types have names of their own, which no variable hides.
  if (role === 'type' && !member) return 'module';
  const declares = role === 'constant' || role === 'binding';
  let isLocal = declares && innermost.parent !== undefined;
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
    const meaning = meaningIn(scope, name, start);
    // A variable that hides a fixed name is fixed too: the compiler gives the two one register.
    if (meaning === 'fixed') return meaning;
    if (meaning === 'local') isLocal = true;
    else if (meaning && !isLocal && !declares) return meaning;
  }
  return isLocal ? 'local' : 'module';
}
