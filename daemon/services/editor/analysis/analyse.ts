// What an editor needs to know of a project, on unsaved text. It asks the same operations as the commands do, writes
// nothing, and knows nothing of the language server protocol.

import { isDeepStrictEqual } from 'node:util';
import type { ProjectState, ProjectStatus } from '../../../../protocol/editor/language-server';
import { asProblem, nothingIfProblem } from '../../../../protocol/failure';
import type { Problem, Warning } from '../../../../protocol/problem';
import { capabilityGains, changedSigners } from '../../../core/lockfile/consent';
import { idOf } from '../../../core/lockfile/lock';
import { originKey } from '../../../core/model/dependency';
import type { Conflict } from '../../../core/resolver/explanation/conflict';
import { inspectWorkspace } from '../../../io/workspace/read-workspace';
import type { Overlay, Workspace } from '../../../io/workspace/workspace';
import { localPackagesOf } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import { entryPlaceOf, type Graph, graphOfLock } from '../../../project/graph';
import { conflictProblem } from '../../../project/locking/conflict-error';
import { autoRelockConsent, checkConsent } from '../../../project/locking/consent';
import { checkSourcesKept } from '../../../project/locking/refuse-source-changes';
import { type ResolveInput, resolveInputFor } from '../../../project/locking/resolve-input';
import { solve } from '../../../project/locking/solve';
import { staleLock } from '../../../project/locking/staleness';
import { catalogOf, type Project, projectOf } from '../../../project/project';
import { releaseWarnings } from '../../../project/release-warnings';
import { selectionOf } from '../../../project/selection';
import { installStatus } from '../../install';
import { checkSources } from '../../programs';
import { type AdvisoryFindings, advisoryFindings } from './advisory-findings';
import type { AdvisoryWatcher } from './advisory-watcher';

export interface Analysis {
  /** As it was used, which may be offline although the editor's is not. */
  readonly context: Context;
  /** Absent where the root manifest is not even text. */
  readonly project?: Project;
  readonly state: ProjectState;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
  /** The solution of the manifests as they are, or else the last good one. */
  readonly graph?: Graph;
  /** The last solution that the lock held, or that had no lock. Half-typed text has solutions too, which lack packages. */
  readonly lastGood?: Graph;
  readonly advisories?: AdvisoryFindings;
  readonly unfetched?: ProjectStatus['unfetched'];
  readonly conflict?: { readonly problem: Problem; readonly cause: Conflict; readonly input: ResolveInput };
}

/** What the manifests alone say. It needs no registry, so it is ready at once. */
export function readAnalysis(context: Context, overlay: Overlay, previous?: Analysis): Analysis {
  try {
    const { workspace, problems, warnings } = inspectWorkspace(context.cwd, context.env, overlay);
    const used = workspace && hasUnsavedAddress(context, workspace) ? { ...context, offline: true } : context;
    const project = workspace && projectOf(used, workspace, { overlay });
    const isSameLock = project?.stored?.file.text === previous?.project?.stored?.file.text;
    const lastGood = isSameLock ? previous?.lastGood : undefined;
    const state = problems.length > 0 ? 'error' : 'stale';
    return { context: used, project, state, problems, warnings, graph: lastGood, lastGood };
  } catch (error) {
    return { context, state: 'error', problems: [asProblem(error).problem], warnings: [] };
  }
}

/** What to show while a solve is slow. Of the same manifests and lock, the last verdict is truer than "stale". */
export function provisionalAnalysis(read: Analysis, previous: Analysis | undefined): Analysis {
  const inputsOf = ({ project }: Analysis): unknown => project && [project.original, project.stored?.file];
  if (previous && read.project && isDeepStrictEqual(inputsOf(read), inputsOf(previous))) return previous;
  const lock = read.project?.stored?.lock;
  return { ...read, graph: read.graph ?? (lock && { lock, details: new Map() }) };
}

/** Goes on to resolve whatever could be read, to check the Mochi files, and to look for advisories. */
export async function completeAnalysis(read: Analysis, lookout: AdvisoryWatcher): Promise<Analysis> {
  const { project } = read;
  if (!project) return read;
  const solved = await solveForEditor(read, project).catch(
    (error): Verdict => ({ state: 'error', problems: [asProblem(error).problem] }),
  );
  const lock = project.stored?.sides[0];
  const state = read.problems.length > 0 ? 'error' : solved.state;
  const analysis: Analysis = {
    ...read,
    ...solved,
    state,
    unfetched: unfetchedIn({ project, state }),
    lastGood: state === 'locked' || state === 'unlocked' ? solved.graph : read.lastGood,
    problems: [...read.problems, ...solved.problems],
    warnings: [
      ...read.warnings,
      ...(solved.graph ? await placedReleaseWarnings(read.context, project, solved.graph) : []),
    ],
    graph: solved.graph ?? read.graph ?? (lock && (await graphOfLock(project, lock))),
  };
  return withAdvisories(withSourceFindings(analysis, project, read.problems.length > 0), project, lookout);
}

/** What a plain `fetch` would bring. It looks at the disk as it is now. */
export function unfetchedIn({ project, state }: Pick<Analysis, 'project' | 'state'>): Analysis['unfetched'] {
  const lock = state === 'locked' && project?.stored?.lock;
  if (!lock) return undefined;
  const { missing, stale } = installStatus(project.workspace.root, lock, selectionOf(project.workspace, {}));
  return missing.length + stale.length > 0 ? { missing: missing.length, stale: stale.length } : undefined;
}

/** An analysis may be hours old, and its view of the registries with it. */
export function withFreshCatalog({ context, project }: Analysis): Project | undefined {
  return project && { ...project, catalog: catalogOf(context, project.workspace) };
}

type Verdict = Pick<Analysis, 'state' | 'problems' | 'graph' | 'conflict'>;

async function solveForEditor({ context }: Analysis, project: Project): Promise<Verdict> {
  const { stored, workspace } = project;
  const input = await resolveInputFor(context, project);
  const solution = await solve(context, input);
  if ('conflict' in solution) {
    const problem = await conflictProblem(project, solution.conflict, 'normal');
    return { state: 'conflict', problems: [problem], conflict: { problem, cause: solution.conflict, input } };
  }
  const graph = { lock: solution.lock, details: solution.details, input };
  if (!stored) return { state: 'unlocked', problems: [], graph };
  if (!stored.lock) return { state: 'error', problems: [(stored.fault ?? staleLock(project)).problem], graph };
  try {
    checkSourcesKept(context, project, graph.lock);
    checkConsent(stored.sides, graph.lock, autoRelockConsent(context, project));
  } catch (error) {
    const problem = asProblem(error).problem;
    const gain = capabilityGains(stored.sides, graph.lock).find(({ origin }) =>
      problem.message.includes(`\`${idOf(origin)}\``),
    );
    const resigned = problem.code === 'M057_LOCK_E007' && changedSigners(stored.sides, graph.lock)[0]?.replacement;
    const cause = problem.code === 'M057_LOCK_E006' ? gain?.origin : resigned;
    const place = cause && entryPlaceOf(workspace, graph, cause);
    return { state: 'needs-consent', problems: [{ ...problem, ...place }], graph };
  }
  return { state: solution.drifts?.length === 0 ? 'locked' : 'stale', problems: [], graph };
}

async function placedReleaseWarnings(context: Context, project: Project, graph: Graph): Promise<Warning[]> {
  const warnings = await releaseWarnings(context, project, graph.lock);
  return warnings.map(({ locked, warning }) => ({ ...warning, ...entryPlaceOf(project.workspace, graph, locked) }));
}

function withSourceFindings(analysis: Analysis, project: Project, hasBrokenManifest: boolean): Analysis {
  const { context, state } = analysis;
  const lock = state === 'locked' ? project.stored?.lock : undefined;
  try {
    const { files, problems, warnings } = checkSources(context, project.workspace, lock, project.options.overlay);
    const isSpurious = ({ code }: Problem): boolean =>
      // The package may be declared on the line that cannot be read.
      (code === 'M057_RESOLVE_E004' && hasBrokenManifest) || (code === 'M057_LINK_E010' && files === 0);
    return {
      ...analysis,
      problems: [...analysis.problems, ...problems.filter((problem) => !isSpurious(problem))],
      warnings: [...analysis.warnings, ...warnings],
    };
  } catch (error) {
    return { ...analysis, problems: [...analysis.problems, asProblem(error).problem] };
  }
}

async function withAdvisories(analysis: Analysis, { workspace }: Project, lookout: AdvisoryWatcher): Promise<Analysis> {
  const { context, graph, problems, warnings } = analysis;
  const database = graph && (await lookout.databaseFor(context, workspace, graph.lock).catch(nothingIfProblem));
  if (!database) return analysis;
  const advisories = advisoryFindings(database, workspace, graph);
  return {
    ...analysis,
    advisories,
    problems: [...problems, ...advisories.hits.keys()],
    warnings: [...warnings, ...advisories.warnings],
  };
}

/** Every keystroke in a URL spells another host, and none of those is to be contacted. */
function hasUnsavedAddress({ cwd, env }: Context, unsaved: Workspace): boolean {
  const addresses = addressesOf(unsaved);
  if (addresses.length === 0) return false;
  const saved = addressesOf(savedWorkspace(cwd, env));
  return addresses.some((address) => !saved.includes(address));
}

function savedWorkspace(cwd: Context['cwd'], env: Context['env']): Workspace | undefined {
  try {
    return inspectWorkspace(cwd, env).workspace;
  } catch (error) {
    return nothingIfProblem(error);
  }
}

function addressesOf(workspace: Workspace | undefined): string[] {
  if (!workspace) return [];
  const { default: primary, fallback, alternates } = workspace.rootManifest.registry;
  const declared = localPackagesOf(workspace).flatMap(({ release }) => release.dependencies);
  const git = [...workspace.settings.overrides, ...declared].filter(({ origin }) => origin.kind === 'git');
  const registries = [primary, fallback, ...alternates.map(({ url }) => url)].flatMap((address) => address ?? []);
  return [...registries, ...git.map(({ origin }) => originKey(origin))];
}
