import { type Place, type Problem, ProblemError } from '../../../protocol/problem';
import type { Drift } from '../../core/lockfile/compare';
import { type Lock, packagesById, versionsIn } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import { groupBy } from '../../core/model/collections';
import { splitSpecifier } from '../../core/model/name';
import { withinBounds } from '../../core/model/range';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Project } from '../project';
import { placeOfLocked, type StoredLock } from './read-lock';

const mostLines = 10;
const relock = 'run `mochi pkg lock`, and commit the result';

/** A requirement of the workspace that the lock does not meet, or an edge that no requirement asks for. */
export interface Mismatch extends Partial<Place> {
  readonly message: string;
}

export function mismatches(workspace: Workspace, lock: Lock): Mismatch[] {
  const names = new Set(workspace.members.map(({ name }) => name));
  const departed = membersOf(lock).filter(({ name }) => !names.has(name));
  return [
    ...localPackagesOf(workspace).flatMap((local) => mismatchesOf(workspace, lock, local, names.has(local.name))),
    ...departed.map(({ name }) => ({ message: `\`${name}\` is no longer a member` })),
  ];
}

/** For a lock that is missing, in conflict, or made from other manifests. */
export function staleLock({ workspace, stored, lockPath }: Project): ProblemError {
  const stale = (rest: Omit<Problem, 'code'>): ProblemError =>
    new ProblemError({ code: 'M057_LOCK_E001', hint: relock, ...rest });
  if (!stored) return stale({ message: `there is no lock at \`${lockPath}\`` });
  if (!stored.lock)
    return stale({
      message: 'the lock has merge-conflict markers',
      hint: 'run `mochi pkg lock`, which fixes it',
      ...stored.conflictMarker,
    });
  const found = mismatches(workspace, stored.lock);
  const lines = found.length > 0 ? found : [{ message: 'a requirement or a setting has changed since it was written' }];
  const { location, excerpt } = found.find((mismatch) => mismatch.location) ?? {};
  return stale({ message: listed('the lock is out of date', lines), location, excerpt });
}

export function driftedLock(stored: StoredLock, drifts: readonly Drift[]): ProblemError {
  const locked = drifts.find((drift) => drift.locked)?.locked;
  // An answer may have been remembered, and then holds a copy of the package.
  const original = stored.lock?.packages.find(
    ({ name, version }) => name === locked?.name && version.text === locked.version.text,
  );
  return new ProblemError({
    code: 'M057_LOCK_E002',
    message: listed('the lock is not a solution of the manifests', drifts),
    hint: relock,
    ...(original && placeOfLocked(stored, original)),
  });
}

function mismatchesOf({ settings }: Workspace, lock: Lock, local: LocalPackage, isMember: boolean): Mismatch[] {
  const own = versionsIn(lock, local.name).find(({ source }) => source === (isMember ? 'workspace' : 'path'));
  if (!own) return isMember ? [{ message: `the member \`${local.name}\` is not in it` }] : [];
  const edges = own.dependencies.map((edge) => ({
    ...edge,
    name: splitSpecifier(edge.id).name,
    target: packagesById(lock).get(edge.id),
  }));
  const edgesTo = groupBy(edges, ({ name }) => name);

  const unmet = [...local.declarations].flatMap(
    ([{ name, kind, range: ownRange, optional, condition, only }, { manifest, path }]): Mismatch[] => {
      const { range } = settings.overrides.find((override) => override.name === name) ?? { range: ownRange };
      const named = edgesTo.get(name) ?? [];
      const versions = named.flatMap((edge) => (edge.kind === kind ? (edge.target?.version ?? []) : []));
      if (versions.some((version) => withinBounds(range, version))) return [];
      // These may rightly have no edge: they can be off, or apply only to a target that the workspace lacks.
      const mayBeUnused = condition !== undefined || only !== undefined || (optional && !isMember);
      if (mayBeUnused && !named.some((edge) => edge.only.includes(condition ?? ''))) return [];
      const has = versions.length > 0 ? `has ${versions.map(({ text }) => text).join(' and ')}` : 'lacks it';
      return [
        {
          message: `\`${local.name}\` requires \`${name}\` ${range.text}, and the lock ${has}`,
          ...manifest.placeOf(path),
        },
      ];
    },
  );
  const declared = new Set(local.release.dependencies.map(({ name, kind }) => `${name} ${kind}`));
  const unasked = edges.filter(({ name, kind }) => !declared.has(`${name} ${kind}`));
  return [...unmet, ...unasked.map(({ name }) => ({ message: `\`${local.name}\` no longer requires \`${name}\`` }))];
}

function listed(headline: string, items: readonly { message: string }[]): string {
  const more = items.length > mostLines ? [`and ${items.length - mostLines} more`] : [];
  return [headline, ...items.slice(0, mostLines).map(({ message }) => message), ...more].join('\n');
}
