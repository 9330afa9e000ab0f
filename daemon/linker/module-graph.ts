import { didYouMean } from '../../protocol/nearest';
import { type Problem, ProblemError, type Warning } from '../../protocol/problem';
import { at } from '../model/collections';
import { type AbsolutePath, portableRelative } from '../model/path';
import { placeOf } from '../model/source-file';
import { type ModuleFiles, type Resolution, resolveImport } from './resolve-import';
import { packageLabel, type Sources } from './sources';
import type { ImportSite, Mention, Outline } from './syntax/outline';

export interface Module extends ModuleFiles {
  /** Only the module that is run keeps its tests. */
  readonly keepsTests: boolean;
  readonly imports: Map<ImportSite, Module>;
}

export interface ModuleGraph {
  /** Each once, after all that it imports, so the root comes last. */
  readonly modules: readonly Module[];
  /** A graph with problems holds what could be read, and cannot be linked. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
}

export function loadGraph(sources: Sources, root: ModuleFiles): ModuleGraph {
  const modules: Module[] = [];
  const problems: Problem[] = [];
  const warnings: Warning[] = [];
  const known = new Map<AbsolutePath, Module>();
  // The walk keeps its own stack, since a chain of imports may be longer than the call stack.
  const stack: { module: Module; pending: Iterator<[Outline, ImportSite]> }[] = [];
  const onStack = new Set<Module>();

  const enter = (files: ModuleFiles): Module => {
    const module: Module = { ...files, keepsTests: known.size === 0, imports: new Map() };
    known.set(sources.realPath(files.path), module);
    stack.push({ module, pending: neededImports(module) });
    onStack.add(module);
    return module;
  };
  const resolve = ({ owner }: Module, { file }: Outline, site: ImportSite): Resolution => {
    try {
      return resolveImport(sources, owner, file, site);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      problems.push(error.problem);
      return {};
    }
  };

  enter(root);
  while (stack.length > 0) {
    const { module, pending } = at(stack, -1);
    const step = pending.next();
    if (step.done) {
      stack.pop();
      onStack.delete(module);
      modules.push(module);
      continue;
    }
    const [outline, site] = step.value;
    const { module: files, isLegacy } = resolve(module, outline, site);
    if (isLegacy) warnings.push(legacyWarning(outline, site));
    if (!files) continue;
    const seen = known.get(sources.realPath(files.path));
    if (seen && onStack.has(seen)) {
      const path = stack.map((frame) => frame.module);
      problems.push(cycleProblem([...path.slice(path.indexOf(seen)), seen], root, outline, site));
    } else module.imports.set(site, seen ?? enter(files));
  }
  return { modules, problems: [...problems, ...modules.flatMap(usageProblems)], warnings };
}

/** The mentions that reach the linked file. */
export function keptMentions({ keepsTests }: Module, { mentions }: Outline): readonly Mention[] {
  return keepsTests ? mentions : mentions.filter(({ inTest }) => !inTest);
}

/** An import that only tests use goes with them, so a library's test helpers need not be installed. */
export function servesOnlyTests({ mentions }: Outline, site: ImportSite): boolean {
  const uses = mentions.filter(({ meaning }) => meaning === site);
  return site.inTest || (uses.length > 0 && uses.every(({ inTest }) => inTest));
}

export function exportsOf({ outlines }: Pick<ModuleFiles, 'outlines'>): string[] {
  return outlines.flatMap(({ declarations }) =>
    declarations.filter(({ exported }) => exported).map(({ name }) => name),
  );
}

function* neededImports({ outlines, keepsTests }: Module): Generator<[Outline, ImportSite]> {
  for (const outline of outlines) {
    for (const site of outline.imports) {
      if (site.specifier.kind !== 'foreign' && (keepsTests || !servesOnlyTests(outline, site))) yield [outline, site];
    }
  }
}

function usageProblems(module: Module): Problem[] {
  return module.outlines.flatMap((outline) => [
    ...aliasClashes(outline),
    ...keptMentions(module, outline).flatMap((mention) => memberProblem(module, outline, mention) ?? []),
    ...strayReturn(module, outline),
  ]);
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

function strayReturn({ keepsTests: isRoot }: Module, { file, strayReturn: span }: Outline): Problem[] {
  if (isRoot || !span) return [];
  const message = 'a `return` outside a function would end every program that imports this module';
  return [{ code: 'M057_LINK_E007', message, hint: 'move this code into a function', ...placeOf(file, span) }];
}

function cycleProblem(loop: readonly Module[], root: ModuleFiles, { file }: Outline, site: ImportSite): Problem {
  const label = ({ owner, path }: Module): string =>
    `${owner === root.owner ? '' : `${packageLabel(owner)}/`}${portableRelative(owner.directory, path)}`;
  return {
    code: 'M057_LINK_E003',
    message: `modules import each other in a loop: ${loop.map(label).join(' -> ')}`,
    hint: 'move what they share into a module that imports none of them',
    ...placeOf(file, site.textSpan),
  };
}

function legacyWarning({ file }: Outline, site: ImportSite): Warning {
  return {
    message: `importing \`${site.text}\` by a bare path is deprecated`,
    hint: 'start the path with `./` or `../`, or declare a package in `mochi.toml` and import it by name',
    ...placeOf(file, site.textSpan),
  };
}
