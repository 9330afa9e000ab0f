// Within a module, a name is respelled everywhere or nowhere: a parameter that hides a top-level variable changes
// along with it. So the compiler sees the same shadowing as in the module alone, and its quirks there stay the same.

import { basename } from 'node:path';
import { getOrAdd } from '../model/collections';
import { splitName } from '../model/name';
import { definitionOf } from './binding';
import { builtinFunctions, continuingWords } from './builtins';
import { keptMentions, type Module } from './module';
import { namespaceOf } from './namespace';
import { maxNameLength } from './syntax/tokens';

/**
 * Keeps the modules' names apart. A name changes only where it must. Types choose first, because a value prints with
 * its type's name, and among equals the root does.
 */
export class Spellings {
  readonly #changed = new Map<Module, Map<string, string>>();
  readonly #originals = new Map<string, string>();
  /** Spellings that a new name may not have. */
  readonly #taken = new Set<string>();
  readonly #keepers = new Map<string, Module>();
  /** Who uses a spelling for something that cannot change it, such as a builtin or a name that nothing declares. */
  readonly #fixedUsers = new Users();
  readonly #localUsers = new Users();
  /** Who has a spelling where the compiler would put the value of a `let` in its place. */
  readonly #foldingUsers = new Users();
  readonly #constants = new Map<Module, Set<string>>();

  /** `testGlobals` are the root's names that only `mochi test` makes top-level. */
  constructor(
    modules: readonly Module[],
    testGlobals: readonly string[],
    private readonly respellsFunctions = false,
  ) {
    const rootFirst = modules.toReversed();
    for (const module of rootFirst) this.#survey(module, modules);
    for (const module of rootFirst) this.#nameTypes(module);
    for (const module of rootFirst) this.#nameValues(module, module === rootFirst[0] ? testGlobals : []);
  }

  of(module: Module, name: string): string {
    return this.#changed.get(module)?.get(name) ?? name;
  }

  /** A spelling that nothing else has. The compiler's messages show `name` in its place. */
  fresh(module: Module, name: string): string {
    const spelling = newName(module, name, this.#taken);
    this.#taken.add(spelling);
    this.#originals.set(spelling, name);
    return spelling;
  }

  /** The name that each new spelling stands for. */
  originals(): Record<string, string> {
    return Object.fromEntries(this.#originals);
  }

  #survey(module: Module, modules: readonly Module[]): void {
    const namespace = namespaceOf(module);
    for (const name of membersInScope(module, modules)) this.#fixedUsers.add(name, module);
    for (const outline of module.outlines) {
      for (const spelling of wordsLikeNewNames(outline.file.text)) this.#taken.add(spelling);
      for (const mention of keptMentions(module, outline)) {
        const { name, role, meaning } = mention;
        if (role === 'member' || typeof meaning !== 'string') continue;
        if (role === 'key' || mention.isArgument) this.#foldingUsers.add(name, module);
        if (role === 'key') continue;
        if (namespace.owns(outline, mention)) {
          if (role === 'constant') getOrAdd(this.#constants, module, () => new Set()).add(name);
          if (!namespace.declares(name)) this.#localUsers.add(name, module);
        } else if (!definitionOf(module, outline, mention)) this.#fixedUsers.add(name, module);
      }
    }
  }

  #nameTypes(module: Module): void {
    for (const name of namespaceOf(module).types.keys()) {
      if (this.#keepers.has(name) || this.#fixedUsers.hasOther(name, module)) this.#respell(module, name);
      else {
        this.#keepers.set(name, module);
        for (const user of this.#localUsers.of(name)) this.#respell(user, name);
      }
    }
  }

  #nameValues(module: Module, more: readonly string[]): void {
    const { values, exports, foreignImports } = namespaceOf(module);
    // The compiler remembers the value of every `let n`, in any function, and later folds `str(n)` and `{n: 1}` with it.
    for (const name of this.#constants.get(module) ?? []) {
      if (this.#foldingUsers.hasOther(name, module)) this.#respell(module, name);
    }
    for (const name of [...values.keys(), ...foreignImports.keys(), ...more]) {
      if (name === '_' || this.of(module, name) !== name) continue;
      const keeper = this.#keepers.get(name) ?? module;
      const isTaken = keeper !== module && !sameForeignImport(keeper, module, name);
      const hidesBuiltin =
        (this.respellsFunctions || builtinFunctions.has(name)) && values.get(name)?.declaration.kind === 'function';
      const isUsed = this.#fixedUsers.hasOther(name, module) || this.#localUsers.hasOther(name, module);
      // `sets.union(a)` may start a statement, and `union(a)` may not.
      const wouldContinue = continuingWords.has(name) && exports.has(name);
      if (isTaken || hidesBuiltin || isUsed || wouldContinue) this.#respell(module, name);
      else this.#keepers.set(name, module);
    }
  }

  #respell(module: Module, name: string): void {
    const changed = getOrAdd(this.#changed, module, () => new Map());
    if (!changed.has(name)) changed.set(name, this.fresh(module, name));
  }
}

class Users {
  readonly #byName = new Map<string, Module[]>();

  /** A module's names are added together. */
  add(name: string, module: Module): void {
    const users = this.#byName.get(name);
    if (!users) this.#byName.set(name, [module]);
    else if (users.at(-1) !== module) users.push(module);
  }

  of(name: string): readonly Module[] {
    return this.#byName.get(name) ?? [];
  }

  hasOther(name: string, module: Module): boolean {
    return this.of(name).some((user) => user !== module);
  }
}

/** A method sees its type's members as variables, and `update` the fields of any, whether or not it mentions them. */
function* membersInScope(module: Module, modules: readonly Module[]): Generator<string> {
  const hasUpdate = module.outlines.some(({ updates }) => updates.length > 0);
  for (const home of hasUpdate ? modules : [module]) {
    for (const { declaration } of namespaceOf(home).types.values()) {
      if (declaration.kind !== 'struct' || (declaration.methods.length === 0 && !hasUpdate)) continue;
      for (const { name } of [...declaration.fields, ...declaration.methods]) yield name;
    }
  }
}

const word = new RegExp(`[\\p{L}\\p{So}\\p{N}_]{1,${maxNameLength}}`, 'gu');

function* wordsLikeNewNames(text: string): Generator<string> {
  if (!text.includes('__')) return;
  for (const [found] of text.matchAll(word)) if (found.includes('__')) yield found;
}

/** Two modules that import one foreign module under one name can both keep that name. */
function sameForeignImport(a: Module, b: Module, name: string): boolean {
  const [first, second] = [a, b].map(namespaceOf).map(({ foreignImports, values, types }) => {
    const source = values.has(name) || types.has(name) ? undefined : foreignImports.get(name);
    return source && JSON.stringify([source.specifier, source.auto]);
  });
  return first !== undefined && first === second;
}

/** The compiler refuses a name in which anything follows a digit, so what is added comes first and has none. */
function newName({ owner, path }: Module, name: string, taken: ReadonlySet<string>): string {
  const label = owner.name && path === owner.entry ? splitName(owner.name).base : basename(path, '.mochi');
  const tag = label.replace(/[^A-Za-z]+/g, '_');
  let spelling = `${tag}__${name}`;
  // Counting on from how many are taken keeps a thousand modules with one tag from trying each other's spellings.
  for (let count = 1; taken.has(spelling); count = Math.max(count + 1, taken.size)) {
    const letters = String(count).replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)));
    spelling = `${tag}_${letters}__${name}`;
  }
  return spelling;
}
