import type { RelockOutcome } from '../../../protocol/relock/events';
import type { SelectionParams } from '../../../protocol/selection';
import type { Lock } from '../../core/lockfile/lock';
import { selectPackages } from '../../core/lockfile/select';
import { featuresOf } from '../../core/resolver/requirements';
import { inTransaction, type Transaction } from '../../io/platform/transaction';
import type { Attempt } from '../../io/workspace/watching/project-watch';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { autoRelockConsent } from '../../project/locking/consent';
import { freshLock } from '../../project/locking/ensure-lock';
import { planLock } from '../../project/locking/plan-lock';
import { openProject, type Project, withProjectLock } from '../../project/project';
import { selectionOf } from '../../project/selection';
import { installPackages } from '../install';
import { recordRelock } from './unreported-changes';

/** What `lock` and then `fetch` would do. It solves before it takes the project's lock, so a slow registry holds up nobody. */
export async function relock(
  context: Context,
  selection: Partial<SelectionParams>,
  attempt: Attempt,
): Promise<RelockOutcome> {
  const { droppedPins, checkStillWanted } = attempt;
  const project = openProject(context);
  const fresh = await freshLock(context, project);
  // Nobody waits for fix options here, and proving them is most of a conflict's cost.
  const options = { ...autoRelockConsent(context, project), preferred: droppedPins.recent(), withoutFixes: true };
  const plan = fresh ?? (await planLock(context, project, options));
  const lock = 'input' in plan ? plan.lock : plan;

  return withProjectLock(context, () =>
    inTransaction(async (transaction) => {
      checkStillWanted();
      await install(context, project, lock, selection, transaction);
      if (!('input' in plan)) return { written: false, changes: [], acceptedCapabilities: [] };
      checkStillWanted();
      const { written, changes, acceptedCapabilities } = await applyPlan(context, plan);
      droppedPins.remember(project.stored?.lock?.packages ?? [], lock.packages);
      recordRelock(context, project.workspace.root, { changes, acceptedCapabilities });
      return { written, changes, acceptedCapabilities };
    }),
  );
}

async function install(
  context: Context,
  project: Project,
  lock: Lock,
  asked: Partial<SelectionParams>,
  transaction: Transaction,
): Promise<void> {
  const { workspace } = project;
  // A feature that the last `fetch` named may be what this save took away.
  const isDeclared = (name: string): boolean =>
    name === 'default' || workspace.members.some(({ release }) => featuresOf(release).has(name));
  const selected = selectPackages(
    lock,
    selectionOf(workspace, { ...asked, features: asked.features?.filter(isDeclared) }),
  );
  await installPackages(
    context,
    project,
    lock,
    Array.from(selected.values(), ({ locked }) => locked),
    transaction,
  );
}
