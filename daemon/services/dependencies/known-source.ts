import { gitUrlOf, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { TomlEntries } from '../../core/manifest/toml-text';
import { type PackageName, scopeOf } from '../../core/model/name';
import { absolutePath, portableRelative } from '../../core/model/path';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Project } from '../../project/project';

/** The keys with which a new entry for `name` in `member` means the package that the project knows by that name. */
export function knownSourceOf(project: Project, member: LocalPackage, name: PackageName): TomlEntries {
  const { workspace, catalog, stored } = project;
  const { path, git, branch, tag, rev, registry } = inheritedKeysOf(workspace, member, name);
  if (path ?? git ?? registry) return { path, git, branch, tag, rev, registry };
  if (workspace.settings.overrides.some((override) => override.name === name)) return {};
  const locked = stored?.sides.flatMap(({ packages }) => packages).find((candidate) => candidate.name === name);
  const keys = locked ? keysOfLocked(workspace, member, locked) : {};
  return keys.registry && catalog.scopes.has(scopeOf(name) ?? '') ? {} : keys;
}

/** What `workspace = true` stands for in `member`, less the range. */
export function inheritedKeysOf({ root, rootManifest }: Workspace, member: LocalPackage, name: string): TomlEntries {
  const shared = rootManifest.valueAt(['workspace', 'dependencies', name]);
  if (typeof shared !== 'object') return {};
  const { version: _, path, ...keys } = shared as TomlEntries;
  return typeof path === 'string'
    ? { path: portableRelative(member.directory, absolutePath(root, path)), ...keys }
    : keys;
}

function keysOfLocked({ root }: Workspace, member: LocalPackage, locked: LockedPackage): TomlEntries {
  if (locked.source === 'path')
    return { path: portableRelative(member.directory, absolutePath(root, locked.path ?? '.')) };
  const git = gitUrlOf(locked);
  const [kind, ref] = locked.gitRef?.split(':') ?? [];
  if (git !== undefined) return kind ? { git, [kind]: ref } : { git };
  const registry = registryOf(locked);
  return registry === undefined || registry === 'default' ? {} : { registry };
}
