// What has been said of a release since it was locked. Every verb and the editor take their words from here, so a
// command that both locks and fetches says each thing once.

import type { Warning } from '../../protocol/problem';
import { warn } from '../../protocol/progress';
import { deprecationDetail } from '../../protocol/registries/deprecation-detail';
import { idOf, type Lock, type LockedPackage, registryOf } from '../core/lockfile/lock';
import { getOrAdd } from '../core/model/collections';
import { type Deprecation, newestOf, type PublishedRelease } from '../core/model/release';
import { compareVersions } from '../core/model/version';
import type { Context } from './context';
import { hintForYank } from './locking/leave-yanked';
import type { Project } from './project';

export interface ReleaseWarning {
  readonly kind: 'yanked' | 'deprecated';
  readonly locked: LockedPackage;
  readonly warning: Warning;
}

/** Finding the command that moves off a yank takes a solve or two. */
const mostYanksTried = 8;

/** Few packages have any, and that is known at a glance. */
const haveNotices = new WeakMap<readonly PublishedRelease[], boolean>();

/** It goes by the index files as they were last read, and so costs no request unless there is something to say. */
export async function releaseWarnings(
  context: Context,
  project: Project,
  lock: Lock,
  packages: readonly LockedPackage[] = lock.packages,
): Promise<ReleaseWarning[]> {
  const warnings: ReleaseWarning[] = [];
  let yanks = 0;
  for (const locked of packages) {
    const registry = registryOf(locked);
    const releases = registry === undefined ? undefined : project.catalog.peek(registry, locked.name)?.releases;
    if (!releases || !getOrAdd(haveNotices, releases, () => releases.some(hasNotice))) continue;
    const published = releases.findLast(({ version }) => version.text === locked.version.text)?.published;
    if (published?.yanked) {
      const message = `\`${idOf(locked)}\` is yanked${published.yankReason ? `: ${JSON.stringify(published.yankReason)}` : ''}`;
      const hint =
        yanks++ < mostYanksTried
          ? await hintForYank(context, project, lock, locked)
          : `try \`mochi pkg update ${locked.name}\``;
      warnings.push({ kind: 'yanked', locked, warning: { message, hint } });
    }
    if (published?.deprecation) {
      const message = `\`${idOf(locked)}\` is deprecated${deprecationDetail(published.deprecation)}`;
      const hint = hintForDeprecation(project, locked, published.deprecation, releases);
      warnings.push({ kind: 'deprecated', locked, warning: { message, hint } });
    }
  }
  return warnings;
}

export async function warnOfReleases(...subject: Parameters<typeof releaseWarnings>): Promise<void> {
  for (const { warning } of await releaseWarnings(...subject)) warn(subject[0], warning);
}

function hasNotice({ published }: PublishedRelease): boolean {
  return published.yanked || published.deprecation !== undefined;
}

function hintForDeprecation(
  { workspace, catalog }: Project,
  locked: LockedPackage,
  { successor }: Deprecation,
  releases: readonly PublishedRelease[],
): string {
  const { name, version } = locked;
  const isDirect = workspace.members.some(({ release }) => release.dependencies.some((each) => each.name === name));
  // A private package's successor may have a public namesake, which a bare `add` would take.
  const isSafeToAdd = successor && (catalog.registryOf(successor) !== 'default' || registryOf(locked) === 'default');
  if (isDirect && isSafeToAdd)
    return `replace it: run \`mochi pkg add ${successor}\`, then \`mochi pkg remove ${name}\``;
  const newest = newestOf(releases.filter(({ published }) => !published.deprecation))?.version;
  if (!newest || compareVersions(newest, version) <= 0) return `\`mochi pkg why ${name}\` shows what needs it`;
  return `${newest.text} is not deprecated, and \`mochi pkg why-not ${name}@${newest.text}\` says how to get there`;
}
