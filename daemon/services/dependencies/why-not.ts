import type { WhyNotResult, whyNotMethod } from '../../../protocol/dependencies/why';
import { nothingIfProblem } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { changesBetween } from '../../core/lockfile/compare';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { at } from '../../core/model/collections';
import { fits, rangeOf } from '../../core/model/range';
import type { Release } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { caretClass, comparePreference, withoutBuild } from '../../core/model/version';
import { Blockers, moveOf } from '../../core/resolver/explanation/blockers';
import { type Conflict, messageOf } from '../../core/resolver/explanation/conflict';
import { nameOfMember } from '../../core/resolver/explanation/describe-fact';
import { formatWrittenRange } from '../../core/resolver/explanation/describe-versions';
import { entryKey } from '../../core/resolver/explanation/suspects';
import type { Context } from '../../project/context';
import { changeOf, reasonFor } from '../../project/locking/apply-plan';
import { planWithoutConsent } from '../../project/locking/ensure-lock';
import { type ProvenFix, provenFixes, toFixOption } from '../../project/locking/fixes';
import { releasesOf, solvedRequestOf } from '../../project/locking/locked-releases';
import { type ResolveInput, resolveInputFor } from '../../project/locking/resolve-input';
import { solve } from '../../project/locking/solve';
import { openProject } from '../../project/project';
import { findLocked, parseVersionSpecifier, type Specifier, withoutAlias } from '../../project/specifier';
import { reviewFixes } from './lock';
import { rangedEntries } from './raise-ranges';
import { forecastPackages, forecastUpgrades } from './upgrade-forecast';

/** Solves again with the wanted version forced, so the answer is a proof and not a guess. */
export async function whyNot(context: Context, params: CheckedParamsOf<typeof whyNotMethod>): Promise<WhyNotResult> {
  const project = openProject(context, { revalidate: true });
  const specifier = withoutAlias(project, parseVersionSpecifier(params.package, context));
  const { name } = specifier;
  const plan = await planWithoutConsent(context, project);
  const versions = findLocked(plan.lock, { name });
  const latest = at(versions, -1);
  const wanted = pickWantedRelease(await releasesOf(project.catalog, latest), specifier, latest);
  if (!wanted) throw noSuchReleaseError(latest, specifier);

  const current =
    versions.find(({ version }) => version.text === wanted.version.text) ??
    versions.findLast(({ version }) => caretClass(version) === caretClass(wanted.version)) ??
    latest;
  const unmoved = {
    package: name,
    current: current.version.text,
    wanted: wanted.version.text,
    causes: [],
    chain: [],
    blockers: [],
    ownRequirements: [],
    changes: [],
    fixes: [],
  };
  if (unmoved.current === unmoved.wanted) return { ...unmoved, verdict: 'current' };

  const resolved = solvedRequestOf(plan);
  // Offline, an update of everything may need index files that this one package does not.
  const forecast = await forecastUpgrades(context, project, resolved, { keepsCommits: true }).catch(nothingIfProblem);
  const [held] = forecast ? await forecastPackages(forecast, [{ locked: current, wanted }]) : [];
  const { heldBy, blocker, reachable } = held ?? {};
  const base = {
    ...unmoved,
    heldBy,
    reachable: reachable?.version.text,
    causes: blocker?.causes ?? [],
    chain: blocker?.chain() ?? [],
    blockers: Blockers.in(resolved).describe(moveOf(current, wanted)),
  };
  const input = await resolveInputFor(context, project, {
    updates: [{ name, range: rangeOf(`=${withoutBuild(wanted.version)}`) }],
  });
  const forced = await solve(context, input);
  if ('conflict' in forced) {
    const proven = await provenFixes(context, input, forced.conflict, { withoutRemovals: true });
    const fixes = await reviewFixes(context, input.project, proven);
    const explanation = messageOf(forced.conflict, context.verbose ? 'full' : 'normal').replace(/^.*\n/, '');
    const ownRequirements = ownRequirementsIn(input, forced.conflict, fixes[0]).filter(
      (words) => !base.causes.includes(words),
    );
    return { ...base, verdict: 'blocked', ownRequirements, explanation, fixes: fixes.map(toFixOption) };
  }
  // The solver can also meet the wish by steering clear of the package altogether.
  const isReached = forced.lock.packages.some((locked) => idOf(locked) === idOf({ name, version: wanted.version }));
  if (!isReached) return { ...base, verdict: 'blocked' };
  const moves = changesBetween(plan.lock.packages, forced.lock.packages);
  const changes = await Promise.all(
    moves.map(async (move) => ({ ...changeOf(move), reason: await reasonFor({ ...forced, input }, move) })),
  );
  return { ...base, verdict: 'held-by-lock', changes };
}

/** A proof stops at the first range that is in the way, so those that the best fix has to change count too. */
function ownRequirementsIn(input: ResolveInput, { suspects }: Conflict, fix: ProvenFix | undefined): string[] {
  const blamed = new Set(suspects.filter((suspect) => suspect.kind === 'dependency').map(entryKey));
  const fixed = new Map(
    rangedEntries(fix?.input ?? input).map((entry) => [entryKey(entry), entry.dependency.range.text]),
  );
  return rangedEntries(input)
    .filter((entry) => blamed.has(entryKey(entry)) || fixed.get(entryKey(entry)) !== entry.dependency.range.text)
    .map(
      ({ member, dependency: { name, range } }) =>
        `${nameOfMember(input.request(), member)} depends on ${name} ${formatWrittenRange(range)}`,
    );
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
