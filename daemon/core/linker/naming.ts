// Within a module, a name is respelled everywhere or nowhere: a parameter that hides a top-level variable changes
// along with it. So the compiler sees the same shadowing as in the module alone, and its quirks there stay the same.

import { basename } from 'node:path';
import { getOrAdd } from '../model/collections';
import { splitName } from '../model/name';
import { builtinFunctions, overridingBuiltins } from './builtins';
import { keptMentions, type Module } from './module';
import type { Declaration, ImportSite, Mention, Outline } from './syntax/outline';
import { maxNameLength } from './syntax/tokens';

/** A module's top-level names, and which of its mentions go with them. */
export class Namespace {
  /** The spelling in the linked file of each name that changes. */
  readonly spellings = new Map<string, string>();
  /** Of each name, a file's first of each kind. */
  readonly declarations = new Map<string, { readonly outline: Outline; readonly declaration: Declaration }[]>();
  readonly foreignImports = new Map<string, ImportSite>();

  constructor(outlines: readonly Outline[]) {
    for (const outline of outlines) {
      for (const declaration of outline.declarations) {
        const known = getOrAdd(this.declarations, declaration.name, () => []);
        const isRepeat = known.some((it) => it.outline === outline && it.declaration.kind === declaration.kind);
        if (!isRepeat) known.push({ outline, declaration });
      }
      for (const source of outline.imports) {
        if (source.isTopLevel && source.specifier.kind === 'foreign') this.foreignImports.set(source.alias, source);
      }
    }
  }

  declares(name: string, kind?: Declaration['kind']): boolean {
    if (!kind) return this.declarations.has(name) || this.foreignImports.has(name);
    return this.declarations.get(name)?.some(({ declaration }) => declaration.kind === kind) ?? false;
  }

  /** Whether the mention is of something in this module, and free to change its spelling. */
  owns(outline: Outline, { name, role, meaning, within, start }: Mention): boolean {
    if (role === 'key' || name === '_' || meaning === 'fixed') return false;
    if (role === 'type') return this.declares(name, 'type');
    if (meaning === 'local') return true;
    if (meaning !== 'module') return false;
    if (role !== 'call' || !builtinFunctions.has(name)) return this.declares(name);
    // `fun upper(s) { return upper(s) }` wraps the builtin, and `let keys = keys(m)` calls it.
    if (within === name && overridingBuiltins.has(name)) return false;
    const isVisible = ({ declaration, outline: home }: { declaration: Declaration; outline: Outline }): boolean =>
      home !== outline || declaration.visibleFrom <= start;
    return this.declarations.get(name)?.some(isVisible) ?? false;
  }

  spell(name: string): string {
    return this.spellings.get(name) ?? name;
  }
}

/**
 * Keeps the modules' names apart. A name changes only where it must, because a value prints with its type's name.
 * The root has the first choice.
 */
export function chooseNames(modules: readonly Module[]): Map<Module, Namespace> {
  const namespaces = new Map(modules.toReversed().map((module) => [module, new Namespace(module.outlines)]));
  const { taken, users, keyUsers, constants } = reader(namespaces);
  const keepers = new Map<string, Namespace>();

  for (const [module, namespace] of namespaces) {
    const isUsedElsewhere = (by: typeof users, name: string): boolean => {
      const found = by.get(name);
      return found !== undefined && found.size > Number(found.has(namespace));
    };
    const respell = (name: string): void => {
      const spelling = newName(module, name, taken);
      taken.add(spelling);
      namespace.spellings.set(name, spelling);
    };

    for (const name of new Set([...namespace.declarations.keys(), ...namespace.foreignImports.keys()])) {
      const keeper = keepers.get(name);
      const isTaken = keeper !== undefined && !sameForeignImport(keeper, namespace, name);
      const hidesBuiltin = builtinFunctions.has(name) && namespace.declares(name, 'function');
      if (isTaken || hidesBuiltin || isUsedElsewhere(users, name)) respell(name);
      else if (!constants.get(namespace)?.has(name) || !isUsedElsewhere(keyUsers, name)) keepers.set(name, namespace);
    }
    // The compiler folds the key of `{name: 1}` into the value of any `let name` that it has seen, in any function.
    for (const name of constants.get(namespace) ?? []) {
      if (!namespace.spellings.has(name) && isUsedElsewhere(keyUsers, name)) respell(name);
    }
  }
  return namespaces;
}

interface Survey {
  /** Spellings that a new name may not have. */
  readonly taken: Set<string>;
  /** Who uses a spelling for anything but a top-level name of their own. */
  readonly users: Map<string, Set<Namespace>>;
  readonly keyUsers: Map<string, Set<Namespace>>;
  readonly constants: Map<Namespace, Set<string>>;
}

function reader(namespaces: ReadonlyMap<Module, Namespace>): Survey {
  const found: Survey = { taken: new Set(), users: new Map(), keyUsers: new Map(), constants: new Map() };
  for (const [module, namespace] of namespaces) {
    for (const outline of module.outlines) {
      for (const spelling of wordsLikeNewNames(outline.file.text)) found.taken.add(spelling);
      for (const mention of keptMentions(module, outline)) {
        const { name, role, meaning, member } = mention;
        const isOwn = namespace.owns(outline, mention);
        if (role === 'constant' && isOwn) getOrAdd(found.constants, namespace, () => new Set()).add(name);
        if (role === 'key') getOrAdd(found.keyUsers, name, () => new Set()).add(namespace);
        else if (typeof meaning !== 'string' && member) continue;
        else if (!isOwn || !namespace.declares(name)) getOrAdd(found.users, name, () => new Set()).add(namespace);
      }
    }
  }
  return found;
}

const word = new RegExp(`[\\p{L}\\p{So}\\p{N}_]{1,${maxNameLength}}`, 'gu');

function wordsLikeNewNames(text: string): string[] {
  return (text.includes('__') && text.match(word)?.filter((found) => found.includes('__'))) || [];
}

/** Two modules that import one foreign module under one name can both keep that name. */
function sameForeignImport(a: Namespace, b: Namespace, name: string): boolean {
  const [first, second] = [a, b].map(({ foreignImports, declarations }) => {
    const source = declarations.has(name) ? undefined : foreignImports.get(name);
    return source && JSON.stringify([source.specifier, source.auto]);
  });
  return first !== undefined && first === second;
}

/** The compiler refuses a name in which anything follows a digit, so what is added comes first and has none. */
function newName({ owner, path }: Module, name: string, taken: ReadonlySet<string>): string {
  const label = owner.name && path === owner.entry ? splitName(owner.name).base : basename(path, '.mochi');
  const tag = label.replace(/[^A-Za-z]+/g, '_');
  let spelling = `${tag}__${name}`;
  for (let count = 1; taken.has(spelling); count++) {
    const letters = String(count).replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)));
    spelling = `${tag}_${letters}__${name}`;
  }
  return spelling;
}
