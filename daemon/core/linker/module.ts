import type { AbsolutePath } from '../model/path';
import type { ImportSite } from './imports';
import type { SourcePackage } from './sources';
import type { Mention } from './syntax/mentions';
import type { Outline } from './syntax/outline';

/** The files of a module: one, or several of a folder, which share their top-level names. */
export interface ModuleFiles {
  /** The folder, or the file that was asked for. */
  readonly path: AbsolutePath;
  readonly owner: SourcePackage;
  readonly outlines: readonly Outline[];
}

export interface Module extends ModuleFiles {
  /** The files whose tests count. */
  readonly tested: ReadonlySet<Outline>;
  /** An import of a file of the module itself leads to the module itself. */
  readonly imports: Map<ImportSite, Module>;
}

/** The mentions that reach the linked file. */
export function* keptMentions({ tested }: Module, outline: Outline): Generator<Mention> {
  const keepsTests = tested.has(outline);
  for (const mention of outline.mentions) if (keepsTests || !mention.inTest) yield mention;
}

/** The imports of Mochi modules that the linked file needs. */
export function keptImports({ tested }: Module, outline: Outline): ImportSite[] {
  return outline.imports.filter(
    (source) => source.specifier.kind !== 'foreign' && (tested.has(outline) || !outline.testImports.has(source)),
  );
}
