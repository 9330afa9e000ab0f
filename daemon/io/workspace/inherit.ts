import { didYouMean } from '../../../protocol/nearest';
import { valueIn } from '../../core/manifest/field';
import { withInheritedValues } from '../../core/manifest/inherit-package';
import { dependencyKeyPath, type Manifest } from '../../core/manifest/manifest';
import { normalPath } from '../../core/manifest/read-values';
import { sortedUnique } from '../../core/model/collections';
import { type Dependency, importNameOf } from '../../core/model/dependency';
import { absolutePath, portableRelative } from '../../core/model/path';
import { statIfPresent } from '../platform/files';
import { findRoot } from './discover';
import type { ManifestReader } from './manifest-reader';
import { type PackageFolder, type RootAndMembers, readRootAndMembers } from './members';
import type { Declaration, LocalPackage } from './workspace';

/** Has the last word on a dependency once it has inherited. Nothing leaves it out. */
export type FinishDependency = (dependency: Dependency, declaration: Declaration) => Dependency | undefined;

/** A member, with what it inherits from its family. */
export function memberPackage(
  reader: ManifestReader,
  folder: PackageFolder,
  family: RootAndMembers,
  settle: FinishDependency,
): LocalPackage {
  return localPackage(reader, folder, family, folder.section.release.dependencies, settle);
}

/** A package that is only depended on. It inherits from its own workspace, and its dev-dependencies do not count. */
export function outsidePackage(reader: ManifestReader, folder: PackageFolder, settle: FinishDependency): LocalPackage {
  const needed = folder.section.release.dependencies.filter(({ kind }) => kind !== 'dev');
  const inherits = folder.section.inheritedKeys.length > 0 || needed.some(({ origin }) => origin.kind === 'workspace');
  const root = inherits ? findRoot(reader, folder.directory) : undefined;
  const manifest = root && reader.addToProject(root.parsed);
  const family = manifest && readRootAndMembers(reader, root.directory, manifest);
  return { ...localPackage(reader, folder, family, needed, settle), inheritsFrom: manifest };
}

function localPackage(
  reader: ManifestReader,
  folder: PackageFolder,
  family: RootAndMembers | undefined,
  written: readonly Dependency[],
  settle: FinishDependency,
): LocalPackage {
  const { directory } = folder;
  const manifest = family ? withInheritedValues(folder.manifest, family.manifest) : folder.manifest;
  const section = manifest.package ?? folder.section;
  checkInheritedKeys(reader, folder, family?.manifest);
  checkOverrideFiles(reader, folder);
  const declarations = new Map<Dependency, Declaration>();
  for (const own of written) {
    const inherited = inherit(reader, own, folder, family);
    const settled = inherited && settle(...inherited);
    if (settled) declarations.set(settled, inherited[1]);
  }
  const shared = family?.manifest.workspace?.defaultTargets;
  return {
    name: section.name,
    directory,
    manifest,
    release: { ...section.release, dependencies: [...declarations.keys()] },
    askedTargets: section.defaultTargets ?? section.release.targets ?? shared ?? [],
    declarations,
  };
}

/** Every `path` that comes out is relative to the package's own folder. */
function inherit(
  reader: ManifestReader,
  own: Dependency,
  { directory, manifest }: PackageFolder,
  family: RootAndMembers | undefined,
): [Dependency, Declaration] | undefined {
  const path = dependencyKeyPath(own);
  if (own.origin.kind !== 'workspace') return [own, { manifest, path }];
  const offered = family?.manifest.workspace?.dependencies ?? [];
  const shared = offered.find((entry) => importNameOf(entry) === own.name);
  const sibling = family?.members.get(shared?.name ?? own.name);
  const pathTo = (...segments: [string, ...string[]]): Dependency['origin'] => ({
    kind: 'path',
    path: portableRelative(directory, absolutePath(...segments)),
  });

  if (family && shared) {
    const setsDefaults = valueIn(manifest.valueAt(path), ['default-features']) !== undefined;
    const siblingOrigin = sibling ? pathTo(sibling.directory) : shared.origin;
    const merged: Dependency = {
      ...shared,
      ...own,
      name: shared.name,
      range: shared.range,
      origin: shared.origin.kind === 'path' ? pathTo(family.root, shared.origin.path) : siblingOrigin,
      features: sortedUnique([...shared.features, ...own.features]),
      optional: own.optional || shared.optional,
      defaultFeatures: setsDefaults ? own.defaultFeatures : shared.defaultFeatures,
    };
    return [merged, { manifest: family.manifest, path: ['workspace', 'dependencies', own.name] }];
  }
  if (sibling)
    return [
      { ...own, origin: pathTo(sibling.directory) },
      { manifest, path },
    ];

  const known = [...offered.map(importNameOf), ...(family?.members.keys() ?? [])];
  return reader.fail({
    code: 'M057_MANIFEST_E009',
    ...(family?.manifest.workspace
      ? {
          message: `\`${own.name}\` is neither a member nor in \`[workspace.dependencies]\``,
          hint: didYouMean(
            own.name,
            known,
            `add it to \`[workspace.dependencies]\` in \`${family.manifest.file.path}\``,
          ),
        }
      : {
          message: `\`${own.name}\` is inherited from a workspace, but this package is a member of none`,
          hint: "give it a version range, or list this folder in a workspace's `members`",
        }),
    ...manifest.placeOf([...path, 'workspace']),
  });
}

function checkInheritedKeys(reader: ManifestReader, { manifest, section }: PackageFolder, root?: Manifest): void {
  for (const key of section.inheritedKeys) {
    if (root?.valueAt(['workspace', 'package', key]) !== undefined) continue;
    reader.fail({
      code: 'M057_MANIFEST_E009',
      ...(root?.workspace
        ? {
            message: `\`${key}\` is inherited, but \`[workspace.package]\` does not have it`,
            hint: `add it to \`[workspace.package]\` in \`${root.file.path}\``,
          }
        : {
            message: `\`${key}\` is inherited from a workspace, but this package is a member of none`,
            hint: "write its value here, or list this folder in a workspace's `members`",
          }),
      ...manifest.placeOf(['package', key, 'workspace']),
    });
  }
}

function checkOverrideFiles(reader: ManifestReader, { directory, manifest, section }: PackageFolder): void {
  for (const [target, { fileOverrides }] of section.targetSettings) {
    for (const [original, replacement] of fileOverrides) {
      if (statIfPresent(absolutePath(directory, replacement))?.isFile()) continue;
      const table = ['targets', target, 'overrides'];
      const written = Object.keys(manifest.valueAt(table) ?? {}).find((key) => normalPath(key) === original);
      reader.fail({
        code: 'M057_MANIFEST_E011',
        message: `the override file \`${replacement}\` does not exist`,
        hint: 'create it, or correct the path, which is relative to the manifest',
        ...manifest.placeOf([...table, written ?? original]),
      });
    }
  }
}
