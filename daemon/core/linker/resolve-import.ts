import { basename, dirname } from 'node:path';
import { type Problem, ProblemError } from '../../../protocol/problem';
import type { PackageName } from '../model/name';
import { type AbsolutePath, absolutePath, isWithin, portableRelative } from '../model/path';
import { type Range, rangesOverlap, withinBounds } from '../model/range';
import { placeOf, type SourceFile } from '../model/source-file';
import type { Import } from './imports';
import type { ModuleFiles } from './module';
import { type DeclaredDependency, packageLabel, type SourcePackage, type Sources } from './sources';
import type { Outline } from './syntax/outline';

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
      const { name, range } = specifier;
      const dependency = owner.dependency(name);
      if (!dependency) {
        if (name === owner.name) return { module: entryOf(sources, owner, refuse) };
        const local = range || name.startsWith('@') ? undefined : find(owner.directory, name);
        return local ? { module: local, isLegacy: true } : undeclared(owner, name, refuse);
      }
      const { switchedOff } = dependency;
      if (switchedOff) refuse('M057_RESOLVE_E004', `\`${name}\` ${switchedOff.reason}`, switchedOff.hint);
      if (range) checkRange(name, range, dependency, refuse);
      return { dependency, module: dependency.package && entryOf(sources, dependency.package, refuse) };
    }
  }
}

/** A file, a file with `.mochi` added, or a folder, with the package's overrides applied. */
export function moduleAt(sources: Sources, owner: SourcePackage, path: AbsolutePath): ModuleFiles | undefined {
  const read = (file: AbsolutePath): Outline | undefined => sources.outline(owner.overrides.get(file) ?? file);
  const withExtension = `${path}.mochi` as AbsolutePath;
  const single = (path.endsWith('.mochi') ? read(path) : undefined) ?? read(withExtension);
  if (single) return { path: single.file.path, owner, outlines: [single] };
  // An override joins a folder only in place of the file that it replaces.
  const standIns = new Set(owner.overrides.values());
  const outlines = sources.filesIn(path).flatMap((file) => (standIns.has(file) ? [] : (read(file) ?? [])));
  return outlines.length > 0 ? { path, owner, outlines } : undefined;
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

function entryOf(sources: Sources, owner: SourcePackage, refuse: Refuse): ModuleFiles {
  const module = moduleAt(sources, owner, owner.entry);
  if (module && !(owner.isConfined && escapes(sources, module))) return module;
  return refuse(
    'M057_LINK_E002',
    `\`${packageLabel(owner)}\` has no entry file \`${portableRelative(owner.directory, owner.entry)}\``,
    'the package must hold that file, or name another as the `entrypoint` of a target',
  );
}

function undeclared(owner: SourcePackage, name: PackageName, refuse: Refuse): never {
  if (!owner.name) {
    const message = `cannot import the package \`${name}\` without a \`mochi.toml\`; did you forget mochi init?`;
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
    const hint = `run \`mochi pkg add "${name}@${range.text}"\`, or leave the version out of the import`;
    refuse('M057_RESOLVE_E003', `${asked}, but ${declared.version.text} is locked`, hint);
  }
}
