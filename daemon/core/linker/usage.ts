import { basename } from 'node:path';
import { didYouMean } from '../../../protocol/nearest';
import type { Problem } from '../../../protocol/problem';
import { groupBy } from '../model/collections';
import { placeOf, type Span } from '../model/source-file';
import { type Definition, definitionOf, importedTypesFor } from './binding';
import { isTestFile } from './find-module';
import type { ImportSite } from './imports';
import { keptImports, keptMentions, type Module } from './module';
import { namespaceOf } from './namespace';
import { isType, type VariantDeclaration } from './syntax/declarations';
import type { Mention } from './syntax/mentions';
import { type Outline, updateOf } from './syntax/outline';

/** Each misuse is checked against every export for its hint, so there is a limit to how many are reported. */
const mostMisusesPerFile = 100;
const mostListedExports = 12;

/** Where modules use each other in a way that the language, or linking, does not allow. */
export function usageProblems(modules: readonly Module[]): Problem[] {
  const imported = new Set(modules.flatMap((module) => [...module.imports.values()].filter((it) => it !== module)));
  return modules.flatMap((module) => [
    ...repeatedNames(module),
    ...module.outlines.flatMap((outline) => [
      ...aliasClashes(outline),
      ...new FileUsage(module, outline).problems(),
      ...(imported.has(module) ? strayReturn(outline) : []),
    ]),
  ]);
}

/** Test files are linked one at a time, so two of them may have a helper of one name. */
function repeatedNames(module: Module): Problem[] {
  return namespaceOf(module)
    .repeats.filter(({ first }) => !isTestFile(first.outline.file.path))
    .map(({ first, again }) => ({
      code: 'M057_LINK_E006',
      message: `\`${again.declaration.name}\` is also declared in \`${basename(first.outline.file.path)}\``,
      hint: 'the files of a package share their names: rename one of the two',
      ...placeOf(again.outline.file, again.declaration),
      related: [{ message: 'it is first declared here', ...placeOf(first.outline.file, first.declaration) }],
    }));
}

function aliasClashes(outline: Outline): Problem[] {
  const { file, imports } = outline;
  const topLevel = imports.filter(({ isTopLevel, alias }) => isTopLevel && alias !== '_');
  const foreign = topLevel.filter(({ specifier }) => specifier.kind === 'foreign');
  // A foreign import holds its name wherever it stands.
  const holders = groupBy([...foreign, ...topLevel], ({ alias }) => alias);
  const values = groupBy(
    outline.declarations.filter((declaration) => holders.has(declaration.name) && !isType(declaration)),
    ({ name }) => name,
  );
  return topLevel.flatMap((source): Problem[] => {
    if (source.specifier.kind === 'foreign' || source.specifier.kind === 'invalid') return [];
    const holder = holders.get(source.alias)?.[0] ?? source;
    const isOther = holder.specifier.kind === 'foreign' || holder.text !== source.text;
    const rival = values.get(source.alias)?.[0] ?? (isOther ? holder.span : undefined);
    if (!rival) return [];
    return [
      {
        code: 'M057_LINK_E006',
        message: `the name \`${source.alias}\` is already taken in this file`,
        hint: 'give the import another name with `as`',
        ...placeOf(file, source.aliasSpan ?? source.textSpan),
        related: [{ message: 'it is also declared here', ...placeOf(file, rival) }],
      },
    ];
  });
}

class FileUsage {
  /** Where an import is missing, any name may be one of its types. */
  readonly #seesAllImports: boolean;

  constructor(
    private readonly module: Module,
    private readonly outline: Outline,
  ) {
    this.#seesAllImports = keptImports(module, outline).every((source) => module.imports.has(source));
  }

  problems(): Problem[] {
    const problems: Problem[] = [];
    for (const mention of keptMentions(this.module, this.outline)) {
      const { meaning } = mention;
      const problem = typeof meaning === 'string' ? this.#bare(mention) : this.#qualified(mention, meaning);
      if (problem && problems.push(problem) === mostMisusesPerFile) break;
    }
    return problems;
  }

  #qualified(mention: Mention, source: ImportSite): Problem | undefined {
    const { name, member } = mention;
    if (!member) {
      const hint = `use what it exports, as in \`${name}.f(...)\``;
      return this.#problem('M057_LINK_E006', mention, `\`${name}\` is a module, not a value`, hint);
    }
    const definition = definitionOf(this.module, this.outline, mention);
    if (definition) return this.#misfit(mention, definition, `${name}.${member.name}`);
    const target = this.module.imports.get(source);
    return target && this.#notExported(member.name, member, source, target);
  }

  #bare(mention: Mention): Problem | undefined {
    const { name, role, member } = mention;
    if (member && (role === 'type' || role === 'pattern')) {
      const hint = `import the module that exports \`${member.name}\` as \`${name}\``;
      return this.#problem('M057_LINK_E011', mention, `\`${name}\` is not the name of an import`, hint);
    }
    const candidates = importedTypesFor(this.module, this.outline, mention);
    const exported = candidates.filter(({ declaration }) => declaration.exported);
    const [first, second] = exported;
    if (first && second) {
      const choices = exported.map(({ module }) => `\`${this.#importOf(module).alias}.${name}\``);
      return this.#problem(
        'M057_LINK_E011',
        mention,
        `several imports export \`${name}\``,
        `write ${choices.join(' or ')}`,
      );
    }
    if (first) return this.#misfit(mention, first, name);
    // To the compiler a lone capital is a type parameter, and any name in a pattern's parentheses a new variable.
    const hidden = (role === 'type' && /^[A-Z]$/.test(name)) || role === 'subpattern' ? undefined : candidates[0];
    if (hidden) return this.#notExported(name, mention, this.#importOf(hidden.module), hidden.module);
    return role === 'pattern' ? this.#unknownPattern(mention) : undefined;
  }

  /** The compiler compares a pattern with the name of the value's type, and does not ask whether there is such a type. */
  #unknownPattern(mention: Mention): Problem | undefined {
    const { name, meaning } = mention;
    const namespace = namespaceOf(this.module);
    const isKnown = meaning !== 'module' || namespace.declares(name) || this.outline.localTypes.has(name);
    if (isKnown || !this.#seesAllImports) return undefined;
    const hint = didYouMean(
      name,
      namespace.types.keys(),
      'import the module that exports it, or write `_` to match anything',
    );
    return this.#problem('M057_LINK_E011', mention, `no variant \`${name}\` is declared or imported here`, hint);
  }

  /** The compiler takes each of these without a word, and gives `nil` or the wrong arm. */
  #misfit(mention: Mention, { declaration }: Definition, written: string): Problem | undefined {
    const { role, start, end, member } = mention;
    const refuse = (message: string, hint: string): Problem =>
      this.#problem('M057_LINK_E011', { start, end: member?.end ?? end }, `\`${written}\` ${message}`, hint);
    const { kind } = declaration;
    const hasFields = kind === 'struct' || (kind === 'variant' && declaration.fields.length > 0);
    switch (role) {
      case 'type':
        return isType(declaration) ? undefined : refuse(`is a ${kind}, not a type`, 'name a type here');
      case 'pattern':
        if (kind === 'variant' || kind === 'struct') return undefined;
        return refuse(
          'is not a variant, so this arm would never match',
          'name a variant, or compare with `==` in an `if`',
        );
      case 'subpattern':
        return refuse('would match anything here, as patterns do not nest', 'bind it to a name, and `match` on that');
      case 'assignment':
        if (kind === 'variable' && (declaration.isMutable || updateOf(this.outline, mention))) return undefined;
        return refuse('cannot be assigned', 'only an `export var` can be');
      default:
        if (!isType(declaration) || (kind === 'variant' && !hasFields && role === 'value')) return undefined;
        if (kind === 'union' || kind === 'alias')
          return refuse('is a type, not a value', 'name a variant or a variable');
        return refuse('gives `nil` when it is written like this', `write \`${literalOf(written, declaration)}\``);
    }
  }

  #notExported(name: string, place: Span, source: ImportSite, target: Module): Problem {
    const { types, values, exports } = namespaceOf(target);
    const declaration = (values.get(name) ?? types.get(name))?.declaration;
    const whose = declaration?.kind === 'variant' ? `its type \`${declaration.union}\`` : 'its declaration';
    const hint = declaration
      ? `\`${name}\` is private: ${whose} needs \`export\` to be used from outside`
      : didYouMean(name, exports.keys(), listing([...exports.keys()]));
    return this.#problem('M057_LINK_E004', place, `\`${source.text}\` does not export \`${name}\``, hint);
  }

  #importOf(target: Module): ImportSite {
    const source = this.outline.imports.find((it) => this.module.imports.get(it) === target);
    if (!source) throw new Error(`${this.outline.file.path} does not import ${target.path}`);
    return source;
  }

  #problem(code: Problem['code'], place: Span, message: string, hint: string): Problem {
    return { code, message, hint, ...placeOf(this.outline.file, place) };
  }
}

/** How a value of a struct or a variant is written. */
export function literalOf(name: string, { fields }: Pick<VariantDeclaration, 'fields'>): string {
  return fields.length > 0 ? `${name} { ${fields.map((field) => `${field.name}: ...`).join(', ')} }` : name;
}

function listing(exported: readonly string[]): string {
  const shown = exported.slice(0, mostListedExports).map((name) => `\`${name}\``);
  const more = exported.length - shown.length;
  return `it exports ${shown.join(', ') || 'nothing'}${more > 0 ? ` and ${more} more` : ''}`;
}

function strayReturn({ file, strayReturn: span }: Outline): Problem[] {
  if (!span) return [];
  const message = 'a `return` outside a function would end every program that imports this module';
  return [{ code: 'M057_LINK_E007', message, hint: 'move this code into a function', ...placeOf(file, span) }];
}
