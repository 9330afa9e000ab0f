import { dirname, isAbsolute } from 'node:path';
import { dataPathOf } from '../../core/linker/capability-scan';
import type { Module } from '../../core/linker/module';
import type { Effect } from '../../core/linker/syntax/outline';
import { at } from '../../core/model/collections';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import { isFile, isFolder } from '../../io/platform/files';

/**
 * The compiler looks for a relative data file in the working directory, and then beside the program, or in the
 * nearest folder above it with a `go.mod`. The linked file stands elsewhere, so where that second look would have
 * found the file, its path is spelled out. A dependency finds its own files first.
 */
export function locateData(modules: readonly Module[], cwd: AbsolutePath): Map<Effect, string> {
  const root = at(modules, -1);
  const programFolder = absolutePath(dirname(at(root.outlines, -1).file.path));
  const uses = modules.flatMap(({ owner, outlines }) =>
    outlines.flatMap(({ file, effects }) =>
      effects.flatMap((effect) => {
        const path = effect.kind === 'fetch' ? undefined : dataPathOf(effect);
        return path === undefined || path.includes('\0') || isAbsolute(path) ? [] : [{ owner, file, effect, path }];
      }),
    ),
  );
  const saved = new Set(uses.filter(({ effect }) => effect.kind === 'save').map(({ path }) => path));
  const located = new Map<Effect, string>();

  for (const { owner, file, effect, path } of uses) {
    // What the program saves may not exist yet, and must be loaded from where it is saved.
    const works = saved.has(path) ? (file: AbsolutePath) => isFolder(absolutePath(dirname(file))) : isFile;
    const own = [absolutePath(dirname(file.path), path), absolutePath(owner.directory, path)];
    const asWritten = absolutePath(cwd, path);
    const fallback = absolutePath(goModuleRoot(programFolder) ?? programFolder, path.replace(/^(\.\.\/)+/, ''));
    const candidates = saved.has(path)
      ? [asWritten, fallback]
      : owner === root.owner
        ? [asWritten, fallback, ...own]
        : [...own.filter((candidate) => isWithin(owner.directory, candidate)), asWritten, fallback];
    const found = candidates.find(works);
    if (found !== undefined && found !== asWritten) located.set(effect, found);
  }
  return located;
}

function goModuleRoot(folder: AbsolutePath): AbsolutePath | undefined {
  if (isFile(absolutePath(folder, 'go.mod'))) return folder;
  const parent = absolutePath(folder, '..');
  return parent === folder ? undefined : goModuleRoot(parent);
}
