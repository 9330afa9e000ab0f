import { didYouMean } from '../../../protocol/nearest';
import type { Problem } from '../../../protocol/problem';
import { groupBy } from '../model/collections';
import { placeOf } from '../model/source-file';
import { exportsOf, keptMentions, type Module } from './module';
import type { Mention, Outline } from './syntax/outline';

/** Each misuse is held against every export for its hint, so there is a limit to how many are reported. */
const mostMisusesPerFile = 100;
const mostListedExports = 12;

/** Where modules use each other in a way that the language, or linking, does not allow. */
export function usageProblems(modules: readonly Module[]): Problem[] {
  const imported = new Set(modules.flatMap(({ imports }) => [...imports.values()]));
  const exports = new Map([...imported].map((module) => [module, exportsOf(module)]));
  const misuses = (module: Module, outline: Outline): Problem[] => {
    const problems: Problem[] = [];
    for (const mention of keptMentions(module, outline)) {
      const problem = memberProblem(module, outline, mention, exports);
      if (problem && problems.push(problem) === mostMisusesPerFile) break;
    }
    return problems;
  };
  return modules.flatMap((module) =>
    module.outlines.flatMap((outline) => [
      ...aliasClashes(outline),
      ...misuses(module, outline),
      ...(imported.has(module) ? strayReturn(outline) : []),
    ]),
  );
}

function aliasClashes({ file, imports, declarations }: Outline): Problem[] {
  const topLevel = imports.filter(({ isTopLevel, alias }) => isTopLevel && alias !== '_');
  const values = groupBy(
    declarations.filter(({ kind }) => kind !== 'type'),
    ({ name }) => name,
  );
  const foreign = topLevel.filter(({ specifier }) => specifier.kind === 'foreign');
  // A foreign import holds its name wherever it stands.
  const holders = groupBy([...foreign, ...topLevel], ({ alias }) => alias);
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

function memberProblem(
  module: Module,
  { file }: Outline,
  mention: Mention,
  exports: ReadonlyMap<Module, ReadonlySet<string>>,
): Problem | undefined {
  const { name, meaning, member, role } = mention;
  // A call or a map key may share the spelling of an import, as `json(...)` does with the package `json`.
  if (typeof meaning === 'string' || role === 'key' || role === 'call') return undefined;
  if (!member) {
    const hint = `use one of its functions, as in \`${name}.f(...)\``;
    return { code: 'M057_LINK_E006', message: `\`${name}\` is a module, not a value`, hint, ...placeOf(file, mention) };
  }
  const target = module.imports.get(meaning);
  const exported = target && exports.get(target);
  if (!exported || exported.has(member.text)) return undefined;

  const declared = target.outlines.flatMap(({ declarations }) => declarations).find((it) => it.name === member.text);
  const privateHint =
    declared?.kind === 'function'
      ? `\`${member.text}\` is private: only an \`export fun\` can be used from outside`
      : `\`${member.text}\` is a ${declared?.kind}, and only functions can be exported`;
  return {
    code: 'M057_LINK_E004',
    message: `\`${meaning.text}\` does not export \`${member.text}\``,
    hint: declared ? privateHint : didYouMean(member.text, exported, listing([...exported])),
    ...placeOf(file, member),
  };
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
