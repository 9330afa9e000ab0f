// Which files make up a module.

import { basename, dirname, join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { compareText, getOrAdd, groupBy } from '../model/collections';
import { type AbsolutePath, absolutePath } from '../model/path';
import { builtinFunctions } from './builtins';
import { scanPackageName } from './imports';
import type { ModuleFiles } from './module';
import { namespaceOf } from './namespace';
import type { SourcePackage, Sources } from './sources';
import type { Outline } from './syntax/outline';

export function isTestFile(path: string): boolean {
  return path.endsWith('_test.mochi');
}

/**
 * What an import of a path loads: a file, a file with `.mochi` added, or a folder, with the package's overrides
 * applied. A package's entry file comes with the files that share its `package` line, and each of those with it.
 */
export function moduleAt(sources: Sources, owner: SourcePackage, path: AbsolutePath): ModuleFiles | undefined {
  const reader = readerOf(sources, owner);
  const named = [...(path.endsWith('.mochi') ? [path] : []), `${path}.mochi` as AbsolutePath];
  for (const file of named) {
    const outline = reader.outline(file);
    if (!outline) continue;
    const files = reader.packageOf(file, outline);
    const entry = files && dirname(file) === dirname(owner.entry) ? reader.outline(owner.entry) : undefined;
    if (files && entry && files.includes(entry) && files.includes(outline)) {
      return { path: entry.file.path, owner, outlines: files };
    }
    const shares = files?.includes(outline) && borrows(outline, files);
    return { path: outline.file.path, owner, outlines: files && shares ? files : [outline] };
  }
  const outlines = reader.filesIn(path).flatMap((file) => (isTestFile(file) ? [] : (reader.outline(file) ?? [])));
  return outlines.length > 0 ? { path, owner, outlines } : undefined;
}

/**
 * The module in which a file is run or tested, with that file last. Other files join it only if it uses their names,
 * so two programs can stand in one folder. They must share its `package` line, unless it is being tested without one.
 */
export function programAt(sources: Sources, owner: SourcePackage, outline: Outline, isTested: boolean): ModuleFiles {
  const { path } = outline.file;
  const reader = readerOf(sources, owner);
  const original = [...owner.overrides].find(([, standIn]) => standIn === path)?.[0] ?? path;
  const files = reader.packageOf(original, outline) ?? [];
  const shared = borrows(outline, files) ? files.filter((file) => file !== outline) : [];
  const programFolders = [dirname(owner.entry), ...['tests', 'examples'].map((name) => join(owner.directory, name))];
  const isInFolderModule = !outline.packageName && !programFolders.includes(dirname(original));
  const looksAround = isTested && (isTestFile(path) || isInFolderModule);
  const outlines = [...shared, ...(looksAround ? reader.suppliers(original, [...shared, outline]) : []), outline];
  return { path, owner, outlines };
}

/**
 * Modules that hold each of these files, to check them. The files of a package are one, with all its tests, where
 * running each would take the time of the whole package.
 */
export function modulesHolding(sources: Sources, owner: SourcePackage, outlines: readonly Outline[]): ModuleFiles[] {
  const reader = readerOf(sources, owner);
  const packages = groupBy(outlines, (outline) => reader.packageOf(outline.file.path, outline) ?? []);
  return [...packages].flatMap(([files, named]) => {
    const sharing = named.filter((outline) => borrows(outline, files));
    const together = new Set(sharing.length > 0 ? [...files, ...sharing] : []);
    const alone = named
      .filter((outline) => !together.has(outline))
      .map((outline) => programAt(sources, owner, outline, true));
    const first = sharing[0];
    return first ? [{ path: absolutePath(dirname(first.file.path)), owner, outlines: [...together] }, ...alone] : alone;
  });
}

/** Whether a file uses a name that only another of these declares. */
function borrows(outline: Outline, files: readonly Outline[]): boolean {
  if (files.every((file) => file === outline)) return false;
  const namespace = namespaceOf({ outlines: files });
  return [...freeNamesOf(outline)].some((name) => namespace.declares(name));
}

const freeNames = new WeakMap<Outline, ReadonlySet<string>>();

/** The top-level names that a file uses and does not declare. */
function freeNamesOf(outline: Outline): ReadonlySet<string> {
  const known = freeNames.get(outline);
  if (known) return known;
  const own = namespaceOf({ outlines: [outline] });
  const names = new Set<string>();
  for (const { name, role, meaning } of outline.mentions) {
    if (meaning === 'module' && role !== 'key' && !own.declares(name) && !outline.localTypes.has(name)) names.add(name);
  }
  freeNames.set(outline, names);
  return names;
}

const readers = new WeakMap<Sources, Map<SourcePackage, FolderReader>>();

function readerOf(sources: Sources, owner: SourcePackage): FolderReader {
  const byOwner = readers.get(sources) ?? new Map<SourcePackage, FolderReader>();
  readers.set(sources, byOwner);
  return getOrAdd(byOwner, owner, () => new FolderReader(sources, owner));
}

/** Works out once for each folder what all its files would ask. */
class FolderReader {
  readonly #packages = new Map<string, readonly Outline[]>();
  readonly #declarers = new Map<string, Map<string, Outline[]>>();

  constructor(
    private readonly sources: Sources,
    private readonly owner: SourcePackage,
  ) {}

  outline(file: AbsolutePath): Outline | undefined {
    return this.sources.outline(this.owner.overrides.get(file) ?? file);
  }

  /** An override joins a folder only in place of the file that it replaces. */
  filesIn(folder: AbsolutePath): AbsolutePath[] {
    const standIns = new Set(this.owner.overrides.values());
    return this.sources.filesIn(folder).filter((file) => !standIns.has(file));
  }

  /**
   * The files beside one that have its `package` line, less tests. One that imports another of them, or is imported by
   * one, is written as a module of its own and stays one.
   */
  packageOf(file: AbsolutePath, { packageName }: Outline): readonly Outline[] | undefined {
    if (!packageName) return undefined;
    const folder = absolutePath(dirname(file));
    return getOrAdd(this.#packages, `${packageName.text} ${folder}`, () => {
      const paths = new Set(
        this.filesIn(folder).filter((path) => !isTestFile(path) && this.#packageNameOf(path) === packageName.text),
      );
      const apart = new Set<AbsolutePath>();
      for (const path of paths) {
        for (const imported of this.#importedFiles(path, folder)) {
          if (paths.has(imported)) apart.add(imported === this.owner.entry ? path : imported);
        }
      }
      return [...paths].flatMap((path) => (apart.has(path) ? [] : (this.outline(path) ?? [])));
    });
  }

  /** The files beside one that declare what `present` lack, and what those lack in turn. */
  suppliers(file: AbsolutePath, present: readonly Outline[]): Outline[] {
    const declarers = this.#declarersIn(absolutePath(dirname(file)));
    const subject = `${basename(file, '_test.mochi')}.mochi`;
    const chosen = new Set(present);
    for (const outline of chosen) {
      for (const name of freeNamesOf(outline)) {
        const all = declarers.get(name) ?? [];
        if (all.some((declarer) => chosen.has(declarer))) continue;
        const tested = all.find(({ file }) => basename(file.path) === subject);
        // A neighbour's own `max` is no reason to join it, since the builtin may be meant.
        const supplier = tested ?? (builtinFunctions.has(name) ? undefined : all[0]);
        if (supplier) chosen.add(supplier);
      }
    }
    return [...chosen].slice(present.length).sort((a, b) => compareText(a.file.path, b.file.path));
  }

  #declarersIn(folder: AbsolutePath): Map<string, Outline[]> {
    return getOrAdd(this.#declarers, folder, () => {
      const declarers = new Map<string, Outline[]>();
      const files = this.filesIn(folder).toSorted((a, b) => Number(isTestFile(a)) - Number(isTestFile(b)));
      for (const outline of files.flatMap((path) => unlessUnreadable(() => this.outline(path)) ?? [])) {
        for (const { name } of outline.declarations) getOrAdd(declarers, name, () => []).push(outline);
      }
      return declarers;
    });
  }

  #packageNameOf(path: AbsolutePath): string | undefined {
    const file = unlessUnreadable(() => this.sources.file(this.owner.overrides.get(path) ?? path));
    return file && scanPackageName(file.text)?.text;
  }

  #importedFiles(path: AbsolutePath, folder: AbsolutePath): AbsolutePath[] {
    const { name, entry } = this.owner;
    return (this.outline(path)?.imports ?? []).flatMap(({ specifier }) => {
      if (specifier.kind === 'package') return specifier.name === name && !specifier.subpath ? [entry] : [];
      if (specifier.kind !== 'path') return [];
      return [absolutePath(folder, specifier.path.endsWith('.mochi') ? specifier.path : `${specifier.path}.mochi`)];
    });
  }
}

/** A broken file is reported by whoever needs it, and not by its neighbours. */
function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
