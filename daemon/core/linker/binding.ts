// What each name in a graph's code means, across files and packages.

import { at, getOrAdd, groupBy } from '../model/collections';
import type { Span } from '../model/source-file';
import { builtinFunctions } from './builtins';
import type { ImportSite } from './imports';
import { keptImports, keptMentions, type Module } from './module';
import { type Entry, namespaceOf } from './namespace';
import type { Declaration, FunctionDeclaration } from './syntax/declarations';
import type { Mention, Role } from './syntax/mentions';
import type { Outline } from './syntax/outline';

/** A top-level declaration or a variant, and where it stands. */
export interface Definition extends Entry {
  readonly module: Module;
}

/** A use of something other than a local variable. A call of one counts too, as it may hold any function. */
export interface Reference extends Span {
  readonly outline: Outline;
  /** Absent in a top-level statement or a test. The value of a top-level variable is top-level code too. */
  readonly within?: Declaration;
  /** Where `within` is a struct. */
  readonly method?: FunctionDeclaration;
  /** Less an import's name. */
  readonly name: string;
  readonly role: Role;
  readonly inTest: boolean;
  readonly target: Target;
}

export type Target =
  | ({ readonly kind: 'declaration' } & Definition)
  /** A field or a method, of a value whose type is not known. */
  | { readonly kind: 'member' }
  | { readonly kind: 'local' | 'builtin' | 'unbound' }
  /** In another language, or in a package that is not at hand, or not exported by it. */
  | { readonly kind: 'foreign' | 'unresolved'; readonly source: ImportSite };

/** What a mention in one of a module's files means, if it is a top-level declaration of any module. */
export function definitionOf(module: Module, outline: Outline, mention: Mention): Definition | undefined {
  const { meaning, member } = mention;
  if (typeof meaning !== 'string') return member && exportOf(module, meaning, member.name);
  const own = namespaceOf(module).entryFor(outline, mention);
  if (own) return { module, ...own };
  const candidates = importedTypesFor(module, outline, mention).filter(({ declaration }) => declaration.exported);
  return candidates.length === 1 ? at(candidates, 0) : undefined;
}

/** What the name of a type means in a file, as a `TypeNode` gives it. */
export function typeDefinitionOf(
  module: Module,
  outline: Outline,
  { start }: { readonly kind: 'named'; readonly start: number },
): Definition | undefined {
  const [mention] = outline.mentions.within({ start, end: start + 1 });
  return mention && definitionOf(module, outline, mention);
}

/** The types of a file's imports that a bare name could mean, exported or not. Its own module has the first claim. */
export function importedTypesFor(module: Module, outline: Outline, mention: Mention): Definition[] {
  const { name, role, meaning, member } = mention;
  const namesType = role === 'type' || role === 'pattern' || role === 'subpattern';
  const mayBeVariant = (role === 'value' || role === 'call') && meaning === 'module' && !builtinFunctions.has(name);
  if (member || !(namesType || mayBeVariant) || outline.localTypes.has(name)) return [];
  const namespace = namespaceOf(module);
  if (namesType ? namespace.types.has(name) : namespace.declares(name)) return [];
  const found = importedTypesOf(module, outline).get(name) ?? [];
  return role === 'type' || role === 'pattern' ? found : found.filter((it) => it.declaration.kind === 'variant');
}

/** In the order of the module's files and their text. Tests are left out, but for the files that are `tested`. */
export function* referencesOf(module: Module): Generator<Reference> {
  for (const outline of module.outlines) {
    const outer = outline.declarations.filter(({ kind }) => kind !== 'variant');
    let index = 0;
    for (const mention of keptMentions(module, outline)) {
      while (index < outer.length && at(outer, index).extent.end <= mention.start) index++;
      const next = outer[index];
      const within = next && next.extent.start <= mention.start ? next : undefined;
      const methods = within?.kind === 'struct' ? within.methods : [];
      const method = methods.find(({ extent }) => extent.start <= mention.start && mention.start < extent.end);
      for (const use of usesIn(module, outline, mention, methods)) {
        yield { outline, within, method, role: mention.role, inTest: mention.inTest, ...use };
      }
    }
  }
}

type Use = Pick<Reference, 'name' | 'start' | 'end' | 'target'> & { readonly role?: Role };

function usesIn(module: Module, outline: Outline, mention: Mention, methods: readonly FunctionDeclaration[]): Use[] {
  const { name, start, end, role, meaning, member } = mention;
  if (['constant', 'binding', 'key', 'subpattern'].includes(role)) return [];
  const definition = definitionOf(module, outline, mention);
  if (definition?.outline === outline && definition.declaration.start === start) return [];
  const found: Target | undefined = definition && { kind: 'declaration', ...definition };
  const source =
    typeof meaning === 'object'
      ? meaning
      : meaning === 'module' && !found && namespaceOf(module).foreignImports.get(name);
  if (source) {
    const kind = source.specifier.kind === 'foreign' ? 'foreign' : 'unresolved';
    return [{ name: member?.name ?? name, start, end: member?.end ?? end, target: found ?? { kind, source } }];
  }
  const isMember = role === 'member' || (!found && methods.some((method) => method.name === name));
  const free = builtinFunctions.has(name) ? 'builtin' : 'unbound';
  const kind = isMember ? 'member' : meaning === 'module' ? free : 'local';
  const isPlainLocal = !found && kind === 'local' && (role !== 'call' || member !== undefined);
  return [
    ...(isPlainLocal
      ? []
      : [{ name, start, end, role: member && role === 'call' ? 'value' : role, target: found ?? { kind } } as const]),
    ...(member ? [{ ...member, role: 'member', target: { kind: 'member' } } as const] : []),
  ];
}

function exportOf(importer: Module, source: ImportSite, name: string): Definition | undefined {
  const module = importer.imports.get(source);
  const entry = module && namespaceOf(module).exports.get(name);
  return entry && { module, ...entry };
}

const importedTypes = new WeakMap<Module, Map<Outline, Map<string, Definition[]>>>();

function importedTypesOf(module: Module, outline: Outline): ReadonlyMap<string, Definition[]> {
  const byOutline = importedTypes.get(module) ?? new Map<Outline, Map<string, Definition[]>>();
  importedTypes.set(module, byOutline);
  return getOrAdd(byOutline, outline, () => {
    const modules = new Set(keptImports(module, outline).flatMap((source) => module.imports.get(source) ?? []));
    const definitions = [...modules].flatMap((imported) =>
      Array.from(namespaceOf(imported).types.values(), (entry) => ({ module: imported, ...entry })),
    );
    return groupBy(definitions, ({ declaration }) => declaration.name);
  });
}
