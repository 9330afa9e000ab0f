// What has been said of a release since it was locked. Every verb and the editor take their words from here, so a
// command that both locks and fetches says each thing once.

import type { Warning } from '../../protocol/problem';
import { warn } from '../../protocol/progress';
import { idOf, type Lock, type LockedPackage, registryOf } from '../core/lockfile/lock';
import type { Context } from './context';
import { hintForYank } from './locking/leave-yanked';
import type { Project } from './project';

export interface ReleaseWarning {
  readonly locked: LockedPackage;
  readonly warning: Warning;
}

/** It goes by the index files as they were last read, and so costs no request unless there is something to say. */
export async function releaseWarnings(
  context: Context,
  project: Project,
  lock: Lock,
  packages: readonly LockedPackage[] = lock.packages,
): Promise<ReleaseWarning[]> {
  const warnings: ReleaseWarning[] = [];
  for (const locked of packages) {
    const registry = registryOf(locked);
    const releases = registry === undefined ? undefined : project.catalog.peek(registry, locked.name)?.releases;
    const published = releases?.findLast(({ version }) => version.text === locked.version.text)?.published;
    if (published?.yanked) {
      const message = `\`${idOf(locked)}\` is yanked${published.yankReason ? `: ${JSON.stringify(published.yankReason)}` : ''}`;
      warnings.push({ locked, warning: { message, hint: await hintForYank(context, project, lock, locked) } });
    }
  }
  return warnings;
}

export async function warnOfReleases(...subject: Parameters<typeof releaseWarnings>): Promise<void> {
  for (const { warning } of await releaseWarnings(...subject)) warn(subject[0], warning);
}
