import { ProblemError } from '../../../protocol/problem';
import type { DeclaredDependency, SourcePackage } from '../../core/linker/sources';
import { type Edge, idOf, type Lock, type LockedPackage, type PackageId } from '../../core/lockfile/lock';
import { type SelectedPackage, type Selection, selectPackages } from '../../core/lockfile/select';
import { decodeSource } from '../../core/manifest/encoding';
import { manifestFileName, type PackageSection } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { at, getOrAdd } from '../../core/model/collections';
import { type Dependency, importNameOf } from '../../core/model/dependency';
import { type PackageName, splitSpecifier } from '../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { anyRange, withinBounds } from '../../core/model/range';
import { supportsTarget } from '../../core/model/release';
import type { Target } from '../../core/model/target';
import { isFile, readBytes } from '../../io/platform/files';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { needsFetching, packageFolder } from '../install';

/** A package's folder, and what its manifest says. */
export interface PackageOnDisk {
  readonly directory: AbsolutePath;
  readonly section: PackageSection;
}

interface SourceOptions {
  readonly lock: Lock | undefined;
  readonly selection: Selection;
  readonly target: Target;
  /** Finds a fetched package. By default it is read from where `fetch` installs it. */
  readonly open?: (locked: LockedPackage) => PackageOnDisk | undefined;
}

/**
 * A member as the linker sees it. Each import leads along an edge of the lock, so where a name has several versions,
 * every importer gets its own. Without a lock, members and path packages can still be followed.
 */
export function memberSources(workspace: Workspace, member: LocalPackage, options: SourceOptions): SourcePackage {
  return sourcesBelow(workspace, member, options).own;
}

/** A dependency, as the first member that needs it gets it. */
export function lockedSources(
  workspace: Workspace,
  locked: LockedPackage,
  options: SourceOptions,
): SourcePackage | undefined {
  for (const member of workspace.members) {
    const found = sourcesBelow(workspace, member, options).withId(idOf(locked));
    if (found) return found;
  }
  return undefined;
}

function sourcesBelow(
  workspace: Workspace,
  member: LocalPackage,
  { lock, selection, target, open: openFetched }: SourceOptions,
): { own: SourcePackage; withId(id: PackageId): SourcePackage | undefined } {
  const selected = lock ? selectPackages(lock, { ...selection, members: [member.name] }) : undefined;
  const locals = new Map([...workspace.members, ...workspace.pathPackages].map((local) => [local.name, local]));
  const overridden = new Set(workspace.settings.overrides.map(({ name }) => name));
  const known = new Map<PackageId, SourcePackage>();

  const describe = (onDisk: PackageOnDisk, isConfined: boolean): SourcePackage => {
    const id = idOf({ name: onDisk.section.name, version: onDisk.section.release.version });
    return getOrAdd(known, id, () => ({
      ...filesOf(onDisk, target),
      isConfined,
      dependency: (name) => dependencyOf(id, onDisk.section, name),
    }));
  };
  const open = ({ locked }: SelectedPackage): SourcePackage | undefined => {
    const local = needsFetching(locked) ? undefined : locals.get(locked.name);
    if (local) return describe(onDiskOf(local), false);
    const found = known.get(idOf(locked));
    if (found || !lock) return found;
    const onDisk = openFetched
      ? openFetched(locked)
      : readInstalled(packageFolder(workspace.root, lock, locked), locked);
    return onDisk && describe(onDisk, true);
  };
  const dependencyOf = (
    id: PackageId,
    section: PackageSection,
    imported: PackageName,
  ): DeclaredDependency | undefined => {
    const entries = section.release.dependencies.filter((dependency) => importNameOf(dependency) === imported);
    if (entries.length === 0) return undefined;
    const entry = entries.find(({ condition }) => condition === target) ?? at(entries, 0);
    const all = selected?.get(id)?.edges ?? [];
    const name = inheritedRename(entry, section, all) ?? entry.name;
    const named = all.filter((edge) => splitSpecifier(edge.id).name === name);
    // Under two names, a package may depend on two majors of another.
    const isInRange = (edge: Edge): boolean => {
      const version = selected?.get(edge.id)?.locked.version;
      return version !== undefined && withinBounds(entry.range, version);
    };
    const edges = named.some(isInRange) && entries.length === 1 ? named.filter(isInRange) : named;
    const edge = edges.find(({ kind }) => kind === 'normal') ?? edges[0];
    const child = edge && selected?.get(edge.id);
    const isDevOnly = entries.every(({ kind }) => kind === 'dev');
    // An override is the user's last word, also over a range that stands in a package's source.
    if (child && overridden.has(name)) return { range: anyRange, isDevOnly, package: open(child) };
    if (child) {
      const range = entries.length === 1 || entry.condition === target ? entry.range : anyRange;
      return { range, isDevOnly, version: child.locked.version, package: open(child) };
    }
    if (selected) return { range: entry.range, isDevOnly, switchedOff: whyOff(entry, section, target, member) };
    const local = locals.get(name);
    return { range: entry.range, isDevOnly, package: local && describe(onDiskOf(local), false) };
  };
  const withId = (id: PackageId): SourcePackage | undefined => {
    const found = selected?.get(id);
    return found && open(found);
  };
  return { own: describe(onDiskOf(member), false), withId };
}

/**
 * A git package is installed without its workspace, which may have renamed a dependency that it inherits. Where one such
 * entry and one edge of the lock are left over, they belong together.
 */
function inheritedRename(
  entry: Dependency,
  { release }: PackageSection,
  edges: readonly Edge[],
): PackageName | undefined {
  if (entry.origin.kind !== 'workspace' || entry.kind === 'dev') return undefined;
  const locked = new Set(edges.map(({ id }) => splitSpecifier(id).name as PackageName));
  const inherited = release.dependencies.filter(({ origin, kind }) => origin.kind === 'workspace' && kind !== 'dev');
  const unmatched = inherited.filter(({ name }) => !locked.has(name));
  for (const { name } of release.dependencies) locked.delete(name);
  return unmatched.length === 1 && unmatched[0] === entry && locked.size === 1 ? [...locked][0] : undefined;
}

/** A package on its own: imports of its files are followed, and those of its dependencies are not. */
export function isolatedSources(onDisk: PackageOnDisk, target: Target, isConfined: boolean): SourcePackage {
  const { dependencies } = onDisk.section.release;
  const dependency = (name: PackageName): DeclaredDependency | undefined =>
    dependencies.some((declared) => importNameOf(declared) === name)
      ? { range: anyRange, isDevOnly: false }
      : undefined;
  return { ...filesOf(onDisk, target), isConfined, dependency };
}

export function onDiskOf({ directory, manifest, release }: LocalPackage): PackageOnDisk {
  if (!manifest.package) throw new Error(`the manifest in ${directory} has no package`);
  return { directory, section: { ...manifest.package, release } };
}

/** Nothing if the folder does not hold that package at that version. */
export function readInstalled(directory: AbsolutePath, locked: LockedPackage): PackageOnDisk | undefined {
  const path = absolutePath(directory, manifestFileName);
  const bytes = readBytes(path);
  const { manifest, problems = [] } = bytes ? parseManifest(decodeSource(path, bytes)) : {};
  const section = manifest?.package;
  if (!section && problems.length > 0) throw new ProblemError(at(problems, 0));
  // A git package may take its version from its repository's workspace, so there the lock has to say.
  if (!section || (locked.digests && section.release.version.text !== locked.version.text)) return undefined;
  return { directory, section: { ...section, release: { ...section.release, version: locked.version } } };
}

/** For a folder that `PackageSources` has lent, and so has checked. */
export function readLent(folder: string, locked: LockedPackage): PackageOnDisk {
  const onDisk = readInstalled(absolutePath(folder), locked);
  if (!onDisk) throw new Error(`the store lent ${idOf(locked)} without its manifest`);
  return onDisk;
}

export const defaultEntry = 'src/main.mochi';

function filesOf(
  { directory, section }: PackageOnDisk,
  target: Target,
): Omit<SourcePackage, 'isConfined' | 'dependency'> {
  const inside = (path: string): AbsolutePath => absolutePath(directory, path);
  const settings = section.targetSettings.get(target);
  // A package that names its entry only for other targets still has to run on the compiler's own machine.
  const borrowed = [...section.targetSettings.values()].find(({ entrypoint }) => entrypoint)?.entrypoint;
  const entry = settings?.entrypoint ?? (borrowed && !isFile(inside(defaultEntry)) ? borrowed : defaultEntry);
  const overrides = [...(settings?.fileOverrides ?? [])].map(([from, to]) => [inside(from), inside(to)] as const);
  const { name, release } = section;
  return {
    name,
    version: release.version,
    directory,
    entry: inside(entry),
    overrides: new Map(overrides),
    supportsTarget: supportsTarget(release, target),
    capabilities: [...release.capabilities, ...release.optionalCapabilities],
  };
}

function whyOff(
  dependency: Dependency,
  owner: PackageSection,
  target: Target,
  member: LocalPackage,
): DeclaredDependency['switchedOff'] {
  const { kind, optional } = dependency;
  const name = importNameOf(dependency);
  if (kind === 'dev' && owner.name !== member.name) {
    return { reason: `is only a dev-dependency of \`${owner.name}\``, hint: 'it must move to `[dependencies]` there' };
  }
  if (!optional) {
    return {
      reason: `is not a dependency of \`${owner.name}\` for \`${target}\` on this platform`,
      hint: 'declare it for this target too, or replace the importing file under `[targets.<target>.overrides]`',
    };
  }
  const feature = [...owner.release.features].find(([, entries]) => entries.includes(name))?.[0] ?? name;
  return {
    reason: `is an optional dependency of \`${owner.name}\`, and no feature switches it on`,
    hint:
      owner.name === member.name
        ? `add \`--features ${feature}\``
        : `add \`features = ["${feature}"]\` to the dependency on \`${owner.name}\``,
  };
}
