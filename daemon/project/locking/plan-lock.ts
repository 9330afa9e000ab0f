import { readFileSync } from 'node:fs';
import { ProblemError } from '../../../protocol/problem';
import { traced } from '../../../protocol/trace';
import type { CapabilityGain } from '../../core/lockfile/consent';
import { formatLock } from '../../core/lockfile/write';
import { encodeSource } from '../../core/manifest/encoding';
import type { SourceFile } from '../../core/model/source-file';
import type { Conflict } from '../../core/resolver/explanation/conflict';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { manifestFilesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { type Project, withEdits } from '../project';
import { conflictProblem } from './conflict-error';
import { type Consent, checkConsent } from './consent';
import type { ReviewFixes } from './fixes';
import { type ProvenFix, provenFixes, toFixOption } from './fixes';
import { manifestHashOf } from './manifest-hash';
import { readStoredLock } from './read-lock';
import { checkSourcesKept } from './refuse-source-changes';
import { type ResolveInput, resolveInputFor, type SolveOptions } from './resolve-input';
import { type Solution, solve } from './solve';
import { driftedLock, staleLock } from './staleness';

export interface LockOptions extends SolveOptions, Consent {
  /** If there is a conflict, apply this fix option, counted from 1. */
  readonly fix?: number;
  readonly brief?: boolean;
  /** Report a conflict at once, without searching for fixes. */
  readonly withoutFixes?: boolean;
  /** How the user can apply a fix. By default it is `mochi pkg lock --fix N`. */
  readonly fixHint?: string;
  readonly reviewFixes?: ReviewFixes;
}

/** A lock that has been worked out and agreed to, but not written. */
export interface LockPlan extends Solution {
  readonly input: ResolveInput;
  /** False if the lock on disk means the same, and so keeps its bytes. */
  readonly isChanged: boolean;
  readonly accepted: readonly CapabilityGain[];
  readonly fix?: ProvenFix;
}

/** Throws the conflict, or the change that needs consent, or under `--locked` any change at all. */
export async function planLock(context: Context, project: Project, options: LockOptions = {}): Promise<LockPlan> {
  const { stored } = project;
  if (stored?.fault && !(options.refresh && stored.fault.problem.code !== 'M057_LOCK_E003')) throw stored.fault;
  if (context.locked && stored?.lock?.manifestHash !== (await manifestHashOf(project.workspace)))
    throw staleLock(project);

  const input = await resolveInputFor(context, project, options);
  const solution = await solve(context, input);
  if ('conflict' in solution) return planWithFixOrThrow(context, input, solution.conflict, options);

  const { lock, drifts } = solution;
  if (drifts?.length !== 0) checkSourcesKept(context, project, lock);
  const old = stored?.lock;
  const hasSameSettings =
    old?.resolution === lock.resolution &&
    old.excludeNewer === lock.excludeNewer &&
    (!options.refresh || old.compiler === lock.compiler);
  if (old && hasSameSettings && drifts?.length === 0)
    return { ...solution, lock: old, input, isChanged: false, accepted: [] };
  if (context.locked) throw stored && drifts?.length ? driftedLock(stored, drifts) : staleLock(project);
  return { ...solution, input, isChanged: true, accepted: checkConsent(stored?.sides ?? [], lock, options) };
}

/** Writes the lock and the edited manifests together, unless this is a dry run. */
export async function commitLock(context: Context, { input: { project }, lock, isChanged }: LockPlan): Promise<void> {
  const manifests = manifestFilesOf(project.workspace).filter(({ path }) => project.edits.has(path));
  if ((context.dryRun && !context.checksWrites) || (!isChanged && manifests.length === 0)) return;
  const isUntouched =
    project.original.every(isStillOnDisk) &&
    readStoredLock(project.lockPath, context.env)?.file.text === project.stored?.file.text;
  if (!isUntouched) {
    throw new ProblemError({
      code: 'M057_LOCK_E010',
      message: `a manifest or the lock in \`${project.workspace.root}\` changed while resolving, so nothing was written`,
      hint: 'run the command again',
    });
  }
  context.signal.throwIfAborted();
  await traced(context, 'lockfile.write', () =>
    writeUnlessDryRun(
      context,
      ...manifests.map((file) => ({ path: file.path, content: encodeSource(file) })),
      ...(isChanged ? [{ path: project.lockPath, content: formatLock(lock) }] : []),
    ),
  );
}

async function planWithFixOrThrow(
  context: Context,
  input: ResolveInput,
  conflict: Conflict,
  options: LockOptions,
): Promise<LockPlan> {
  const { project } = input;
  const problem = await conflictProblem(
    project,
    conflict,
    options.brief ? 'brief' : context.verbose ? 'full' : 'normal',
  );
  if (context.locked)
    throw new ProblemError({
      ...problem,
      code: 'M057_LOCK_E002',
      message: `the lock is not a solution: ${problem.message}`,
      hint: 'run `mochi pkg lock` to see the ways out',
    });

  if (!options.withoutFixes && options.fix === undefined) context.report({ kind: 'conflict', problem });
  const proven = options.withoutFixes
    ? []
    : await traced(context, 'solver.fixes', () => provenFixes(context, input, conflict));
  const fixes = (await options.reviewFixes?.(context, project, proven)) ?? proven;
  const fix = options.fix === undefined ? undefined : fixes[options.fix - 1];
  if (fix) {
    const fixed = withEdits(context, project, fix.texts);
    return { ...(await planLock(context, fixed, { ...options, ...fix.options, fix: undefined })), fix };
  }
  const offered = fixes.map(toFixOption);
  if (options.fix !== undefined) {
    const message = `there is no fix option ${options.fix}: ${problem.message}`;
    throw new ProblemError({
      ...problem,
      code: 'M057_USAGE_E001',
      message,
      hint: fixes.length > 0 ? 'choose one of the options below' : 'edit the manifest by hand',
      fixes: offered,
    });
  }
  const howToFix = options.fixHint ?? 'each option below is proven to resolve; apply one with `mochi pkg lock --fix N`';
  const hint =
    [problem.hint, fixes.length > 0 && howToFix].filter(Boolean).join('\n') ||
    'change or remove one of the requirements above';
  throw new ProblemError({ ...problem, hint, ...(fixes.length > 0 && { fixes: offered }) });
}

function isStillOnDisk(file: SourceFile): boolean {
  try {
    return readFileSync(file.path).equals(encodeSource(file));
  } catch {
    return false;
  }
}
