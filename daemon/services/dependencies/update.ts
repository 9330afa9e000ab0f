import type { LockResult, updateMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { rangeOf } from '../../core/model/range';
import { parseVersion, withoutBuild } from '../../core/model/version';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { planLock } from '../../project/locking/plan-lock';
import { editProject } from '../../project/project';
import { findLocked, parseVersionSpecifier, type Specifier, withoutAlias } from '../../project/specifier';
import { dependenciesOfSomeMembers, withPackagesNamedByP } from './edited-member';
import { warnOfHeldBack } from './held-back';
import { fixHintFor, lockOptionsOf } from './lock';
import { warnOfSurprises } from './surprises';

type Params = CheckedParamsOf<typeof updateMethod>;

export function update(caller: Context, params: Params): Promise<LockResult> {
  const { context, packages } = withPackagesNamedByP(caller);
  const named = [...params.packages, ...packages].map((text) => parseVersionSpecifier(text, context));
  const asked = params.precise === undefined ? named : [preciseUpdate(named, params.precise)];
  return editProject(context, { revalidate: true, acceptSources: params.acceptSources }, async (project) => {
    const ofSomeMembers = asked.length > 0 ? undefined : dependenciesOfSomeMembers(project.workspace);
    const updates: Specifier[] =
      ofSomeMembers?.map((name) => ({ name })) ?? asked.map((each) => withoutAlias(project, each));
    const refresh = asked.length === 0 && !ofSomeMembers;
    const plan = await planLock(context, project, {
      ...lockOptionsOf(params),
      updates,
      refresh,
      fixHint: fixHintFor('update'),
    });
    const known = [...(project.stored?.sides.flatMap(({ packages }) => packages) ?? []), ...plan.lock.packages];
    for (const { name } of updates) findLocked({ packages: known }, { name });
    await warnOfSurprises(context, plan, params.resolution);
    await warnOfHeldBack(
      context,
      project,
      solvedRequestOf(plan),
      updates.flatMap(({ name, range }) => (range || asked.length === 0 ? [] : name)),
    );
    return applyPlan(context, plan);
  });
}

/** As in cargo, a version after the name only says which of several is meant, and `--precise` says it better. */
function preciseUpdate([only, second]: readonly Specifier[], text: string): Specifier {
  if (!only || second) {
    throw usageError('`--precise` goes with one package', 'write it like `mochi pkg update <PACKAGE> --precise 1.2.3`');
  }
  const version = parseVersion(text.replace(/^[v=]/, ''));
  if (version) return { name: only.name, range: rangeOf(`=${withoutBuild(version)}`) };
  const hint = /^\d+(\.\d+)?$/.test(text)
    ? `\`mochi pkg update ${only.name}@${text}\` takes the newest ${text}.x`
    : `for a git dependency, \`mochi pkg add ${only.name} --rev <COMMIT>\` pins a commit`;
  throw usageError(`\`--precise\` takes a whole version, not \`${text}\``, hint);
}
