import type { CheckedParamsOf } from '../../../protocol/method';
import type { LockResult, updateMethod } from '../../../protocol/methods/resolve';
import type { Context } from '../context';
import { warnOfThoseHeldBack } from './held-back';
import { planLock } from './lock-plan';
import { carryOut } from './lock-report';
import { changing, fixHintFor, lockOptionsOf } from './resolve';
import { lockedAs, parseVersionSpecifier } from './specifier';
import { standingOf } from './standing';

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
