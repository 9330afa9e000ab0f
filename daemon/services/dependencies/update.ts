import type { LockResult, updateMethod } from '../../../protocol/dependencies/lock';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { planLock } from '../../project/locking/plan-lock';
import { findLocked, parseVersionSpecifier } from '../../project/specifier';
import { warnOfHeldBack } from './held-back';
import { editProject, fixHintFor, lockOptionsOf } from './lock';

export function update(context: Context, params: CheckedParamsOf<typeof updateMethod>): Promise<LockResult> {
  const updates = params.packages.map(parseVersionSpecifier);
  return editProject(context, { revalidate: true, acceptSources: params.acceptSources }, async (project) => {
    const options = { ...lockOptionsOf(params), updates, refresh: updates.length === 0, fixHint: fixHintFor('update') };
    const plan = await planLock(context, project, options);
    const known = [...(project.stored?.sides.flatMap(({ packages }) => packages) ?? []), ...plan.lock.packages];
    for (const { name } of updates) findLocked({ packages: known }, { name });
    await warnOfHeldBack(
      context,
      project,
      solvedRequestOf(plan),
      updates.flatMap(({ name, range }) => (range ? [] : name)),
    );
    return applyPlan(context, plan);
  });
}
