import { didYouMean } from '../../protocol/nearest';
import type { Problem } from '../../protocol/problem';
import { placeOf } from '../model/source-file';
import { exportsOf, keptMentions, type Module } from './module';
import type { Mention, Outline } from './syntax/outline';

/** Where modules use each other in a way that the language, or linking, does not allow. */
export function usageProblems(modules: readonly Module[]): Problem[] {
  const imported = new Set(modules.flatMap(({ imports }) => [...imports.values()]));
  return modules.flatMap((module) =>
    module.outlines.flatMap((outline) => [
      ...aliasClashes(outline),
      ...keptMentions(module, outline).flatMap((mention) => memberProblem(module, outline, mention) ?? []),
      ...(imported.has(module) ? strayReturn(outline) : []),
    ]),
  );
}

function aliasClashes({ file, imports, declarations }: Outline): Problem[] {
  const topLevel = imports.filter(({ isTopLevel, alias }) => isTopLevel && alias !== '_');
  return topLevel.flatMap((site): Problem[] => {
    if (site.specifier.kind === 'foreign' || site.specifier.kind === 'invalid') return [];
    const rival =
      declarations.find(({ name, kind }) => name === site.alias && kind !== 'type') ??
      topLevel.find(
        ({ alias, text, span, specifier }) =>
          alias === site.alias &&
          (specifier.kind === 'foreign' || (text !== site.text && span.start < site.span.start)),
      )?.span;
    if (!rival) return [];
    return [
      {
        code: 'M057_LINK_E006',
        message: `the name \`${site.alias}\` is already taken in this file`,
        hint: 'give the import another name with `as`',
        ...placeOf(file, site.aliasSpan ?? site.textSpan),
        related: [{ message: 'it is also declared here', ...placeOf(file, rival) }],
      },
    ];
  });
}

function memberProblem(module: Module, { file }: Outline, mention: Mention): Problem | undefined {
  const { name, meaning, member, role } = mention;
  // A call or a map key may share the spelling of an import, as `json(...)` does with the package `json`.
  if (typeof meaning === 'string' || role === 'key' || role === 'call') return undefined;
  if (!member) {
    const hint = `use one of its functions, as in \`${name}.f(...)\``;
    return { code: 'M057_LINK_E006', message: `\`${name}\` is a module, not a value`, hint, ...placeOf(file, mention) };
  }
  const target = module.imports.get(meaning);
  if (!target) return undefined;
  const exported = exportsOf(target);
  if (exported.includes(member.text)) return undefined;

  const declared = target.outlines.flatMap(({ declarations }) => declarations).find((it) => it.name === member.text);
  const listed =
    exported.length > 0 ? `it exports ${exported.map((it) => `\`${it}\``).join(', ')}` : 'it exports nothing';
  const privateHint =
    declared?.kind === 'function'
      ? `\`${member.text}\` is private: only an \`export fun\` can be used from outside`
      : `\`${member.text}\` is a ${declared?.kind}, and only functions can be exported`;
  return {
    code: 'M057_LINK_E004',
    message: `\`${meaning.text}\` does not export \`${member.text}\``,
    hint: declared ? privateHint : didYouMean(member.text, exported, listed),
    ...placeOf(file, member),
  };
}

function strayReturn({ file, strayReturn: span }: Outline): Problem[] {
  if (!span) return [];
  const message = 'a `return` outside a function would end every program that imports this module';
  return [{ code: 'M057_LINK_E007', message, hint: 'move this code into a function', ...placeOf(file, span) }];
}
