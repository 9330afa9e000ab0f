import type { AuditFixResult, auditFixMethod, BlockedHits, FixedHits } from '../../../protocol/audit/audit';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { affects } from '../../core/advisories/advisory';
import { namesOf } from '../../core/advisories/aliases';
import { changesBetween } from '../../core/lockfile/compare';
import { idOf, type Lock, versionsIn } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import { usualRangeFor } from '../../core/model/range-text';
import { compareVersions } from '../../core/model/version';
import { messageOf } from '../../core/resolver/explanation/conflict';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { type Consent, checkConsent } from '../../project/locking/consent';
import { currentLock } from '../../project/locking/ensure-lock';
import { toFixOption } from '../../project/locking/fixes';
import { releasesOf } from '../../project/locking/locked-releases';
import { planLock } from '../../project/locking/plan-lock';
import type { Project } from '../../project/project';
import { editProject } from '../../project/project';
import type { AdvisoryDatabase, Hit } from './advisory-database';
import { type Blocker, type FixCandidate, searchAuditFix } from './fix-search';
import { openAdvisoryDatabase } from './open-database';

type Params = Pick<CheckedParamsOf<typeof auditFixMethod>, 'only' | 'ignore' | 'apply'> & Consent;

/** Without `apply` it is a dry run, in which a change that needs consent is only a warning. */
export function auditFix(caller: Context, params: Params): Promise<AuditFixResult> {
  const context = { ...caller, dryRun: caller.dryRun || !params.apply };
  return editProject(context, { revalidate: true }, async (project) => {
    const lock = await currentLock(context, project);
    const database = await openAdvisoryDatabase(context, project.workspace, lock, params);
    const isWanted = selection(database, lock, params.only);
    context.report({ kind: 'work', title: 'Searching for fixes' });
    const { way, blockers } = await searchAuditFix(context, project, database, lock, isWanted);
    const blocked = await Promise.all(blockers.map((blocker) => describeBlocker(context, project, blocker)));
    if (!way) return { fixed: [], blocked, changes: [], acceptedCapabilities: [], applied: false };

    database.checkSoundFor(way.solution.lock);
    const consent = params.apply ? params : consentOnTrial(context, way, params);
    const locking = { ...context, locked: context.locked && params.apply };
    const plan = await planLock(locking, way.input.project, { ...way.input.options, ...consent });
    // Without a lock on disk every package would count as added, which would bury what the fix changes.
    const moves = project.stored ? plan.moves : changesBetween(lock.packages, plan.lock.packages);
    const { changes, manifestDiff, acceptedCapabilities } = await applyPlan(context, { ...plan, moves });
    return {
      fixed: fixedBy(way),
      blocked,
      changes,
      manifestDiff,
      acceptedCapabilities: params.apply ? acceptedCapabilities : [],
      applied: !context.dryRun,
    };
  });
}

export function fixedBy({ goal, solution }: FixCandidate): FixedHits[] {
  const moves = new Map(changesBetween(goal.lock.packages, solution.lock.packages).map(({ from, to }) => [from, to]));
  return Array.from(
    groupBy(goal.cleared, ({ locked }) => locked),
    ([locked, hits]) => {
      const to = moves.get(locked);
      const remaining = versionsIn(solution.lock, locked.name).at(-1);
      return {
        package: locked.name,
        version: locked.version.text,
        advisories: hits.map(({ advisory }) => advisory.id),
        to: (to ?? remaining)?.version.text,
      };
    },
  );
}

function selection(database: AdvisoryDatabase, lock: Lock, only: readonly string[]): (hit: Hit) => boolean {
  const wordsFor = ({ advisory, locked }: Hit): string[] => [...namesOf(advisory), locked.name, idOf(locked)];
  const known = [...database.all.flatMap(namesOf), ...lock.packages.flatMap((locked) => [locked.name, idOf(locked)])];
  const stranger = only.find((word) => !known.includes(word));
  if (stranger !== undefined) {
    const hint = didYouMean(stranger, database.hitsIn(lock).flatMap(wordsFor), '`mochi pkg audit` lists the hits');
    throw usageError(`\`${stranger}\` is neither an advisory nor a locked package`, hint);
  }
  return (hit) => only.length === 0 || wordsFor(hit).some((word) => only.includes(word));
}

function consentOnTrial(context: Context, { input, solution }: FixCandidate, given: Consent): Consent {
  try {
    checkConsent(input.project.stored?.sides ?? [], solution.lock, given);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    warn(context, { message: `this fix needs your consent: ${error.message}`, hint: error.problem.hint });
  }
  return { acceptCapabilities: true, acceptSigners: true, acceptHashes: true };
}

async function describeBlocker(
  { verbose }: Context,
  { catalog }: Project,
  { hit: { advisory, locked }, conflict, options }: Blocker,
): Promise<BlockedHits> {
  const { name } = locked;
  const releases = await releasesOf(catalog, locked);
  const sound = releases.find(
    ({ version, published }) =>
      !published?.yanked && compareVersions(version, locked.version) > 0 && !affects(advisory, name, version),
  );
  const ignore = `list \`${advisory.id}\` under \`ignore\` in \`[workspace.audit]\``;
  const override = sound && `"${name}" = "${usualRangeFor(sound.version).text}"`;
  return {
    package: name,
    version: locked.version.text,
    advisories: [advisory.id],
    explanation: sound
      ? messageOf(conflict, verbose ? 'full' : 'normal').replace(/^.*\n/, '')
      : `No newer release of ${name} that can be installed is free of ${advisory.id}.`,
    options: options.map(toFixOption),
    hint:
      override && options.length === 0
        ? `if its dependents work with a newer one, try \`${override}\` in \`[workspace.overrides]\`; if the fault cannot reach you, ${ignore}`
        : `if the fault cannot reach you, ${ignore}`,
  };
}
