import { getOrAdd } from '../model/collections';
import { builtinFunctions, wrapsBuiltin } from './builtins';
import type { ImportSite } from './imports';
import type { ModuleFiles } from './module';
import { type Declaration, isType } from './syntax/declarations';
import type { Mention } from './syntax/mentions';
import type { Outline } from './syntax/outline';

export interface Entry {
  readonly outline: Outline;
  readonly declaration: Declaration;
}

const known = new WeakMap<readonly Outline[], Namespace>();

export function namespaceOf({ outlines }: Pick<ModuleFiles, 'outlines'>): Namespace {
  const namespace = known.get(outlines) ?? new Namespace(outlines);
  known.set(outlines, namespace);
  return namespace;
}

/** A module's top-level names, and which of its mentions go with them. */
export class Namespace {
  /** Variants too. Where a name is declared twice, each of these holds the first. */
  readonly types = new Map<string, Entry>();
  /** Functions and variables. */
  readonly values = new Map<string, Entry>();
  readonly exports = new Map<string, Entry>();
  readonly foreignImports = new Map<string, ImportSite>();
  /** Each declaration of a name that an earlier file of the module has declared, with that one. */
  readonly repeats: { readonly first: Entry; readonly again: Entry }[] = [];

  constructor(outlines: readonly Outline[]) {
    for (const outline of outlines) {
      for (const declaration of outline.declarations) {
        const entry = { outline, declaration };
        const first = getOrAdd(isType(declaration) ? this.types : this.values, declaration.name, () => entry);
        if (first.outline !== outline) this.repeats.push({ first, again: entry });
        if (declaration.exported && !this.exports.has(declaration.name)) this.exports.set(declaration.name, entry);
      }
      for (const source of outline.imports) {
        if (source.isTopLevel && source.specifier.kind === 'foreign') this.foreignImports.set(source.alias, source);
      }
    }
  }

  declares(name: string): boolean {
    return this.values.has(name) || this.types.has(name) || this.foreignImports.has(name);
  }

  /** The top-level declaration of this module that a mention in one of its files means. */
  entryFor(outline: Outline, mention: Mention): Entry | undefined {
    const { name, role, meaning, member } = mention;
    if (role === 'key' || typeof meaning !== 'string') return undefined;
    if (role === 'type' || role === 'pattern') return member ? undefined : this.types.get(name);
    if (meaning !== 'module') return undefined;
    const entry = this.values.get(name) ?? this.types.get(name);
    const callsBuiltin = entry && role === 'call' && !member && yieldsToBuiltin(entry, outline, mention);
    return callsBuiltin ? undefined : entry;
  }

  /** Whether the mention is of something in this module, and free to change its spelling. */
  owns(outline: Outline, mention: Mention): boolean {
    const { name, role, meaning } = mention;
    if (name === '_' || role === 'key') return false;
    if (this.entryFor(outline, mention)) return true;
    if (role === 'type') return false;
    if (meaning !== 'module') return meaning === 'local';
    return role === 'pattern' ? this.values.has(name) : this.foreignImports.has(name);
  }
}

/** `fun upper(s) { return upper(s) }` wraps the builtin, and `let keys = keys(m)` calls it. */
function yieldsToBuiltin(entry: Entry, outline: Outline, { name, start, argumentCount }: Mention): boolean {
  if (entry.outline !== outline || !builtinFunctions.has(name)) return false;
  const { kind, extent } = entry.declaration;
  if (kind === 'variable') return start < extent.end;
  return start >= extent.start && start < extent.end && wrapsBuiltin(name, argumentCount);
}
