// The linker turns a graph of Mochi modules into one file. It reads through `Sources` and never touches a disk.

import type { Capability } from '../model/capability';
import type { PackageName } from '../model/name';
import type { AbsolutePath } from '../model/path';
import type { Range } from '../model/range';
import type { SourceFile } from '../model/source-file';
import type { Version } from '../model/version';
import type { Outline } from './syntax/outline';

export interface Sources {
  file(path: AbsolutePath): SourceFile | undefined;
  /** Nothing where the path is no file. Throws the file's syntax error. */
  outline(path: AbsolutePath): Outline | undefined;
  /** The `.mochi` files directly in a folder, sorted. Empty where the path is no folder. */
  filesIn(path: AbsolutePath): readonly AbsolutePath[];
  /** With links followed, so that a file is one module by however many paths it is reached. */
  realPath(path: AbsolutePath): AbsolutePath;
}

/** A package as it is for one target and one set of features. */
export interface SourcePackage {
  /** Absent for files that have no manifest. */
  readonly name?: PackageName;
  readonly version?: Version;
  readonly directory: AbsolutePath;
  /** The file that importing the package loads. */
  readonly entry: AbsolutePath;
  /** Files that stand in for others. */
  readonly overrides: ReadonlyMap<AbsolutePath, AbsolutePath>;
  readonly supportsTarget?: boolean;
  /** Those that its manifest has as required or optional. */
  readonly capabilities?: readonly Capability[];
  /** A package that was fetched may not import a file outside its folder. */
  readonly isConfined: boolean;
  /** What this package means by a name. Nothing if it does not declare it. */
  dependency(name: PackageName): DeclaredDependency | undefined;
}

export interface DeclaredDependency {
  readonly range: Range;
  readonly isDevOnly: boolean;
  /** The locked one, where there is a lock. */
  readonly version?: Version;
  /** Absent where its files are not at hand. Only checking can do without them. */
  readonly package?: SourcePackage;
  /** Why it is declared and yet cannot be imported, as the rest of a sentence. */
  readonly switchedOff?: { readonly reason: string; readonly hint: string };
}

export function packageLabel({ name, version }: SourcePackage): string {
  return name && version ? `${name}@${version.text}` : (name ?? 'the program');
}
