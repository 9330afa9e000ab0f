import { warn } from '../../../protocol/progress';
import { versionsIn } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import type { PackageName } from '../../core/model/name';
import { isAbove } from '../../core/model/range';
import { newestOf } from '../../core/model/release';
import { compareVersions } from '../../core/model/version';
import type { SolvedRequest } from '../../core/resolver/explanation/blockers';
import type { Context } from '../../project/context';
import { releasesOf } from '../../project/locking/locked-releases';
import type { Project } from '../../project/project';
import type { IsRaisable } from './raise-ranges';
import { blockersAtRoot, type Wish } from './upgrade-forecast';

const mostWarnings = 4;

/** For packages of which the user wanted the newest: says which did not get there, and what is in the way. */
export async function warnOfHeldBack(
  context: Context,
  project: Project,
  resolved: SolvedRequest,
  names: readonly PackageName[],
  isRaisable?: IsRaisable,
): Promise<void> {
  const behind: Wish[] = [];
  for (const name of names) {
    const locked = versionsIn(resolved, name).at(-1);
    const wanted = locked && newestOf(await releasesOf(project.catalog, locked));
    if (locked && wanted && compareVersions(locked.version, wanted.version) < 0) behind.push({ locked, wanted });
  }
  const { mode, members, overrides } = resolved.request;
  const own = groupBy(
    members.flatMap(({ release }) => release.dependencies),
    ({ name }) => name,
  );
  for (const { name } of overrides) own.delete(name);
  const roots = mode === 'highest' ? await blockersAtRoot(project, resolved, behind, isRaisable) : undefined;
  const held = behind.map(({ locked: { name }, wanted }, index) => ({
    name,
    newest: wanted.version.text,
    isCapped:
      roots?.[index]?.isOwn &&
      own.get(name)?.some(({ range }) => isAbove(range, wanted.version) && !isRaisable?.(name, range)),
    cause: roots ? roots[index]?.causes[0] : `the lock keeps \`--resolution ${mode}\``,
  }));

  const groups = [...groupBy(held, ({ cause }) => cause).values()].sort((a, b) => b.length - a.length);
  const shown = groups.length > mostWarnings ? groups.slice(0, mostWarnings - 1) : groups;
  for (const [first, ...others] of shown) {
    if (!first) continue;
    const { name, newest, cause } = first;
    const capped = [first, ...others].find(({ isCapped }) => isCapped)?.name;
    const subject =
      others.length === 0
        ? `\`${name}\` stays below its newest, ${newest}`
        : `${listOfLiterals([name, ...others.map((other) => other.name)], 5)} stay below their newest`;
    warn(context, {
      message: cause ? `${subject}: ${cause}` : subject,
      hint: capped
        ? `\`mochi pkg upgrade ${capped}\` raises your range for it`
        : `\`mochi pkg why-not ${name}\` says what it would take`,
    });
  }
  const unshown = groups.slice(shown.length).flatMap((group) => group.map(({ name }) => name));
  if (unshown.length > 0) {
    warn(context, {
      message: `${listOfLiterals(unshown, 5)} stay below their newest too`,
      hint: '`mochi pkg outdated --direct` says what holds each back',
    });
  }
}
