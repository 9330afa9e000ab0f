import type { AbsolutePath } from '../model/path';
import type { SourcePackage } from './sources';
import type { ImportSite, Mention, Outline } from './syntax/outline';

/** The files of a module: one, or those of a folder, which share their top-level names. */
export interface ModuleFiles {
  readonly path: AbsolutePath;
  readonly owner: SourcePackage;
  readonly outlines: readonly Outline[];
}

export interface Module extends ModuleFiles {
  readonly keepsTests: boolean;
  readonly imports: Map<ImportSite, Module>;
}

/** The mentions that reach the linked file. */
export function keptMentions({ keepsTests }: Module, { mentions }: Outline): readonly Mention[] {
  return keepsTests ? mentions : mentions.filter(({ inTest }) => !inTest);
}

export function exportsOf({ outlines }: Pick<ModuleFiles, 'outlines'>): Set<string> {
  return new Set(
    outlines.flatMap(({ declarations }) => declarations.filter(({ exported }) => exported).map(({ name }) => name)),
  );
}
