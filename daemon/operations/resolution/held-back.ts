import { warn } from '../../../protocol/progress';
import { blockersOf, type Standing } from '../../explanation/blockers';
import type { PackageName } from '../../model/name';
import { compareVersions } from '../../model/version';
import type { Context } from '../context';
import type { Project } from './project';
import { newestOf, releasesOf } from './standing';

/** For packages of which the user wanted the newest: says which did not get there, and what is in the way. */
export async function warnOfThoseHeldBack(
  context: Context,
  { catalog }: Project,
  standing: Standing,
  names: readonly PackageName[],
): Promise<void> {
  const { mode } = standing.request;
  for (const name of names) {
    const chosen = standing.packages.findLast((locked) => locked.name === name);
    const newest = chosen && newestOf(await releasesOf(catalog, chosen));
    if (!chosen || !newest || compareVersions(chosen.version, newest.version) >= 0) continue;
    const [blocker] =
      mode === 'highest' ? blockersOf(standing, chosen, newest) : [`the lock keeps \`--resolution ${mode}\``];
    warn(context, {
      message: `\`${name}\` stays below its newest, ${newest.version.text}${blocker ? `: ${blocker}` : ''}`,
      hint: `\`mochi pkg why-not ${name}\` says what it would take`,
    });
  }
}
