// Which lines of a project a dependency's changes break.

import type { BrokenLine } from '../../../protocol/problem';
import { type Reference, referencesOf } from '../linker/binding';
import type { ImportSite } from '../linker/imports';
import type { Module } from '../linker/module';
import type { Outline } from '../linker/syntax/outline';
import { outerTokensOf, type Token, tokenAt, tokensOf } from '../linker/syntax/tokens';
import { getOrAdd, groupBy } from '../model/collections';
import { placeOf, type Span } from '../model/source-file';
import { type Item, type PackageApi, typeIdsIn } from './api';
import type { Difference } from './diff';

/** The package that an import in one of the project's modules names. */
export type ImportedPackage = (module: Module, source: ImportSite) => string | undefined;

/** What a project's code takes from other packages. Its modules must not lead to those packages' files. */
export class ProjectUses {
  readonly #byPackage = new Map<string, Use[]>();
  /** Every `.name`. Without types, any of them may be of any value. */
  readonly #members = new Map<string, Reference[]>();

  constructor(modules: readonly Module[], importedPackage: ImportedPackage) {
    for (const module of modules) {
      for (const reference of referencesOf(module)) {
        const { target, outline, name } = reference;
        if (target.kind === 'member') getOrAdd(this.#members, name, () => []).push(reference);
        // An imported type or variant may be written without its alias.
        const sources =
          target.kind === 'unresolved' ? [target.source] : target.kind === 'unbound' ? outline.imports : [];
        for (const source of sources) {
          const imported = importedPackage(module, source);
          if (!imported || source.specifier.kind !== 'package') continue;
          getOrAdd(this.#byPackage, imported, () => []).push({ reference, subpath: source.specifier.subpath });
        }
      }
    }
  }

  imports(name: string): boolean {
    return this.#byPackage.has(name);
  }

  /** The items that the project names, with the members of every type that those lead to. */
  reachedIn(name: string, api: PackageApi, handedOver: readonly string[] = []): Item[] {
    const byId = new Map(api.items.map((item) => [item.id, item]));
    const membersOf = groupBy(api.items, ({ parent }) => parent as string | undefined);
    const reached = new Set([
      ...this.#named(name, api).keys(),
      ...api.items.filter(({ item }) => handedOver.includes(item)),
    ]);
    for (const { id, shape, parent } of reached) {
      const types = [...typeIdsIn(shape), ...(parent ? [parent] : [])].flatMap((type) => byId.get(type) ?? []);
      for (const next of [...types, ...(membersOf.get(id) ?? [])]) reached.add(next);
    }
    return [...reached];
  }

  /** `handedOver` names the package's types that the project gets through other packages. */
  brokenBy(name: string, api: PackageApi, changes: readonly Difference[], handedOver: readonly string[]): BrokenLine[] {
    const named = this.#named(name, api);
    const reached = new Set(this.reachedIn(name, api, handedOver));
    const byId = new Map(api.items.map((item) => [item.id, item]));
    const membersOf = groupBy(api.items, ({ parent }) => parent as string | undefined);
    const usesOf = (item: Item | undefined): Reference[] => (item && named.get(item)) ?? [];
    const placesOf = ({ what, kind }: Difference, subject: Item): Place[] => {
      const members = membersOf.get(subject.id) ?? [];
      if (what === 'variant' && kind === 'added') return matchesWithoutCatchAll(members.flatMap(usesOf));
      if (what === 'field' && kind === 'added') return usesOf(subject).filter(isLiteral);
      if (what !== 'field' && what !== 'method') return [subject, ...members].flatMap(usesOf);
      const reads = this.#members.get(subject.item.slice(subject.item.indexOf('.') + 1)) ?? [];
      return what === 'method' ? reads : [...reads, ...usesOf(byId.get(subject.parent ?? '')).filter(isLiteral)];
    };
    return changes.flatMap((change) => {
      const { item, subject, breaking, unjudged } = change;
      if (!breaking || !subject || !reached.has(subject)) return [];
      const reason = reasonOf(change);
      return placesOf(change, subject).map((at) => ({
        item,
        ...placeOf(at.outline.file, at).location,
        reason,
        unjudged,
      }));
    });
  }

  #named(name: string, { items }: PackageApi): Map<Item, Reference[]> {
    const byName = groupBy(items, ({ item }) => item);
    const named = new Map<Item, Reference[]>();
    for (const { reference, subpath } of this.#byPackage.get(name) ?? []) {
      const namesakes = byName.get(reference.name)?.filter(({ exported }) => exported) ?? [];
      // One module can be imported by several paths, such as that of a folder and that of a file in it.
      const exact = namesakes.filter(({ module }) => module === subpath);
      for (const item of exact.length > 0 ? exact : namesakes) getOrAdd(named, item, () => []).push(reference);
    }
    return named;
  }
}

interface Use {
  readonly reference: Reference;
  readonly subpath?: string;
}

interface Place extends Span {
  readonly outline: Outline;
}

function reasonOf({ item, kind, reason, after }: Difference): string {
  if (kind === 'removed') return `\`${item}\` is removed`;
  if (kind === 'added') return `\`${item}\` is new, and ${reason}`;
  return reason ? `\`${item}\` changed: ${reason}` : `\`${item}\` is now \`${after}\``;
}

/** A type's name also stands before a function's body, but no body starts with `name:`. */
function isLiteral({ outline: { file }, end }: Reference): boolean {
  const [opener, first, second] = tokensOf(file.text, end);
  return opener?.text === '{' && (first?.text === '}' || second?.text === ':');
}

function matchesWithoutCatchAll(variants: readonly Reference[]): Place[] {
  const patterns = variants.filter(({ role }) => role === 'pattern');
  return [...groupBy(patterns, ({ outline }) => outline)].flatMap(([outline, inFile]) => {
    const { text } = outline.file;
    const keywords = matchKeywordsByCloser(text);
    const open = inFile.flatMap(({ start }) => {
      const rest = [...outerTokensOf(text, start)];
      const hasCatchAll = rest.some((token) => token.text === '_' && tokenAt(text, token.end).text === '=>');
      return hasCatchAll ? [] : (keywords.get(rest.at(-1)?.start ?? 0) ?? []);
    });
    return [...new Set(open)].map(({ start, end }) => ({ outline, start, end }));
  });
}

/** For each `}`, the last `match` before its `{` that is not inside an earlier block. */
function matchKeywordsByCloser(text: string): Map<number, Token> {
  const keywords = new Map<number, Token>();
  const outer: (Token | undefined)[] = [];
  let last: Token | undefined;
  for (const token of tokensOf(text)) {
    if (token.text === 'match') last = token;
    else if (token.text === '{') outer.push(last);
    else if (token.text === '}') {
      last = outer.pop();
      if (last) keywords.set(token.start, last);
    }
  }
  return keywords;
}
