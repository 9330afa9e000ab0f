import { isSameFolder } from '../../../protocol/daemon/address';
import { shellWord } from '../../../protocol/shell-word';
import { type Manifest, type PackageSection, workspaceFileName } from '../../core/manifest/manifest';
import type { PackageName } from '../../core/model/name';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import { indexOfPattern, listedFolders } from './discover';
import { type ManifestReader, miscasedManifestHint } from './manifest-reader';
import { isGlob } from './member-patterns';

/** A package as its own manifest has it, before anything is inherited. */
export interface PackageFolder {
  readonly directory: AbsolutePath;
  readonly manifest: Manifest;
  readonly section: PackageSection;
}

/** A root manifest and its members: all that a package can inherit from. */
export interface RootAndMembers {
  readonly root: AbsolutePath;
  readonly manifest: Manifest;
  readonly members: ReadonlyMap<PackageName, PackageFolder>;
}

export function readRootAndMembers(reader: ManifestReader, root: AbsolutePath, manifest: Manifest): RootAndMembers {
  const members = new Map<PackageName, PackageFolder>();
  if (manifest.package) members.set(manifest.package.name, { directory: root, manifest, section: manifest.package });

  for (const [directory, pattern] of listedFolders(reader, root, manifest)) {
    const member = readMember(reader, { root, manifest, members }, directory, pattern);
    if (!member) continue;
    const { name } = member.section;
    const twin = members.get(name);
    if (!twin) members.set(name, member);
    else if (!isSameFolder(twin.directory, directory)) {
      const [first, second] = [twin.directory, directory].map((folder) => portableRelative(root, folder));
      reader.fail({
        code: 'M057_WORKSPACE_E001',
        message: `the members in \`${first}\` and \`${second}\` are both named \`${name}\``,
        hint: 'rename one, or list its folder in `[workspace] exclude`',
        ...member.manifest.placeOf(['package', 'name']),
        related: [{ message: 'the other is here', ...twin.manifest.placeOf(['package', 'name']) }],
      });
    }
  }
  return { root, manifest, members };
}

function readMember(
  reader: ManifestReader,
  family: RootAndMembers,
  directory: AbsolutePath,
  pattern: string,
): PackageFolder | undefined {
  const isRoot = directory === family.root;
  const parsed = (isRoot ? undefined : reader.tryParse(directory, workspaceFileName)) ?? reader.tryParse(directory);
  if (!parsed) {
    // A branch switch leaves folders behind that hold only ignored files, so a glob may match what is no package.
    if (isGlob(pattern)) return undefined;
    return reader.fail({
      code: 'M057_WORKSPACE_E006',
      message: `the member \`${pattern}\` has no \`mochi.toml\``,
      hint: miscasedManifestHint(directory) ?? `create it, or run \`mochi pkg workspace remove ${shellWord(pattern)}\``,
      ...family.manifest.placeOf(['workspace', 'members', indexOfPattern(family.manifest, 'members', pattern)]),
    });
  }
  const manifest = reader.addToProject(parsed);
  if (!manifest || (manifest.workspace && !isRoot && isSameFolder(directory, family.root))) return undefined;
  if (manifest.workspace && manifest !== family.manifest) {
    return reader.fail({
      code: 'M057_WORKSPACE_E005',
      message: `the member \`${portableRelative(family.root, directory)}\` is itself a workspace root`,
      hint: "move its `[workspace]` settings to the outer root, or list it in the outer root's `exclude`",
      ...manifest.placeOfKey(['workspace']),
    });
  }
  if (manifest !== family.manifest && manifest.valueAt(['registry']) !== undefined) {
    const hint = "move it to the workspace's root manifest";
    reader.warnings.push({ message: "a member's `[registry]` is ignored", hint, ...manifest.placeOfKey(['registry']) });
  }
  return manifest.package && { directory, manifest, section: manifest.package };
}
