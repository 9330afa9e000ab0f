import { warn } from '../../../protocol/progress';
import type { PackageName } from '../../core/model/name';
import { newestOf } from '../../core/model/release';
import { compareVersions } from '../../core/model/version';
import { blockersOf, type SolvedRequest } from '../../core/resolver/explanation/blockers';
import type { Context } from '../../project/context';
import { releasesOf } from '../../project/locking/locked-releases';
import type { Project } from '../../project/project';

/** For packages of which the user wanted the newest: says which did not get there, and what is in the way. */
export async function warnOfHeldBack(
  context: Context,
  { catalog }: Project,
  resolved: SolvedRequest,
  names: readonly PackageName[],
): Promise<void> {
  const { mode } = resolved.request;
  for (const name of names) {
    const chosen = resolved.packages.findLast((locked) => locked.name === name);
    const newest = chosen && newestOf(await releasesOf(catalog, chosen));
    if (!chosen || !newest || compareVersions(chosen.version, newest.version) >= 0) continue;
    const [blocker] =
      mode === 'highest' ? blockersOf(resolved, chosen, newest) : [`the lock keeps \`--resolution ${mode}\``];
    warn(context, {
      message: `\`${name}\` stays below its newest, ${newest.version.text}${blocker ? `: ${blocker}` : ''}`,
      hint: `\`mochi pkg why-not ${name}\` says what it would take`,
    });
  }
}
