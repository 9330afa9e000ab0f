import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { usageError } from '../../../protocol/failure';
import { didYouMean } from '../../../protocol/nearest';
import type { BuildParams } from '../../../protocol/programs/link';
import type { SourcePackage } from '../../core/linker/sources';
import type { Manifest } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath, innermost, isWithin, portableRelative } from '../../core/model/path';
import { type Target, targets } from '../../core/model/target';
import { isFolder } from '../../io/platform/files';
import { canWrite, writableHome } from '../../io/platform/writable-home';
import { findRoot } from '../../io/workspace/discover';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { parseChoice } from '../../project/parse-choice';
import { withProjectLock } from '../../project/project';
import { selectionOf } from '../../project/selection';
import { lockAndInstall, withInstalledRoot } from '../install';
import { SourceFiles } from './source-files';
import { memberSources } from './source-packages';

/** A project that is locked and fetched, or files that have no manifest, ready to be linked for one target. */
export interface Build {
  readonly target: Target;
  readonly files: SourceFiles;
  /** The members that the request is about. None without a manifest. */
  readonly chosen: readonly SourcePackage[];
  /** The folder below which linked files are written. */
  readonly base: AbsolutePath;
  ownerOf(file: AbsolutePath): SourcePackage;
  /** A `variant` of a program, such as its tests, has a folder of its own, so both can run at once. */
  outputFor(file: AbsolutePath, variant?: string): AbsolutePath;
  /** The manifests whose `[capabilities.exceptions]` count for a member's programs, its own first. */
  manifestsOf(member: SourcePackage): readonly Manifest[];
}

/** The project is the one that holds `path`, else the one that holds the caller's folder. */
export async function withBuild<Result>(
  context: Context,
  params: BuildParams,
  path: AbsolutePath | undefined,
  work: (build: Build) => Promise<Result>,
): Promise<Result> {
  const target = parseChoice(params.target ?? 'vm3', 'target', targets);
  const files = new SourceFiles(context.daemon.links);
  const rootFrom = (folder: AbsolutePath): AbsolutePath | undefined =>
    findRoot(manifestReaderFor(folder, context.env), folder)?.directory;
  const folder = path && (isFolder(path) ? path : absolutePath(dirname(path)));
  const [here, there] = [rootFrom(context.cwd), folder && isFolder(folder) ? rootFrom(folder) : undefined];
  if (folder && !here && !there) return work(looseBuild(context, target, files));

  const inProject = folder && there && there !== here ? { ...context, cwd: folder } : context;
  return withProjectLock(inProject, async (project) => {
    const { workspace } = project;
    const named = params.package === undefined ? workspace.current : memberNamed(workspace, params.package);
    // What `fetch` would install, so that the two commands do not undo each other's work.
    const everything = { ...selectionOf(workspace, { ...params, target: 'all' }), members: undefined };
    const installed = await lockAndInstall(inProject, project, everything);
    const { lock } = installed;
    const selection = selectionOf(workspace, { ...params, target });
    const variant = [params.features, params.allFeatures, params.noDefaultFeatures];
    const flavour = variant.flat().some(Boolean) ? `${target}_${shortHash(JSON.stringify(variant))}` : target;
    const { base, folder: outputs } = outputPlace(context, workspace.root);
    return withInstalledRoot(inProject, project, installed, (root) => {
      const owners = workspace.members.map((member) =>
        memberSources({ ...workspace, root }, member, { lock, selection, target }),
      );
      const chosen = owners.filter(({ name }) =>
        named ? name === named.name : (selection.members?.some((each) => each === name) ?? true),
      );
      return work({
        target,
        files,
        chosen,
        base,
        ownerOf: (file) => innermost(owners, file) ?? soleMember(chosen),
        outputFor: (file, variant = '') => absolutePath(outputs, flavour + variant, placeBelow(workspace.root, file)),
        manifestsOf: ({ name }) => [memberNamed(workspace, name ?? '').manifest, workspace.rootManifest],
      });
    });
  });
}

/** A read-only project still runs, from the cache. */
function outputPlace({ daemon }: Context, root: AbsolutePath): { base: AbsolutePath; folder: AbsolutePath } {
  const own = absolutePath(root, '.mochi', 'build');
  if (canWrite(own)) return { base: absolutePath(root, '.mochi'), folder: own };
  const home = writableHome(daemon.home, 'build');
  return { base: home, folder: absolutePath(home, 'build', shortHash(root)) };
}

export function soleMember(chosen: readonly SourcePackage[]): SourcePackage {
  const [only, ...others] = chosen;
  if (only && others.length === 0) return only;
  const hint = only
    ? `name a file, or a member with \`-p ${only.name}\``
    : 'add one with `mochi pkg workspace add <PATH>`';
  throw usageError(`the workspace has ${only ? 'several members, and none is chosen' : 'no members'}`, hint);
}

export function memberNamed({ members }: Workspace, wanted: string): LocalPackage {
  const member = members.find(({ name }) => name === wanted);
  if (member) return member;
  const names = members.map(({ name }) => name);
  throw usageError(
    `the workspace has no member \`${wanted}\``,
    didYouMean(wanted, names, `it has ${names.join(', ')}`),
  );
}

/** Nothing is written beside such files, so their linked form goes into the cache. */
function looseBuild({ daemon }: Context, target: Target, files: SourceFiles): Build {
  const home = writableHome(daemon.home, 'build');
  return {
    target,
    files,
    chosen: [],
    base: home,
    ownerOf: (entry) => ({
      directory: absolutePath(dirname(entry)),
      entry,
      overrides: new Map(),
      isConfined: false,
      dependency: () => undefined,
    }),
    outputFor: (file, variant = '') => absolutePath(home, 'build', placeBelow(undefined, file, variant)),
    manifestsOf: () => [],
  };
}

/** The file keeps its name, after which the compiler names what it builds. */
function placeBelow(root: AbsolutePath | undefined, file: AbsolutePath, variant = ''): string {
  return root && isWithin(root, file) ? portableRelative(root, file) : `${shortHash(file)}${variant}/${basename(file)}`;
}

export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
