import type { UpgradeResult, upgradeMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { shellWord } from '../../../protocol/shell-word';
import { sortedUnique } from '../../core/model/collections';
import type { PackageName } from '../../core/model/name';
import type { Context } from '../../project/context';
import { applyPlan, changeOf } from '../../project/locking/apply-plan';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { type LockPlan, planLock } from '../../project/locking/plan-lock';
import { resolveInputFor } from '../../project/locking/resolve-input';
import { editProject, withEdits } from '../../project/project';
import { notADependency, parseSpecifier, withoutAlias } from '../../project/specifier';
import { dependenciesOfSomeMembers } from './edited-member';
import { warnOfHeldBack } from './held-back';
import { fixHintFor, lockOptionsOf } from './lock';
import { type IsRaisable, raiseRanges, rangedEntries, unlessPinned } from './raise-ranges';
import { warnOfSurprises } from './surprises';

export function upgrade(context: Context, params: CheckedParamsOf<typeof upgradeMethod>): Promise<UpgradeResult> {
  const asked = params.packages.map(parseBareName);
  return editProject(context, { revalidate: true, acceptSources: params.acceptSources }, async (project) => {
    const names = sortedUnique(asked.map((name) => withoutAlias(project, { name }).name));
    // A package has one version, so the ranges that other members have for it rise too.
    const ofSomeMembers = names.length > 0 ? undefined : dependenciesOfSomeMembers(project.workspace);
    const moved = ofSomeMembers ?? names;
    const options = {
      ...lockOptionsOf(params),
      updates: moved.map((name) => ({ name })),
      refresh: names.length === 0 && !ofSomeMembers,
      fixHint: fixHintFor('upgrade'),
    };
    const input = await resolveInputFor(context, project, options);
    const direct = sortedUnique(rangedEntries(input).map(({ dependency }) => dependency.name));
    const stranger = names.find((name) => !direct.includes(name));
    if (stranger) throw notADependency(stranger, direct, `no manifest of the project has a range for \`${stranger}\``);

    const isRaisable: IsRaisable = (name, range) =>
      names.length > 0 ? names.includes(name) : unlessPinned(name, range) && (ofSomeMembers?.includes(name) ?? true);
    const { texts, edits } = await raiseRanges(context, input, isRaisable);
    const plan = await planLock(context, withEdits(context, project, texts), options);
    await warnOfSurprises(context, plan, params.resolution);
    await warnOfHeldBack(context, project, solvedRequestOf(plan), moved.length > 0 ? moved : direct, isRaisable);
    const impact = await impactOf(context, plan);
    return { ...(await applyPlan(context, plan)), edits, impact };
  });
}

async function impactOf(context: Context, { input: { project }, moves }: LockPlan): Promise<UpgradeResult['impact']> {
  const written = project.stored?.lock;
  const upgrades = moves.flatMap(({ name, from, to }) => (from && to ? { name, from, to } : []));
  if (!written || upgrades.length === 0) return [];
  const impact = new (await import('../api')).UpgradeImpact(context, project, written);
  return Promise.all(upgrades.map(async (move) => ({ ...changeOf(move), ...(await impact.of(move.from, move.to)) })));
}

function parseBareName(text: string): PackageName {
  const { name, range } = parseSpecifier(text);
  if (range)
    throw usageError(
      `\`upgrade\` finds the version itself, so it cannot take \`${text}\``,
      `to set a range, run \`mochi pkg add ${shellWord(text)}\``,
    );
  return name;
}
