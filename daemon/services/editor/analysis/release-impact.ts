import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Impact } from '../../../../protocol/api/impact';
import { idOf, type Lock, type LockedPackage } from '../../../core/lockfile/lock';
import { getOrAdd } from '../../../core/model/collections';
import type { Release } from '../../../core/model/release';
import type { Context } from '../../../project/context';
import { catalogOf, type Project } from '../../../project/project';
import { UpgradeImpact } from '../../api';
import type { Analysis } from './analyse';

const impactsByAnalysis = new WeakMap<Analysis, ReleaseImpacts>();

/** What `outdated --impact` says of a release, on unsaved text. Nothing while its files are on their way. */
export async function impactOf(
  analysis: Analysis,
  locked: LockedPackage,
  release: Release,
): Promise<Impact | undefined> {
  const { context, project, graph } = analysis;
  if (!project || !graph) return undefined;
  const impacts = getOrAdd(impactsByAnalysis, analysis, () => new ReleaseImpacts(context, project, graph.lock));
  return impacts.of(locked, release);
}

class ReleaseImpacts {
  readonly #offline: UpgradeImpact;
  readonly #online: UpgradeImpact;
  readonly #answers = new Map<string, Promise<Impact | undefined>>();

  constructor(context: Context, project: Project, lock: Lock) {
    const offline = { ...context, offline: true };
    const catalog = catalogOf(offline, project.workspace, project.options, project.stored);
    this.#offline = new UpgradeImpact(offline, { ...project, catalog }, lock);
    this.#online = new UpgradeImpact(context, project, lock);
  }

  of(locked: LockedPackage, release: Release): Promise<Impact | undefined> {
    const key = `${idOf(locked)} ${release.version.text}`;
    return getOrAdd(this.#answers, key, async () => {
      const atHand = await this.#offline.ofRelease(locked, release);
      if (atHand.breaks) return atHand;
      const downloading = this.#online.ofRelease(locked, release);
      // Its answer, or the fault that it meets, is for whoever asks next.
      const keep = (): unknown => this.#answers.set(key, downloading);
      downloading.then(keep, keep);
      // What needs no download, such as a file of the project that does not parse, is known within this turn.
      return Promise.race([downloading, nextTurn(undefined)]);
    });
  }
}
