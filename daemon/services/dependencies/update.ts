import type { LockResult, updateMethod } from '../../../protocol/dependencies/lock';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { Context } from '../../project/context';
import { carryOut } from '../../project/locking/apply-plan';
import { standingOf } from '../../project/locking/locked-releases';
import { planLock } from '../../project/locking/plan-lock';
import { lockedAs, parseVersionSpecifier } from '../../project/specifier';
import { warnOfThoseHeldBack } from './held-back';
import { changing, fixHintFor, lockOptionsOf } from './lock';

export function update(context: Context, params: CheckedParamsOf<typeof updateMethod>): Promise<LockResult> {
  const updates = params.packages.map(parseVersionSpecifier);
  return changing(context, { revalidate: true }, async (project) => {
    const options = { ...lockOptionsOf(params), updates, refresh: updates.length === 0, fixHint: fixHintFor('update') };
    const plan = await planLock(context, project, options);
    const known = [...(project.stored?.sides.flatMap(({ packages }) => packages) ?? []), ...plan.lock.packages];
    for (const { name } of updates) lockedAs({ packages: known }, { name });
    await warnOfThoseHeldBack(
      context,
      project,
      standingOf(plan),
      updates.flatMap(({ name, range }) => (range ? [] : name)),
    );
    return carryOut(context, plan);
  });
}
