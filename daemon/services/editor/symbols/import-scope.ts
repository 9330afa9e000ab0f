// What a file gets from other files. Its own names are left to Mochi's language server, which may run beside this one.

import { dirname } from 'node:path';
import { nothingIfProblem } from '../../../../protocol/failure';
import { publicModulesOf } from '../../../core/api/public-modules';
import { definitionOf } from '../../../core/linker/binding';
import { programAt } from '../../../core/linker/find-module';
import { type Import, scanImports } from '../../../core/linker/imports';
import type { Module, ModuleFiles } from '../../../core/linker/module';
import { type Entry, namespaceOf } from '../../../core/linker/namespace';
import { resolveImport } from '../../../core/linker/resolve-import';
import type { SourcePackage } from '../../../core/linker/sources';
import { outlineOf } from '../../../core/linker/syntax/parse';
import type { Token } from '../../../core/linker/syntax/tokens';
import { isPackageName } from '../../../core/model/name';
import { absolutePath, isWithin, portableRelative } from '../../../core/model/path';
import type { SourceFile } from '../../../core/model/source-file';
import type { SourceFiles } from '../../programs';
import type { NameUse } from './code-cursor';

export interface ImportedSymbol extends Entry {
  readonly owner: SourcePackage;
}

/** One request's view of one file. Imports lead where the linker takes them, and one that fails leads nowhere. */
export class ImportScope {
  readonly #imports: readonly Import[];

  constructor(
    private readonly files: SourceFiles,
    private readonly owner: SourcePackage,
    readonly file: SourceFile,
  ) {
    this.#imports = scanImports(file.text);
  }

  moduleImportedAt(offset: number): ModuleFiles | undefined {
    const source = this.#imports.find(({ span }) => span.start <= offset && offset <= span.end);
    return source && this.#moduleOf(source);
  }

  /** All that may follow the dot, if an import's name stands before it. */
  exportsAt({ qualifier, closers }: NameUse): ImportedSymbol[] | undefined {
    const named = this.#imports.filter(({ alias }) => alias === qualifier?.text);
    const source = qualifier && (named.findLast(({ span }) => span.start < qualifier.start) ?? named[0]);
    const module = source && !this.#isShadowed(qualifier, closers) && this.#moduleOf(source);
    if (!module) return undefined;
    return Array.from(namespaceOf(module).exports.values(), (entry) => ({ ...entry, owner: module.owner }));
  }

  symbolAt(use: NameUse): ImportedSymbol | undefined {
    if (!use.qualifier) return unlessBroken(() => this.#unqualifiedSymbolAt(use));
    return this.exportsAt(use)?.find(({ declaration }) => declaration.name === use.name);
  }

  /** The modules that an import could name, where its text so far is `./folder/` or `package/`. */
  importPathsBelow(prefix: string): string[] {
    if (prefix.startsWith('.')) {
      const folder = absolutePath(dirname(this.file.path), prefix);
      if (!isWithin(this.owner.directory, folder)) return [];
      const others = this.files.filesUnder(folder).filter((path) => path !== this.file.path);
      return others.map((path) => prefix + portableRelative(folder, path).replace(/\.mochi$/, ''));
    }
    const name = /^(@[^/]+\/)?[^/]+/.exec(prefix)?.[0] ?? '';
    const imported = isPackageName(name) && this.owner.dependency(name)?.package;
    if (!imported) return [];
    const { modules } = publicModulesOf(this.files, imported, this.files.filesUnder(imported.directory));
    return [...modules.keys()].filter(Boolean).map((subpath) => `${name}/${subpath}`);
  }

  /** An imported type or variant may go without its import's name, and the files of a module share theirs. */
  #unqualifiedSymbolAt(use: NameUse): ImportedSymbol | undefined {
    const outline = this.files.outlineOf(this.file);
    const [mention] = outline.mentions.within(use);
    if (mention?.meaning !== 'module') return undefined;
    const asModule = (files: ModuleFiles): Module => ({ ...files, tested: new Set([outline]), imports: new Map() });
    const own = asModule(programAt(this.files, this.owner, outline, true));
    for (const source of outline.imports) {
      const imported = this.#moduleOf(source);
      if (imported) own.imports.set(source, asModule(imported));
    }
    const found = definitionOf(own, outline, mention);
    return found && found.outline !== outline ? { ...found, owner: found.module.owner } : undefined;
  }

  /** The parser knows the scopes. It is given the text up to the name, brought to an end in each likely way. */
  #isShadowed(alias: Token, closers: string): boolean {
    const before = this.file.text.slice(0, alias.end);
    const mayDeclareIt = Array.from(before.matchAll(new RegExp(`(?<![\\w."/])${alias.text}(?![\\w."])`, 'g'))).some(
      ({ index }) => index < alias.start && !this.#imports.some(({ aliasSpan }) => aliasSpan?.start === index),
    );
    if (!mayDeclareIt) return false;
    for (const text of [`${before}.x${closers}`, `${before}.x {}${closers}`, this.file.text]) {
      const [mention] = unlessBroken(() => outlineOf({ ...this.file, text }).mentions.within(alias)) ?? [];
      if (mention) return mention.meaning === 'local' || mention.meaning === 'fixed';
    }
    return false;
  }

  #moduleOf(source: Import): ModuleFiles | undefined {
    return unlessBroken(() => resolveImport(this.files, this.owner, this.file, source).module);
  }
}

/** The diagnostics say what is wrong. */
function unlessBroken<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    return nothingIfProblem(error);
  }
}
