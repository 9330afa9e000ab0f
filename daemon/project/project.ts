import { type Task, warn } from '../../protocol/progress';
import { lockFileName } from '../core/lockfile/lock';
import { sortedUnique } from '../core/model/collections';
import type { Dependency } from '../core/model/dependency';
import { type AbsolutePath, absolutePath } from '../core/model/path';
import type { SourceFile } from '../core/model/source-file';
import type { Catalog } from '../io/registry/catalog';
import { openCatalog } from '../io/registry/open-catalog';
import type { SettingSources } from '../io/registry/settings';
import { withChosenMembers } from '../io/workspace/chosen-members';
import { inspectWorkspace, readWorkspace } from '../io/workspace/read-workspace';
import type { Overlay, Workspace } from '../io/workspace/workspace';
import { localPackagesOf, manifestFilesOf } from '../io/workspace/workspace';
import { withWriteLock } from '../io/workspace/write-lock';
import type { Context } from './context';
import { readStoredLock, type StoredLock } from './locking/read-lock';
import { isOffline } from './offline';
import { tidyProject } from './tidy-project';

/** The manifests, the lock and the registries, as one request sees them. */
export interface Project {
  readonly workspace: Workspace;
  readonly catalog: Catalog;
  readonly lockPath: AbsolutePath;
  readonly stored?: StoredLock;
  readonly options: ProjectOptions;
  /** The manifests as they were before any edit. */
  readonly original: readonly SourceFile[];
  /** New manifest texts, which are written together with the lock. */
  readonly edits: Overlay;
}

export interface ProjectOptions {
  /** Unsaved text. It is read in place of the files, and never written. */
  readonly overlay?: Overlay;
  /** Ask the registries about every index file, however fresh the cached one is. */
  readonly revalidate?: boolean;
  /** Go on with what can be read of faulty manifests. An edit of the project must then fix them. */
  readonly lenient?: boolean;
  /** Locked packages that may come from another source: all, or some names. It also decides which registries are asked. */
  readonly acceptSources?: boolean | readonly string[];
}

export function openProject(context: Context, options: ProjectOptions = {}): Project {
  return projectOf(context, openWorkspace(context, options), options);
}

function openWorkspace(context: Context, options: ProjectOptions): Workspace {
  const { cwd, env } = context;
  const { workspace: readable, warnings = [] } = options.lenient ? inspectWorkspace(cwd, env, options.overlay) : {};
  for (const warning of warnings) warn(context, warning);
  const workspace = readable ?? readWorkspace(context, cwd, env, options.overlay);
  return withChosenMembers(workspace, cwd, context.members);
}

export function projectOf(context: Context, workspace: Workspace, options: ProjectOptions = {}): Project {
  const lockPath = absolutePath(workspace.root, lockFileName);
  const stored = readStoredLock(lockPath, context.env);
  for (const warning of stored?.warnings ?? []) warn(context, warning);
  const catalog = catalogOf(context, workspace, options, stored);
  return { workspace, catalog, lockPath, stored, options, original: manifestFilesOf(workspace), edits: new Map() };
}

/** Runs work that may write to the project, while no other process or request does. */
export async function withProjectLock<Result>(
  context: Context,
  work: (project: Project) => Promise<Result>,
  options: ProjectOptions = {},
): Promise<Result> {
  const { root } = openWorkspace({ ...context, ...withoutReporting(context) }, options);
  const { home, watches } = context.daemon;
  // Whoever held the lock may have changed the files, so they are read again once it is ours.
  const runLocked = (): Promise<Result> =>
    withWriteLock(context, home, root, async () => {
      const project = openProject(context, options);
      if (!context.dryRun) await tidyProject(project.workspace);
      return work(project);
    });
  return watches.inForeground(root, context.signal, runLocked);
}

/** Holds the project's lock for the work, unless nothing can be written anyway. */
export function editProject<Result>(
  context: Context,
  options: ProjectOptions,
  work: (project: Project) => Promise<Result>,
): Promise<Result> {
  return context.dryRun ? work(openProject(context, options)) : withProjectLock(context, work, options);
}

/** The project as it would be with these manifest texts. Nothing is written until its lock is. */
export function withEdits(context: Context, project: Project, texts: Overlay): Project {
  const edits = new Map([...project.edits, ...texts]);
  const overlay = new Map([...(project.options.overlay ?? []), ...edits]);
  const edited = readWorkspace(withoutReporting(context), context.cwd, context.env, overlay);
  const workspace = withChosenMembers(edited, context.cwd, context.members);
  const isSameRegistries = namedRegistries(workspace) === namedRegistries(project.workspace);
  const catalog = isSameRegistries ? project.catalog : catalogOf(context, workspace, project.options, project.stored);
  return { ...project, workspace, catalog, edits };
}

/** For a second reading of files whose warnings have been given, or will be. */
function withoutReporting({ signal }: Task): Task {
  return { signal, report: () => {} };
}

export function catalogOf(
  context: Context,
  workspace: Workspace,
  { revalidate = false, acceptSources }: ProjectOptions = {},
  stored = readStoredLock(absolutePath(workspace.root, lockFileName), context.env),
): Catalog {
  const sources = settingSourcesOf(context, workspace, stored);
  return openCatalog(context.daemon.registries, context, {
    ...sources,
    offline: isOffline(context),
    revalidate,
    acceptSources,
  });
}

/** All that decides which registry a project asks for a name. */
export function settingSourcesOf(
  context: Context,
  workspace: Workspace,
  stored: StoredLock | undefined,
): SettingSources {
  return {
    cwd: context.cwd,
    env: context.env,
    registryFlag: context.registry,
    manifest: workspace.rootManifest,
    dependencies: declaredDependencies(workspace),
    members: workspace.members.map(({ name }) => name),
    locks: stored?.sides,
  };
}

function declaredDependencies(workspace: Workspace): Dependency[] {
  return [
    ...workspace.settings.overrides,
    ...localPackagesOf(workspace).flatMap(({ release }) => release.dependencies),
  ];
}

function namedRegistries(workspace: Workspace): string {
  const names = declaredDependencies(workspace).flatMap(({ name, origin }) =>
    origin.kind === 'registry' && origin.registry ? `${name} ${origin.registry}` : [],
  );
  return sortedUnique(names).join();
}
