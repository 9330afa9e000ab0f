import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { at } from '../model/collections';
import { portableRelative } from '../model/path';
import { placeOf } from '../model/source-file';
import type { ImportSite } from './imports';
import { keptImports, type Module, type ModuleFiles } from './module';
import { type Resolution, resolveImport } from './resolve-import';
import { packageLabel, type Sources } from './sources';
import type { Outline } from './syntax/outline';
import { usageProblems } from './usage';

export interface ModuleGraph {
  /** Each once, after all that it imports, so the root comes last. */
  readonly modules: readonly Module[];
  /** A graph with problems holds what could be read, and cannot be linked. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
  /** The imports of declared packages whose files are not at hand. These too keep it from being linked. */
  readonly absent: readonly string[];
}

/** To link there is one root. Checking has many. Tests count in each root's own file, unless `isTested` says otherwise. */
export function loadGraph(
  sources: Sources,
  roots: readonly ModuleFiles[],
  isTested = (outline: Outline, files: ModuleFiles): boolean =>
    roots.includes(files) && outline.file.path === files.path,
): ModuleGraph {
  const modules: Module[] = [];
  const problems: Problem[] = [];
  const warnings: Warning[] = [];
  const absent = new Set<string>();
  const known = new Map<string, Module>();
  const keys = new WeakMap<readonly Outline[], string>();
  // A module is its files, by however many paths and links they are reached.
  const keyOf = ({ outlines }: ModuleFiles): string => {
    const key =
      keys.get(outlines) ??
      outlines
        .map(({ file }) => sources.realPath(file.path))
        .sort()
        .join('\0');
    keys.set(outlines, key);
    return key;
  };
  // The walk keeps its own stack, since a chain of imports may be longer than the call stack.
  const stack: { module: Module; pending: Iterator<[Outline, ImportSite]> }[] = [];
  const onStack = new Set<Module>();

  const enter = (files: ModuleFiles): Module => {
    const tested = new Set(files.outlines.filter((outline) => isTested(outline, files)));
    const module: Module = { ...files, tested, imports: new Map() };
    known.set(keyOf(files), module);
    stack.push({ module, pending: neededImports(module) });
    onStack.add(module);
    return module;
  };
  const resolve = ({ owner }: Module, { file }: Outline, source: ImportSite): Resolution => {
    try {
      return resolveImport(sources, owner, file, source);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      problems.push(error.problem);
      return {};
    }
  };

  const follow = (module: Module, outline: Outline, source: ImportSite): void => {
    const { module: files, dependency, isLegacy } = resolve(module, outline, source);
    if (isLegacy) warnings.push(legacyWarning(outline, source));
    if (dependency && !files) absent.add(source.text);
    if (!files) return;
    const seen = known.get(keyOf(files));
    const isSibling = (other: Outline): boolean => other !== outline && module.outlines.includes(other);
    if (files.outlines.every(isSibling)) module.imports.set(source, module);
    else if (seen && onStack.has(seen)) {
      const path = stack.map((frame) => frame.module);
      problems.push(cycleProblem([...path.slice(path.indexOf(seen)), seen], at(path, 0), outline, source));
    } else module.imports.set(source, seen ?? enter(files));
  };

  for (const root of roots) {
    if (!known.has(keyOf(root))) enter(root);
    while (stack.length > 0) {
      const { module, pending } = at(stack, -1);
      const step = pending.next();
      if (step.done) {
        stack.pop();
        onStack.delete(module);
        modules.push(module);
      } else follow(module, ...step.value);
    }
  }
  return { modules, problems: [...problems, ...usageProblems(modules)], warnings, absent: [...absent] };
}

function* neededImports(module: Module): Generator<[Outline, ImportSite]> {
  for (const outline of module.outlines) for (const source of keptImports(module, outline)) yield [outline, source];
}

function cycleProblem(loop: readonly Module[], root: ModuleFiles, { file }: Outline, source: ImportSite): Problem {
  const label = ({ owner, path }: Module): string =>
    `${owner === root.owner ? '' : `${packageLabel(owner)}/`}${portableRelative(owner.directory, path)}`;
  return {
    code: 'M057_LINK_E003',
    message: `modules import each other in a loop: ${loop.map(label).join(' -> ')}`,
    hint: 'move what they share into a module that imports none of them',
    ...placeOf(file, source.textSpan),
  };
}

function legacyWarning({ file }: Outline, source: ImportSite): Warning {
  return {
    message: `importing \`${source.text}\` by a bare path is deprecated`,
    hint: 'start the path with `./` or `../`, or declare a package in `mochi.toml` and import it by name',
    ...placeOf(file, source.textSpan),
  };
}
