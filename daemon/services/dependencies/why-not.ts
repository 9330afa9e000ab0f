import type { WhyNotResult, whyNotMethod } from '../../../protocol/dependencies/why';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { changesBetween } from '../../core/lockfile/compare';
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
import { planWithoutConsent } from '../../project/locking/ensure-lock';
import { provenFixes, toFixOption } from '../../project/locking/fixes';
import { releasesOf, solvedRequestOf } from '../../project/locking/locked-releases';
import { resolveInputFor } from '../../project/locking/resolve-input';
import { solve } from '../../project/locking/solve';
import { openProject } from '../../project/project';
import { findLocked, parseVersionSpecifier, type Specifier } from '../../project/specifier';

/** Solves again with the wanted version forced, so the answer is a proof and not a guess. */
export async function whyNot(context: Context, params: CheckedParamsOf<typeof whyNotMethod>): Promise<WhyNotResult> {
  const specifier = parseVersionSpecifier(params.package);
  const { name } = specifier;
  const project = openProject(context);
  const plan = await planWithoutConsent(context, project);
  const versions = findLocked(plan.lock, { name });
  const latest = at(versions, -1);
  const find = async (): Promise<Release | undefined> =>
    pickWantedRelease(await releasesOf(project.catalog, latest), specifier, latest);
  const wanted = (await find()) ?? ((await project.catalog.revalidate()) ? await find() : undefined);
  if (!wanted) throw noSuchReleaseError(latest, specifier);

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

  const blockers = blockersOf(solvedRequestOf(plan), current, wanted);
  const input = await resolveInputFor(context, project, {
    updates: [{ name, range: rangeOf(`=${withoutBuild(wanted.version)}`) }],
  });
  const forced = await solve(context, input);
  if ('conflict' in forced) {
    const fixes = (await provenFixes(context, input, forced.conflict)).filter(
      ({ kind }) => kind !== 'remove-dependency',
    );
    const explanation = messageOf(forced.conflict, context.verbose ? 'full' : 'normal').replace(/^.*\n/, '');
    return {
      ...base,
      verdict: 'blocked',
      blockers,
      explanation,
      fixes: fixes.map(toFixOption),
    };
  }
  const moves = changesBetween(plan.lock.packages, forced.lock.packages);
  const changes = await Promise.all(
    moves.map(async (move) => ({ ...changeOf(move), reason: await reasonFor({ ...forced, input }, move) })),
  );
  // The solver can also meet the wish by steering clear of the package altogether.
  const isReached = forced.lock.packages.some((locked) => idOf(locked) === idOf({ name, version: wanted.version }));
  return isReached
    ? { ...base, verdict: 'held-by-lock', blockers, changes }
    : { ...base, verdict: 'blocked', blockers };
}

function pickWantedRelease(
  releases: readonly Release[],
  { range }: Specifier,
  current: LockedPackage,
): Release | undefined {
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

function noSuchReleaseError({ name, source, digests, gitRev }: LockedPackage, { range }: Specifier): ProblemError {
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
