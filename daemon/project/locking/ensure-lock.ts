import { areaOf, type Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { inconsistencies } from '../../core/lockfile/compare';
import type { Lock } from '../../core/lockfile/lock';
import type { Context } from '../context';
import type { Project } from '../project';
import { reportLockChanges } from './apply-plan';
import { compilerFromEnvironment } from './compiler-choice';
import { manifestHashOf } from './manifest-hash';
import { commitLock, type LockPlan, planLock } from './plan-lock';
import { resolveInputFor } from './resolve-input';
import { type Solution, solve } from './solve';
import { mismatches } from './staleness';

export interface EnsureOptions {
  /** Runs with the lock before it is written, so that its failure leaves the old lock in place. */
  beforeWrite?(lock: Lock): Promise<void>;
}

/** Brings a missing or stale lock up to date. Call it inside `withProjectLock`. A fresh lock needs no registry. */
export async function ensureLock(
  context: Context,
  project: Project,
  { beforeWrite }: EnsureOptions = {},
): Promise<Lock> {
  const fresh = await freshLock(context, project);
  const plan: Pick<LockPlan, 'lock'> | LockPlan = fresh ? { lock: fresh } : await planLock(context, project);
  await beforeWrite?.(plan.lock);
  if ('input' in plan) {
    await commitLock(context, plan);
    reportLockChanges(context, plan);
  }
  return plan.lock;
}

/** The lock that the manifests call for now. It is never written, so it needs no consent. */
export async function currentLock(context: Context, project: Project): Promise<Lock> {
  return (await freshLock(context, project)) ?? (await planWithoutConsent(context, project)).lock;
}

/** The same with what only the index knows, such as ranges and licences. That is left out where a fresh lock's registry cannot be reached. */
export async function currentSolution(context: Context, project: Project): Promise<Pick<Solution, 'lock' | 'details'>> {
  try {
    return await planWithoutConsent(context, project);
  } catch (error) {
    const lock = isUnreachable(error) && (await freshLock(context, project));
    if (!lock) throw error;
    return { lock, details: new Map() };
  }
}

export function planWithoutConsent(context: Context, project: Project): Promise<LockPlan> {
  return planLock(context, project, { acceptCapabilities: true, acceptSigners: true, acceptHashes: true });
}

/** The hash of the manifests that each lock has been found to match. */
const checkedLocks = new WeakMap<Lock, string>();

export async function freshLock(context: Context, project: Project): Promise<Lock | undefined> {
  const { workspace, stored } = project;
  const lock = stored?.lock;
  const hash = await manifestHashOf(workspace);
  if (lock?.manifestHash !== hash) return undefined;
  if (checkedLocks.get(lock) !== hash) {
    if (inconsistencies(lock).length > 0 || mismatches(workspace, lock).length > 0) return undefined;
    checkedLocks.set(lock, hash);
  }
  const compiler = compilerFromEnvironment(context);
  return !compiler || compiler.text === lock.compiler || (await isValidForOtherCompiler(context, project))
    ? lock
    : undefined;
}

/** Only the index knows which compilers a package works with. Without it, the lock gets the benefit of the doubt. */
async function isValidForOtherCompiler(context: Context, project: Project): Promise<boolean> {
  try {
    const solved = await solve(context, await resolveInputFor(context, project));
    return 'moves' in solved && solved.moves.length === 0;
  } catch (error) {
    if (isUnreachable(error)) return true;
    throw error;
  }
}

const unreachableAreas = ['OFFLINE', 'NET', 'GIT'];
const unreachableCodes: Code[] = [
  'M057_INDEX_E001',
  'M057_INDEX_E004',
  'M057_INDEX_E005',
  'M057_INDEX_E007',
  'M057_CONFIG_E003',
  'M057_LOCK_E011',
  'M057_LOCK_E012',
];

function isUnreachable(error: unknown): boolean {
  if (!(error instanceof ProblemError)) return false;
  const { code } = error.problem;
  return unreachableAreas.includes(areaOf(code)) || unreachableCodes.includes(code);
}
