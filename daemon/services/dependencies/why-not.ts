import type { WhyNotResult, whyNotMethod } from '../../../protocol/dependencies/why';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { movesBetween } from '../../core/lockfile/compare';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { at } from '../../core/model/collections';
import { fits, rangeOf } from '../../core/model/range';
import type { Release } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { caretClass, comparePreference, withoutBuild } from '../../core/model/version';
import { blockersOf } from '../../core/resolver/explanation/blockers';
import { messageOf } from '../../core/resolver/explanation/conflict';
import type { Context } from '../../project/context';
import { changeOf, reasonFor } from '../../project/locking/apply-plan';
import { unwrittenPlan } from '../../project/locking/ensure-lock';
import { asOption, provenFixes } from '../../project/locking/fixes';
import { releasesOf, standingOf } from '../../project/locking/locked-releases';
import { askOf } from '../../project/locking/resolve-input';
import { answer } from '../../project/locking/solve';
import { openProject } from '../../project/project';
import { lockedAs, parseVersionSpecifier, type Specifier } from '../../project/specifier';

/** Solves again with the wanted version forced, so the answer is a proof and not a guess. */
export async function whyNot(context: Context, params: CheckedParamsOf<typeof whyNotMethod>): Promise<WhyNotResult> {
  const specifier = parseVersionSpecifier(params.package);
  const { name } = specifier;
  const project = openProject(context);
  const plan = await unwrittenPlan(context, project);
  const versions = lockedAs(plan.lock, { name });
  const latest = at(versions, -1);
  const find = async (): Promise<Release | undefined> =>
    wantedAmong(await releasesOf(project.catalog, latest), specifier, latest);
  const wanted = (await find()) ?? ((await project.catalog.revalidate()) ? await find() : undefined);
  if (!wanted) throw nothingToWant(latest, specifier);

  const current =
    versions.find(({ version }) => version.text === wanted.version.text) ??
    versions.findLast(({ version }) => caretClass(version) === caretClass(wanted.version)) ??
    latest;
  const base = {
    package: name,
    current: current.version.text,
    wanted: wanted.version.text,
    blockers: [],
    changes: [],
    fixes: [],
  };
  if (base.current === base.wanted) return { ...base, verdict: 'current' };

  const blockers = blockersOf(standingOf(plan), current, wanted);
  const question = await askOf(context, project, {
    updates: [{ name, range: rangeOf(`=${withoutBuild(wanted.version)}`) }],
  });
  const forced = await answer(context, question);
  if ('conflict' in forced) {
    const fixes = (await provenFixes(context, question, forced.conflict)).filter(
      ({ kind }) => kind !== 'remove-dependency',
    );
    const explanation = messageOf(forced.conflict, context.verbose ? 'full' : 'normal').replace(/^.*\n/, '');
    return {
      ...base,
      verdict: 'blocked',
      blockers,
      explanation,
      fixes: fixes.map(asOption),
    };
  }
  const moves = movesBetween(plan.lock.packages, forced.lock.packages);
  const changes = await Promise.all(
    moves.map(async (move) => ({ ...changeOf(move), reason: await reasonFor({ ...forced, question }, move) })),
  );
  // The solver can also meet the wish by steering clear of the package altogether.
  const isReached = forced.lock.packages.some((locked) => idOf(locked) === idOf({ name, version: wanted.version }));
  return isReached
    ? { ...base, verdict: 'held-by-lock', blockers, changes }
    : { ...base, verdict: 'blocked', blockers };
}

function wantedAmong(releases: readonly Release[], { range }: Specifier, current: LockedPackage): Release | undefined {
  if (range)
    return (
      newestOf(releases.filter(({ version }) => fits(range, version))) ??
      releases.findLast(({ version }) => fits(range, version))
    );
  const newest = newestOf(releases);
  return newest && comparePreference(newest.version, current.version) > 0
    ? newest
    : releases.find(({ version }) => version.text === current.version.text);
}

function nothingToWant({ name, source, digests, gitRev }: LockedPackage, { range }: Specifier): ProblemError {
  return new ProblemError({
    code: 'M057_INDEX_E008',
    ...(digests
      ? {
          message: `no release of \`${name}\` matches \`${range?.text ?? '*'}\``,
          hint: `\`mochi pkg info ${name}\` lists its versions`,
        }
      : {
          message: `\`${name}\` comes from \`${source}\`, which has no list of releases`,
          hint: gitRev
            ? `\`mochi pkg update ${name}\` follows its branch or tag, if that has moved`
            : 'change that source to get another version',
        }),
  });
}
