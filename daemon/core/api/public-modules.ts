import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { isTestFile, moduleAt } from '../linker/find-module';
import type { ModuleFiles } from '../linker/module';
import { namespaceOf } from '../linker/namespace';
import type { SourcePackage, Sources } from '../linker/sources';
import { groupBy } from '../model/collections';
import { type AbsolutePath, absolutePath, isWithin, portableRelative } from '../model/path';
import type { PackageApi } from './api';

export interface PublicModules {
  /** By what follows the package's name in an import, which is nothing for the entry. */
  readonly modules: ReadonlyMap<string, ModuleFiles>;
  readonly unread: PackageApi['unread'];
}

/** The entry, and what `import "name/sub"` reaches from the entry's folder. Each file is in one of them. */
export function publicModulesOf(sources: Sources, owner: SourcePackage, files: readonly AbsolutePath[]): PublicModules {
  const base = absolutePath(dirname(owner.entry));
  const modules = new Map<string, ModuleFiles>();
  const unread = new Map<string, string>();
  const taken = new Set<string>(owner.overrides.values());
  const read = (path: AbsolutePath): ModuleFiles | undefined => {
    try {
      return moduleAt(sources, owner, path);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const { location, message } = error.problem;
      unread.set(portableRelative(owner.directory, absolutePath(location?.file ?? path)), message);
      return undefined;
    }
  };
  const add = (subpath: string, module: ModuleFiles | undefined): void => {
    if (module) modules.set(subpath, module);
    for (const { file } of module?.outlines ?? []) taken.add(file.path);
  };

  add('', read(owner.entry));
  const notShipped = ['tests', 'examples', 'vendor'].map((folder) => absolutePath(owner.directory, folder));
  const candidates = files.filter(
    (path) => isWithin(base, path) && !isTestFile(path) && !notShipped.some((folder) => isWithin(folder, path)),
  );
  for (const [folder, paths] of groupBy(candidates, (path) => absolutePath(dirname(path)))) {
    const whole = folder === base ? undefined : read(folder);
    if (whole?.path === folder && isOneModule(whole)) add(portableRelative(base, folder), whole);
    for (const path of paths) {
      if (!taken.has(path) && path !== owner.entry)
        add(portableRelative(base, path).replace(/\.mochi$/, ''), read(path));
    }
  }
  return { modules, unread: Array.from(unread, ([file, reason]) => ({ file, reason })) };
}

/** Files that repeat a name, or import a neighbour, were written to be imported one by one. */
function isOneModule(folder: ModuleFiles): boolean {
  const importsNeighbour = folder.outlines.some(({ imports }) =>
    imports.some(({ specifier }) => specifier.kind === 'path' && /^\.\/[^/]+$/.test(specifier.path)),
  );
  return !importsNeighbour && namespaceOf(folder).repeats.length === 0;
}
