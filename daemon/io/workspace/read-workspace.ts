import { isSameFolder } from '../../../protocol/daemon/address';
import { type Environment, userHome } from '../../../protocol/environment';
import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import type { WorkspaceSection } from '../../core/manifest/manifest';
import { at, compareText } from '../../core/model/collections';
import type { Dependency } from '../../core/model/dependency';
import { type AbsolutePath, absolutePath, innermost } from '../../core/model/path';
import { findMemberCycle } from './cycles';
import { checkIsFolder, findRoot, noManifest } from './discover';
import { type FinishDependency, memberPackage, outsidePackage } from './inherit';
import { ManifestReader } from './manifest-reader';
import { type PackageFolder, type RootAndMembers, readRootAndMembers } from './members';
import { packageAtPath } from './path-packages';
import type { Declaration, LocalPackage, Overlay, Workspace } from './workspace';

/** Reads the project that holds `cwd`, and throws the first thing that is wrong with it. */
export function readWorkspace(task: Task, cwd: AbsolutePath, env: Environment, overlay?: Overlay): Workspace {
  const { workspace, problems, warnings } = inspectWorkspace(cwd, env, overlay);
  for (const warning of warnings) warn(task, warning);
  if (!workspace || problems.length > 0) throw new ProblemError(at(problems, 0));
  return workspace;
}

export interface Inspection {
  /** What could be read. Absent where the root manifest is not even text. */
  readonly workspace?: Workspace;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
}

/** Reads on past every fault. It throws only where there is no project at all. */
export function inspectWorkspace(cwd: AbsolutePath, env: Environment, overlay?: Overlay): Inspection {
  checkIsFolder(cwd);
  const reader = manifestReaderFor(cwd, env, overlay);
  const root = findRoot(reader, cwd);
  if (!root) throw noManifest(reader, cwd);
  const manifest = reader.addToProject(root.parsed);
  const workspace = manifest && assemble(reader, readRootAndMembers(reader, root.directory, manifest), cwd);
  return { workspace, problems: reader.problems, warnings: reader.warnings };
}

/** A search from `cwd` stops at the user's home. */
export function manifestReaderFor(cwd: AbsolutePath, env: Environment, overlay?: Overlay): ManifestReader {
  return new ManifestReader(absolutePath(cwd, userHome(env)), overlay);
}

const noSettings: WorkspaceSection = {
  members: [],
  exclude: [],
  dependencies: [],
  overrides: [],
  allowMultiVersion: [],
  minReleaseAgeExclude: [],
  ignoredAdvisories: new Map(),
};

function assemble(reader: ManifestReader, family: RootAndMembers, cwd: AbsolutePath): Workspace {
  const { root, manifest: rootManifest } = family;
  const settings = rootManifest.workspace ?? noSettings;
  const host = new Map<string, PackageFolder>();
  const overridden = new Set(settings.overrides.map(({ name }) => name));

  const follow = (from: AbsolutePath, dependency: Dependency, declaration: Declaration): Dependency | undefined => {
    const { name, origin } = dependency;
    if (origin.kind === 'path') {
      const found = packageAtPath(reader, dependency, absolutePath(from, origin.path), declaration);
      if (!found) return undefined;
      const known = family.members.get(name) ?? host.get(name);
      if (!known) host.set(name, found);
      else if (!isSameFolder(known.directory, found.directory))
        return reader.fail(twoFolders(known, found, declaration));
    }
    return family.members.has(name) ? { ...dependency, origin: { kind: 'workspace' } } : dependency;
  };
  const settleFrom =
    ({ directory }: PackageFolder): FinishDependency =>
    (dependency, declaration) =>
      overridden.has(dependency.name) && !family.members.has(dependency.name)
        ? dependency
        : follow(directory, dependency, declaration);

  for (const override of settings.overrides) {
    follow(root, override, { manifest: rootManifest, path: ['workspace', 'overrides', override.name] });
  }
  const members = byName(
    [...family.members.values()].map((one) => memberPackage(reader, one, family, settleFrom(one))),
  );
  const pathPackages: LocalPackage[] = [];
  // A map's iterator also visits what is added on the way, which makes this the transitive closure.
  for (const folder of host.values()) pathPackages.push(outsidePackage(reader, folder, settleFrom(folder)));

  const cycle = findMemberCycle(members);
  if (cycle) reader.fail(cycle);
  warnOfUnlistedRootPackage(reader, family);
  const current = innermost(members, cwd);
  return { root, rootManifest, settings, members, pathPackages: byName(pathPackages), current };
}

function byName(packages: LocalPackage[]): LocalPackage[] {
  return packages.sort((a, b) => compareText(a.name, b.name));
}

function twoFolders(known: PackageFolder, found: PackageFolder, { manifest, path }: Declaration): Problem {
  return {
    code: 'M057_WORKSPACE_E001',
    message: `\`${known.section.name}\` is both in \`${known.directory}\` and in \`${found.directory}\``,
    hint: 'point every dependency on it to one of the two',
    ...manifest.placeOf([...path, 'path']),
  };
}

function warnOfUnlistedRootPackage(reader: ManifestReader, { root, manifest, members }: RootAndMembers): void {
  const beside = reader.tryParse(root)?.manifest;
  if (!beside || beside === manifest || [...members.values()].some(({ directory }) => directory === root)) return;
  reader.warnings.push({
    message: 'this `mochi.toml` is ignored, since `mochi.workspace.toml` beside it does not list it',
    hint: 'add `"."` to `members`',
    ...beside.placeOfKey(['package']),
  });
}
