import { setTimeout as sleep } from 'node:timers/promises';
import type { Impact } from '../../../../protocol/api/impact';
import type { Presence } from '../../../../protocol/dependencies/why';
import type { Advisory } from '../../../core/advisories/advisory';
import { idOf, type LockedPackage } from '../../../core/lockfile/lock';
import type { Capability } from '../../../core/model/capability';
import type { Release } from '../../../core/model/release';
import { newestOf } from '../../../core/model/release';
import { compareVersions } from '../../../core/model/version';
import type { Details } from '../../../core/resolver/read-solution';
import type { Graph } from '../../../project/graph';
import { releasesOf } from '../../../project/locking/locked-releases';
import type { Project } from '../../../project/project';
import { type PackageForecast, presencesIn } from '../../dependencies';
import type { Analysis } from './analyse';
import { forecastOf } from './forecast';
import { impactOf } from './release-impact';

/** All that a hover says of one package. */
export interface PackageSummary extends Presence, Pick<Details, 'license' | 'yanked' | 'deprecation'> {
  /** The versions of its name that the lock on disk holds. */
  readonly lockedVersions: readonly string[];
  readonly gitRev?: string;
  readonly signer?: string;
  /** Absent where no feed has spoken for it, which is not the same as none. */
  readonly advisories?: readonly { readonly advisory: Advisory; readonly isIgnored: boolean }[];
  /** Its newest release says so. */
  readonly isEndOfLife: boolean;
  /** Absent for a package that is not from a registry, and where the registry does not answer. */
  readonly newest?: string;
  readonly isBehind: boolean;
  /** What keeps it from its newest release, as `outdated` says it. Absent where that is not known. */
  readonly forecast?: PackageForecast;
  /** What the newest release would break. Absent while its files are on their way. */
  readonly impact?: Impact;
  readonly capabilities: readonly Capability[];
  /** Those that only its dependencies require. */
  readonly capabilitiesBelow: readonly Capability[];
}

const mostChains = 4;
const registryPatienceMs = 500;

export async function summarizePackage(
  analysis: Analysis,
  project: Project,
  graph: Graph,
  locked: LockedPackage,
): Promise<PackageSummary> {
  const { context, advisories: { database } = {} } = analysis;
  const { lock, details } = graph;
  const { license, yanked, deprecation } = details.get(idOf(locked)) ?? {};
  const newest = await newestReleaseOf(project, locked);
  const isBehind = newest !== undefined && compareVersions(locked.version, newest.version) < 0;
  const onDisk = project.stored?.lock?.packages.filter(({ name }) => name === locked.name) ?? [];
  return {
    ...presencesIn(graph, mostChains)(locked),
    license,
    yanked,
    deprecation,
    lockedVersions: onDisk.map(({ version }) => version.text),
    gitRev: locked.gitRev,
    signer: locked.signer,
    advisories: database?.covers(locked)
      ? database
          .hitsIn({ packages: [locked] })
          .map(({ advisory }) => ({ advisory, isIgnored: !!database.ignoredAs(advisory) }))
      : undefined,
    isEndOfLife: newest?.endOfLife !== undefined,
    newest: newest?.version.text,
    isBehind,
    forecast: isBehind ? await unlessSlow(forecastOf(context, project, graph, locked, newest)) : undefined,
    impact: isBehind ? await impactOf(analysis, locked, newest) : undefined,
    capabilities: locked.capabilities,
    capabilitiesBelow: (lock.capabilitiesSeen.get(locked.name) ?? []).filter(
      (one) => !locked.capabilities.includes(one),
    ),
  };
}

export function newestReleaseOf({ catalog }: Project, locked: LockedPackage): Promise<Release | undefined> {
  return unlessSlow(releasesOf(catalog, locked).then(newestOf));
}

/** An editor would rather do without than wait for a slow registry, and the diagnostics already name a broken one. */
function unlessSlow<Result>(lookUp: Promise<Result>): Promise<Result | undefined> {
  return Promise.race([lookUp.catch(() => undefined), sleep(registryPatienceMs, undefined, { ref: false })]);
}
