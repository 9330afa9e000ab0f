import { basename, dirname } from 'node:path';
import { type Problem, ProblemError } from '../../../protocol/problem';
import { shellWord } from '../../../protocol/shell-word';
import type { PackageName } from '../model/name';
import { type AbsolutePath, absolutePath, isWithin, portableRelative } from '../model/path';
import { type Range, rangesOverlap, withinBounds } from '../model/range';
import { placeOf, type SourceFile } from '../model/source-file';
import { moduleAt } from './find-module';
import type { Import } from './imports';
import type { ModuleFiles } from './module';
import { type DeclaredDependency, packageLabel, type SourcePackage, type Sources } from './sources';

export interface Resolution {
  /** Absent for a declared package whose files are not at hand. */
  readonly module?: ModuleFiles;
  readonly dependency?: DeclaredDependency;
  readonly isLegacy?: boolean;
}

/** What a Mochi import in a file of `owner` leads to. Throws a problem that points at the import. */
export function resolveImport(sources: Sources, owner: SourcePackage, file: SourceFile, source: Import): Resolution {
  const { specifier } = source;
  const refuse: Refuse = (code, message, hint) => {
    throw new ProblemError({ code, message, hint, ...placeOf(file, source.textSpan) });
  };
  const find = (base: string, path: string): ModuleFiles | undefined => {
    const wanted = absolutePath(base, path);
    const found = isWithin(owner.directory, wanted) || !owner.isConfined ? moduleAt(sources, owner, wanted) : undefined;
    if (owner.isConfined && (!isWithin(owner.directory, wanted) || (found && escapes(sources, found)))) {
      const hint = 'a package may import only its own files and its dependencies: tell its authors';
      refuse('M057_LINK_E005', `\`${path}\` is outside \`${packageLabel(owner)}\``, hint);
    }
    return found;
  };

  switch (specifier.kind) {
    case 'foreign':
      return {};
    case 'invalid':
      return refuse(
        'M057_RESOLVE_E001',
        `cannot import ${JSON.stringify(source.text)}: ${specifier.fault}`,
        specifier.hint,
      );
    case 'path': {
      const module = find(dirname(file.path), specifier.path);
      if (module) return { module };
      const hint = missingFileHint(sources, absolutePath(dirname(file.path), specifier.path));
      return refuse('M057_LINK_E002', `there is no module at \`${specifier.path}\``, hint);
    }
    case 'legacy': {
      const message = `there is no module at \`${specifier.path}\` in \`${owner.directory}\``;
      const hint = 'declare the package in `mochi.toml`, with `git = "..."` for a repository, and import it by name';
      return {
        module: find(owner.directory, specifier.path) ?? refuse('M057_LINK_E002', message, hint),
        isLegacy: true,
      };
    }
    case 'package': {
      const { name, subpath, range } = specifier;
      const dependency = owner.dependency(name);
      const mayBePath = !range && !name.startsWith('@') && (subpath || (!dependency && name !== owner.name));
      const local = mayBePath ? find(owner.directory, source.text) : undefined;
      if (local) return { module: local, isLegacy: true };
      if (!dependency) {
        return name === owner.name
          ? { module: moduleIn(sources, owner, subpath, refuse) }
          : undeclared(owner, name, refuse);
      }
      const { switchedOff } = dependency;
      if (switchedOff) refuse('M057_RESOLVE_E004', `\`${name}\` ${switchedOff.reason}`, switchedOff.hint);
      if (range) checkRange(name, range, dependency, refuse);
      return { dependency, module: dependency.package && moduleIn(sources, dependency.package, subpath, refuse) };
    }
  }
}

type Refuse = (code: Problem['code'], message: string, hint: string) => never;

/** Some file systems overlook capitals, or how an accent is stored, so such an import may have worked elsewhere. */
function missingFileHint(sources: Sources, path: AbsolutePath): string {
  const folded = (file: string): string => basename(file, '.mochi').normalize().toLowerCase();
  const twin = sources.filesIn(absolutePath(dirname(path))).find((file) => folded(file) === folded(path));
  return twin
    ? `\`${basename(twin)}\` differs only in its capitals, or in how its accents are stored: rename it, or copy its name`
    : 'a path names a `.mochi` file, or a folder of them, from the folder of the importing file';
}

function escapes(sources: Sources, { owner, outlines }: ModuleFiles): boolean {
  const folder = sources.realPath(owner.directory);
  return outlines.some(({ file }) => !isWithin(folder, sources.realPath(file.path)));
}

/** A package's entry, or the module at a path from the entry's folder, else from the package's. */
function moduleIn(sources: Sources, owner: SourcePackage, subpath: string | undefined, refuse: Refuse): ModuleFiles {
  const folders = [dirname(owner.entry), owner.directory];
  for (const path of subpath ? folders.map((folder) => absolutePath(folder, subpath)) : [owner.entry]) {
    const module = moduleAt(sources, owner, path);
    if (module && !(owner.isConfined && escapes(sources, module))) return module;
  }
  if (subpath) {
    const hint = `a path after the name starts from the folder of \`${portableRelative(owner.directory, owner.entry)}\``;
    refuse('M057_LINK_E002', `\`${packageLabel(owner)}\` has no module \`${subpath}\``, hint);
  }
  return refuse(
    'M057_LINK_E002',
    `\`${packageLabel(owner)}\` has no entry file \`${portableRelative(owner.directory, owner.entry)}\``,
    'the package must hold that file, or name another as the `entrypoint` of a target',
  );
}

function undeclared(owner: SourcePackage, name: PackageName, refuse: Refuse): never {
  if (!owner.name) {
    const message = `cannot import the package \`${name}\` without a \`mochi.toml\``;
    return refuse('M057_RESOLVE_E002', message, `run \`mochi pkg init\`, then \`mochi pkg add ${name}\``);
  }
  const hint = owner.isConfined
    ? 'a package may import only what it declares: try another version, or tell its authors'
    : `run \`mochi pkg add ${name}\``;
  return refuse('M057_RESOLVE_E004', `\`${name}\` is not a dependency of \`${owner.name}\``, hint);
}

function checkRange(name: PackageName, range: Range, declared: DeclaredDependency, refuse: Refuse): void {
  const asked = `the import asks for \`${name}@${range.text}\``;
  if (!rangesOverlap(range, declared.range)) {
    const hint = 'make the two agree, or leave the version out of the import';
    refuse('M057_RESOLVE_E003', `${asked}, but the manifest asks for \`${declared.range.text}\``, hint);
  }
  if (declared.version && !withinBounds(range, declared.version)) {
    const hint = `run \`mochi pkg add ${shellWord(`${name}@${range.text}`)}\`, or leave the version out of the import`;
    refuse('M057_RESOLVE_E003', `${asked}, but ${declared.version.text} is locked`, hint);
  }
}
