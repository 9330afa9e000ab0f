import type { Problem } from '../../../protocol/problem';
import { keptImports, type ModuleFiles } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import type { SourcePackage, Sources } from '../../core/linker/sources';
import { placeOf } from '../../core/model/source-file';

/** What the entry file reaches is what importers get, and they have no dev-dependencies. */
export function devImportProblems(sources: Sources, owner: SourcePackage, entry: readonly ModuleFiles[]): Problem[] {
  const shipped = loadGraph(sources, entry, () => false).modules.filter((module) => module.owner === owner);
  return shipped.flatMap((module) =>
    module.outlines.flatMap((outline) =>
      keptImports(module, outline).flatMap(({ specifier, textSpan }): Problem[] => {
        if (specifier.kind !== 'package' || !owner.dependency(specifier.name)?.isDevOnly) return [];
        const message = `\`${specifier.name}\` is only a dev-dependency of \`${owner.name}\`, but is used outside tests`;
        const hint = 'move it to `[dependencies]`';
        return [{ code: 'M057_RESOLVE_E004', message, hint, ...placeOf(outline.file, textSpan) }];
      }),
    ),
  );
}
