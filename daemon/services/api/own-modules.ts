import { ProblemError } from '../../../protocol/problem';
import { modulesHolding } from '../../core/linker/find-module';
import type { ModuleFiles } from '../../core/linker/module';
import type { SourcePackage, Sources } from '../../core/linker/sources';
import { portableRelative } from '../../core/model/path';
import type { SourceFiles } from '../programs';

/** Modules that hold every Mochi file of a local package, tests too. A file that does not parse is an error. */
export function allModulesOf(disk: SourceFiles, sources: Sources, owner: SourcePackage): ModuleFiles[] {
  const outlines = disk.filesUnder(owner.directory).flatMap((path) => {
    try {
      return sources.outline(path) ?? [];
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const message = `\`${portableRelative(owner.directory, path)}\` cannot be read: ${error.message}`;
      throw new ProblemError({ ...error.problem, message });
    }
  });
  return modulesHolding(sources, owner, outlines);
}
