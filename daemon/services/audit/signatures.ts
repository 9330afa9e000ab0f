import type { SignatureAudit } from '../../../protocol/audit/signatures';
import { listOfLiterals } from '../../core/model/english-list';
import { checkSignatures, type SignatureChecks } from '../../project/check-signatures';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';

export async function auditSignatures(context: Context, options: SignatureChecks): Promise<SignatureAudit> {
  const project = openProject(context);
  const packages = await checkSignatures(context, project, await currentLock(context, project), options);
  const failed = packages.filter(({ status }) => status === 'failed');
  const problem = failed[0]?.problem;
  if (!problem) return { packages };
  const message = `the signatures of ${listOfLiterals(
    failed.map(({ id }) => id),
    5,
  )} cannot be trusted`;
  return { packages, error: { code: problem.code, message, hint: problem.hint } };
}
