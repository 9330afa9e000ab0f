import { gitRefText, type Lock, type LockedPackage, type ResolutionMode } from '../../core/lockfile/lock';
import { sortedUnique } from '../../core/model/collections';
import type { PackageName } from '../../core/model/name';
import { portableRelative } from '../../core/model/path';
import { caretClass, type Version } from '../../core/model/version';
import { pinsOf, preferenceOf } from '../../core/resolver/pins';
import type { LocalRelease, Request, Update } from '../../core/resolver/request';
import type { GitPackage } from '../../io/workspace/git-packages';
import type { LocalPackage } from '../../io/workspace/workspace';
import { manifestFilesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import type { Project } from '../project';
import { chooseCompiler } from './compiler-choice';
import { pinnedGitPackages } from './git-pins';
import { manifestHashOf } from './manifest-hash';
import { checkImpliedRegistries } from './refuse-source-changes';
import { digestOfFiles } from './resolution-cache';

export interface SolveOptions {
  /** These lose their pins and are decided first. */
  readonly updates?: readonly Update[];
  /** These keep their pins where those fit, and else take the lowest release that does. */
  readonly lowestIfMoved?: readonly PackageName[];
  /** Every pin is dropped, and so is the lock's compiler. */
  readonly refresh?: boolean;
  /** Git packages stay at their locked commits even then, so that no remote is asked. */
  readonly keepsCommits?: boolean;
  /** By default, these two stay as the lock has them. `null` lifts the date. */
  readonly resolution?: ResolutionMode;
  readonly excludeNewer?: string | null;
  /** Versions to prefer for packages that the lock does not hold. */
  readonly preferred?: readonly LockedPackage[];
  /** Dependencies that are being added, which no fix may take away again. */
  readonly beingAdded?: Request['beingAdded'];
  /** In place of the usual choice. */
  readonly compiler?: Version;
}

/** One project with one set of options, ready to be solved. */
export interface ResolveInput {
  readonly project: Project;
  readonly options: SolveOptions;
  /** All that the answer depends on, but for the index files. */
  readonly cacheKey: unknown;
  readonly header: Omit<Lock, 'packages' | 'capabilitiesSeen'>;
  request(): Request;
}

export async function resolveInputFor(
  context: Context,
  project: Project,
  options: SolveOptions = {},
): Promise<ResolveInput> {
  const { workspace, stored } = project;
  const { updates = [], preferred = [] } = options;
  const [last] = stored?.sides ?? [];
  const resolution = options.resolution ?? last?.resolution ?? 'highest';
  const excludeNewer = options.excludeNewer === undefined ? last?.excludeNewer : (options.excludeNewer ?? undefined);
  // A pin made under other rules says nothing of what these rules would choose.
  const dropsPins = options.refresh === true || (last !== undefined && last.resolution !== resolution);
  const isKept = (locked: LockedPackage): boolean =>
    !dropsPins && !updates.some((update) => updateTargets(update, locked, project));

  const gitPackages = await pinnedGitPackages(
    context,
    project,
    (name) => (options.keepsCommits || !options.refresh) && !updates.some((update) => update.name === name),
    preferred,
  );
  checkImpliedRegistries(context, project, gitPackages, preferred);
  const compiler = options.compiler ?? (await chooseCompiler(context, project, options.refresh === true));
  const header = {
    compiler: compiler?.text,
    manifest: portableRelative(workspace.root, workspace.rootManifest.file.path),
    manifestHash: await manifestHashOf(workspace),
    targets: sortedUnique(workspace.members.flatMap(({ release }) => release.targets ?? [])),
    resolution,
    excludeNewer,
  };
  const { minReleaseAgeMs, minReleaseAgeExclude: exempt, overrides, allowMultiVersion } = workspace.settings;
  const minimumAge = minReleaseAgeMs ? { cutoff: thisMinute() - minReleaseAgeMs, exempt } : undefined;
  const { scopes } = project.catalog;
  const files = digestOfFiles(workspace.root, [...manifestFilesOf(workspace), ...(stored?.texts ?? [])]);
  const loosePins = preferred.filter(({ digests }) => digests).map(preferenceOf);

  const localOf = ({ name, release, directory }: LocalPackage, source: 'workspace' | 'path'): LocalRelease => ({
    name,
    release,
    source,
    path: portableRelative(workspace.root, directory),
  });
  let request: Request | undefined;
  const build = (): Request => ({
    members: workspace.members.map((member) => ({
      ...localOf(member, 'workspace'),
      askedTargets: member.askedTargets,
      allowedCapabilities: member.manifest === workspace.rootManifest ? undefined : member.manifest.allowedCapabilities,
    })),
    locals: [...workspace.pathPackages.map((local) => localOf(local, 'path')), ...gitPackages.map(gitReleaseOf)],
    overrides,
    multiVersion: allowMultiVersion,
    scopes,
    allowedCapabilities: workspace.rootManifest.allowedCapabilities,
    compiler,
    mode: resolution,
    excludeNewer: excludeNewer === undefined ? undefined : Date.parse(excludeNewer),
    minimumAge,
    pins: [...pinsOf(stored?.sides ?? [], isKept), ...loosePins],
    updates: [...updates, ...(options.lowestIfMoved ?? []).map((name) => ({ name, lowest: true }))],
    beingAdded: options.beingAdded,
  });
  const commits = gitPackages.map(({ name, commit }) => [name, commit]);
  const cacheKey = [
    files,
    stored?.lock !== undefined,
    header,
    commits,
    [...scopes],
    minimumAge,
    dropsPins,
    updates,
    options.lowestIfMoved,
    options.beingAdded,
    loosePins.map(({ name, source, version }) => [name, source, version.text]),
  ];
  return {
    project,
    options,
    cacheKey,
    header,
    request() {
      request ??= build();
      return request;
    },
  };
}

/** Where a name is locked at several majors, `name@version` means the major of that version, if that is one of them. */
function updateTargets({ name, range }: Update, locked: LockedPackage, { workspace, stored }: Project): boolean {
  if (name !== locked.name) return false;
  const asked = workspace.settings.allowMultiVersion.includes(name) ? range?.lower?.version : undefined;
  const isOfThatMajor = (other: LockedPackage): boolean =>
    asked !== undefined && other.name === name && caretClass(other.version) === caretClass(asked);
  return isOfThatMajor(locked) || !stored?.sides.some(({ packages }) => packages.some(isOfThatMajor));
}

function gitReleaseOf({ name, release, url, path, commit, ref }: GitPackage): LocalRelease {
  return { name, release, source: `git:${url}`, path, gitRev: commit, gitRef: gitRefText(ref) };
}

/** Whole minutes, so that an answer which depends on the date can be remembered for a while. */
function thisMinute(): number {
  return Math.floor(Date.now() / 60_000) * 60_000;
}
