import type { LicensesResult, licensesMethod } from '../../../protocol/dependencies/tree';
import type { CheckedParamsOf } from '../../../protocol/method';
import { selectPackages } from '../../core/lockfile/select';
import { compareText, groupBy } from '../../core/model/collections';
import type { Context } from '../../project/context';
import { planWithoutConsent } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { selectionOf } from '../../project/selection';

/** A licence matters wherever the code may end up, so by default this covers every platform. */
export async function licenses(
  context: Context,
  params: CheckedParamsOf<typeof licensesMethod>,
): Promise<LicensesResult> {
  const project = openProject(context);
  const selection = selectionOf(project.workspace, { ...params, platform: params.platform ?? 'all' });
  const { lock, details } = await planWithoutConsent(context, project);
  const used = [...selectPackages(lock, selection)].filter(([, { locked }]) => locked.source !== 'workspace');
  const byLicense = [...groupBy(used, ([id]) => details.get(id)?.license ?? null)];
  return {
    licenses: byLicense
      .sort(([a], [b]) => Number(a === null) - Number(b === null) || compareText(a ?? '', b ?? ''))
      .map(([license, packages]) => ({
        license,
        packages: packages.map(([, { locked }]) => ({ name: locked.name, version: locked.version.text })),
      })),
  };
}
