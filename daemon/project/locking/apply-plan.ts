import { changeLine } from '../../../protocol/dependencies/change-line';
import type { Change, LockResult } from '../../../protocol/dependencies/lock';
import { didYouMean } from '../../../protocol/nearest';
import { warn } from '../../../protocol/progress';
import type { VersionChange } from '../../core/lockfile/compare';
import type { LockedPackage } from '../../core/lockfile/lock';
import { groupBy, sortedUnique } from '../../core/model/collections';
import type { PackageName } from '../../core/model/name';
import { reasonForMove } from '../../core/resolver/explanation/blockers';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { warnOfReleases } from '../release-warnings';
import { toFixOption } from './fixes';
import { releaseOf, solvedRequestOf } from './locked-releases';
import { diffOf } from './manifest-diff';
import { commitLock, type LockPlan } from './plan-lock';

/** Writes a plan and says what it changed. Every verb that locks ends here. */
export async function applyPlan(context: Context, plan: LockPlan): Promise<LockResult> {
  const { lock, input, isChanged, fix } = plan;
  const { project } = input;
  const changes = await Promise.all(
    plan.moves.map((move) => (move.from && move.to ? explainedChange(plan, move) : changeOf(move))),
  );
  // Before the write, after which nothing may fail or be cancelled.
  await warnOfReleases(context, project, lock);
  await commitLock(context, plan);
  warnOfUnusedOverrides(context, plan);
  if (project.stored?.fault)
    warn(context, {
      ...project.stored.fault.problem,
      message: `replaced a lock that could not be read: ${project.stored.fault.message}`,
      hint: undefined,
    });
  if (fix?.warning) warn(context, fix.warning);
  return {
    lock: project.lockPath,
    changed: isChanged,
    written: isChanged && !context.dryRun,
    mended: project.stored?.conflictMarker !== undefined,
    packages: lock.packages.map(({ name, version, source }) => ({ name, version: version.text, source })),
    changes,
    direct: directNamesIn(project.workspace),
    acceptedCapabilities: acceptedIn(plan),
    ...(fix && { fix: toFixOption(fix) }),
    ...(project.edits.size > 0 && { manifestDiff: diffOf(project.workspace.root, project.original, project.edits) }),
  };
}

export function directNamesIn({ members }: Workspace): PackageName[] {
  return sortedUnique(members.flatMap(({ release }) => release.dependencies.map(({ name }) => name)));
}

const mostChangesNoted = 15;

/** For a verb whose own result is about something else. */
export function reportLockChanges(context: Context, plan: LockPlan): void {
  if (!plan.isChanged) return;
  const moves = plan.input.project.stored ? plan.moves : [];
  const shown = context.verbose ? moves : moves.slice(0, mostChangesNoted);
  const unshown = moves.length - shown.length;
  const lines = [
    `${context.dryRun ? 'would write' : 'wrote'} \`mochi.lock\``,
    ...shown.map((move) => `  ${changeLine(changeOf(move))}`),
    ...(unshown > 0 ? [`  and ${unshown} more changes`] : []),
    ...acceptedIn(plan).map(
      ({ name, version, capabilities }) => `accepted for ${name} ${version}: ${capabilities.join(', ')}`,
    ),
  ];
  for (const message of lines) context.report({ kind: 'note', message });
}

export function changeOf({ name, from, to }: VersionChange): Change {
  const isSameSource = !from || !to || from.source === to.source;
  const label = (locked: LockedPackage): string => {
    const origin = locked.gitRev ? `git ${locked.gitRev.slice(0, 7)}` : locked.source;
    return locked.gitRev || !isSameSource ? `${locked.version.text} (${origin})` : locked.version.text;
  };
  return { name, from: from && label(from), to: to && label(to) };
}

async function explainedChange(plan: LockPlan, move: VersionChange): Promise<Change> {
  return { ...changeOf(move), reason: await reasonFor(plan, move) };
}

/** Why a package moved although nobody asked it to. */
export async function reasonFor(
  plan: Pick<LockPlan, 'input' | 'lock' | 'details'>,
  { name, from, to }: VersionChange,
): Promise<string | undefined> {
  const { project, options, header } = plan.input;
  if (!from || !to) return undefined;
  if (from.gitRev && from.source === to.source && from.gitRef === to.gitRef)
    return `the ${to.gitRef?.replace(':', ' ') ?? 'default branch'} moved`;
  const wasAskedFor =
    options.refresh ||
    options.updates?.some((update) => update.name === name) ||
    project.stored?.sides[0]?.resolution !== header.resolution;
  if (wasAskedFor || !from.digests || from.source !== to.source) return undefined;
  return reasonForMove(solvedRequestOf(plan), to, await releaseOf(project.catalog, from));
}

function acceptedIn({ accepted }: LockPlan): LockResult['acceptedCapabilities'] {
  return [...groupBy(accepted, ({ origin }) => origin)].map(([{ name, version }, gains]) => ({
    name,
    version: version.text,
    capabilities: gains.map(({ capability }) => capability),
  }));
}

function warnOfUnusedOverrides(context: Context, { lock, input }: LockPlan): void {
  const { settings, rootManifest } = input.project.workspace;
  const names = lock.packages.map(({ name }) => name);
  for (const { name } of settings.overrides.filter((override) => !names.includes(override.name))) {
    warn(context, {
      message: `nothing depends on \`${name}\`, so its override has no effect`,
      hint: didYouMean(name, names, 'remove the override, or add the package'),
      ...rootManifest.placeOf(['workspace', 'overrides', name]),
    });
  }
}
