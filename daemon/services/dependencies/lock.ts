import type { LockResult, resolveMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { demandSignatures } from '../../project/check-signatures';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import type { ReviewFixes } from '../../project/locking/fixes';
import { type LockOptions, planLock } from '../../project/locking/plan-lock';
import { editProject } from '../../project/project';

type Params = CheckedParamsOf<typeof resolveMethod>;

export function resolveProject(caller: Context, params: Params): Promise<LockResult> {
  const context = {
    ...caller,
    locked: caller.locked || params.check,
    dryRun: caller.dryRun || !params.write || params.check || caller.locked,
  };
  const { refresh, acceptSources } = params;
  return editProject(context, { revalidate: refresh, acceptSources }, async (project) => {
    const plan = await planLock(context, project, { ...lockOptionsOf(params), refresh });
    if (params.strictSigstore) await demandSignatures(context, project, plan.lock);
    return applyPlan(context, plan);
  });
}

export function lockOptionsOf(params: Omit<Params, 'check' | 'write' | 'refresh' | 'strictSigstore'>): LockOptions {
  const { acceptCapabilities, acceptSigners, acceptHashes, resolution, fix, brief } = params;
  const excludeNewer = params.excludeNewer === undefined ? undefined : timeOf(params.excludeNewer);
  return { acceptCapabilities, acceptSigners, acceptHashes, resolution, excludeNewer, fix, brief, reviewFixes };
}

export const reviewFixes: ReviewFixes = async (context, project, fixes) =>
  fixes.length > 0 ? (await import('../api')).withBrokenLines(context, project, fixes) : [];

/** A date alone means the start of that day in UTC, so that it means the same on every machine. */
function timeOf(text: string): string | null {
  if (text === 'none') return null;
  const [, date] = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/i.exec(text) ?? [];
  // `Date` takes 30 February for a day in March.
  if (!date || Number.isNaN(Date.parse(text)) || !new Date(date).toISOString().startsWith(date)) {
    throw usageError(
      `\`--exclude-newer\` cannot be \`${text}\``,
      'give a date such as `2026-05-01`, a time such as `2026-05-01T12:00:00Z`, or `none`',
    );
  }
  return new Date(text).toISOString().replace('.000Z', 'Z');
}

/** A failed edit is not written, so its fixes can only be applied together with it. */
export function fixHintFor(verb: string): string {
  return `each option below is proven to resolve; to apply one, run \`${verb}\` again with \`--fix N\``;
}
