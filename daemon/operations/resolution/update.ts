import type { CheckedParamsOf } from '../../../protocol/method';
import type { LockResult, updateMethod } from '../../../protocol/methods/resolve';
import { warn } from '../../../protocol/progress';
import { blockersOf } from '../../explanation/blockers';
import { compareVersions } from '../../model/version';
import type { Context } from '../context';
import { type LockPlan, planLock } from './lock-plan';
import { carryOut } from './lock-report';
import { changing, fixHintFor, lockOptionsOf } from './resolve';
import { lockedAs, parseVersionSpecifier, type Specifier } from './specifier';
import { newestOf, releasesOf, standingOf } from './standing';

export function update(context: Context, params: CheckedParamsOf<typeof updateMethod>): Promise<LockResult> {
  const updates = params.packages.map(parseVersionSpecifier);
  return changing(context, { revalidate: true }, async (project) => {
    const options = { ...lockOptionsOf(params), updates, refresh: updates.length === 0, fixHint: fixHintFor('update') };
    const plan = await planLock(context, project, options);
    const known = [...(project.stored?.sides.flatMap(({ packages }) => packages) ?? []), ...plan.lock.packages];
    for (const { name } of updates) lockedAs({ packages: known }, { name });
    await warnOfThoseHeldBack(context, plan, updates);
    return carryOut(context, plan);
  });
}

async function warnOfThoseHeldBack(context: Context, plan: LockPlan, updates: readonly Specifier[]): Promise<void> {
  if (plan.lock.resolution !== 'highest') return;
  for (const { name } of updates.filter(({ range }) => !range)) {
    const chosen = plan.lock.packages.findLast((locked) => locked.name === name);
    const newest = chosen && newestOf(await releasesOf(plan.question.project.catalog, chosen));
    if (!chosen || !newest || compareVersions(chosen.version, newest.version) >= 0) continue;
    const [blocker] = blockersOf(standingOf(plan), chosen, newest);
    warn(context, {
      message: `\`${name}\` stays below its newest, ${newest.version.text}${blocker ? `: ${blocker}` : ''}`,
      hint: `\`mochi pkg why-not ${name}\` says what it would take`,
    });
  }
}
