import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { type CapabilityUse, scanCapabilities } from '../../core/linker/capability-scan';
import { isTestFile, moduleAt } from '../../core/linker/find-module';
import type { Module, ModuleFiles } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import { packageLabel, type SourcePackage } from '../../core/linker/sources';
import { keyText } from '../../core/manifest/field';
import type { Manifest } from '../../core/manifest/manifest';
import type { Capability } from '../../core/model/capability';
import { sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { placeOf } from '../../core/model/source-file';
import { targets } from '../../core/model/target';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { SourceFiles } from './source-files';
import { isolatedSources, onDiskOf, type PackageOnDisk } from './source-packages';

export interface CapabilityFindings {
  readonly used: readonly Capability[];
  /** One for each use that the manifest does not declare. */
  readonly problems: readonly Problem[];
  /** Where the scan cannot tell. */
  readonly warnings: readonly Warning[];
}

export function undeclaredCapabilities({ daemon }: Context, local: LocalPackage): readonly Problem[] {
  return capabilityFindings(new SourceFiles(daemon.links), onDiskOf(local), { isOwn: true }).problems;
}

/**
 * What the linked code of each dependency uses, and neither it declares nor the `manifests` of the project accept as an
 * exception.
 */
export function undeclaredByDependencies(
  modules: readonly Module[],
  project: SourcePackage,
  manifests: readonly Manifest[],
): Omit<CapabilityFindings, 'used'> {
  const problems: Problem[] = [];
  const warnings: Warning[] = [];
  for (const { owner, outlines } of modules) {
    const { name } = owner;
    if (!name || (owner.directory === project.directory && !owner.isConfined)) continue;
    const excepted = manifests.flatMap(({ capabilityExceptions }) => capabilityExceptions.get(name) ?? []);
    const allowed = [...(owner.capabilities ?? []), ...excepted];
    const uses = scanCapabilities(outlines).filter(({ capability }) => !capability || !allowed.includes(capability));
    const wanted = sortedUnique([...excepted, ...uses.flatMap(({ capability }) => capability ?? [])]);
    for (const use of uses) {
      const { capability, construct, file, span } = use;
      if (!capability) warnings.push(unscannable(use, name));
      else {
        const exception = `${keyText([name])} = [${wanted.map((word) => `"${word}"`).join(', ')}]`;
        const toAccept = `; if you trust that code, add \`${exception}\` under \`[capabilities.exceptions]\` in \`mochi.toml\``;
        problems.push({
          code: 'M057_CAP_E006',
          message: `\`${construct}\` needs \`${capability}\`, which \`${packageLabel(owner)}\` does not declare`,
          hint: owner.isConfined
            ? `tell its authors${manifests.length > 0 ? toAccept : ''}`
            : `add \`"${capability}"\` to \`required\` under \`[capabilities]\` in its \`mochi.toml\``,
          ...placeOf(file, span),
        });
      }
    }
  }
  return { problems, warnings };
}

function unscannable({ construct, file, span }: CapabilityUse, name: string): Warning {
  const message = `\`${construct}\` runs code that no scan can see, so \`${name}\` may use any capability`;
  return { message, ...placeOf(file, span) };
}

/** Scans what an importer could reach on any target, and every other file but the package's tests and examples. */
export function capabilityFindings(
  files: SourceFiles,
  onDisk: PackageOnDisk,
  { isOwn }: { isOwn: boolean },
): CapabilityFindings {
  const { directory, section } = onDisk;
  const unread = new Map<AbsolutePath, Warning>();
  const uses = new Map<AbsolutePath, CapabilityUse[]>();
  const scan = ({ outlines }: ModuleFiles): void => {
    const fresh = new Set(outlines.map(({ file }) => file.path).filter((path) => !uses.has(path)));
    for (const path of fresh) uses.set(path, []);
    for (const use of scanCapabilities(outlines)) if (fresh.has(use.file.path)) uses.get(use.file.path)?.push(use);
  };
  // The targets that have no settings of their own are all alike, so one stands for them.
  const plain = targets.find((target) => !section.targetSettings.has(target)) ?? 'vm3';
  const owners = [...section.targetSettings.keys(), plain].map((target) => isolatedSources(onDisk, target, !isOwn));
  const others = files
    .filesUnder(directory, [absolutePath(directory, 'tests'), absolutePath(directory, 'examples')])
    .filter((path) => !isTestFile(path));

  for (const owner of owners) {
    const starts = [owner.entry, ...(owner === owners.at(-1) ? others : [])];
    const roots = starts.flatMap((path) => {
      try {
        return moduleAt(files, owner, path) ?? [];
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        const { message, location, excerpt } = error.problem;
        unread.set(path, { message: `cannot scan this file for capabilities: ${message}`, location, excerpt });
        return [];
      }
    });
    for (const module of loadGraph(files, roots, () => false).modules) scan(module);
  }

  const found = sortedUnique(uses.keys()).flatMap((path) => uses.get(path) ?? []);
  const declared = [...section.release.capabilities, ...section.release.optionalCapabilities];
  const problems = found.flatMap(({ capability, construct, file, span }): Problem[] => {
    if (!capability || declared.includes(capability)) return [];
    const message = `\`${construct}\` needs \`${capability}\`, which \`${section.name}\` does not declare`;
    const hint = isOwn
      ? `add \`"${capability}"\` to \`required\` under \`[capabilities]\``
      : `read that code before you trust \`${section.name}@${section.release.version.text}\`, and tell its authors`;
    return [{ code: 'M057_CAP_E006', message, hint, ...placeOf(file, span) }];
  });
  const evaluations = found.filter(({ capability }) => !capability).map((use) => unscannable(use, section.name));
  return {
    used: sortedUnique(found.flatMap(({ capability }) => capability ?? [])),
    problems,
    warnings: [...(isOwn ? [] : unread.values()), ...evaluations],
  };
}
