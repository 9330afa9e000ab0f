import { setTimeout as sleep } from 'node:timers/promises';
import type { Presence } from '../../../protocol/methods/why';
import { blockersOf } from '../../explanation/blockers';
import { idOf, type LockedPackage } from '../../lockfile/lock';
import type { Capability } from '../../model/capability';
import type { Release } from '../../model/release';
import { compareVersions } from '../../model/version';
import type { Details } from '../../resolver/read-solution';
import type { Project } from '../resolution/project';
import { newestOf, releasesOf, standingOf } from '../resolution/standing';
import { presencesIn } from '../resolution/why';
import type { Graph } from './graph';

/** All that a hover says of one package. */
export interface Portrait extends Presence, Pick<Details, 'license' | 'yanked'> {
  /** The versions of its name that the lock on disk holds. */
  readonly lockedVersions: readonly string[];
  readonly gitRev?: string;
  /** Absent for a package that is not from a registry, and where the registry does not answer. */
  readonly newest?: string;
  readonly isBehind: boolean;
  /** What directly keeps it from its newest release. Absent where that is not known. */
  readonly blockers?: readonly string[];
  readonly capabilities: readonly Capability[];
  /** Those that only its dependencies require. */
  readonly capabilitiesBelow: readonly Capability[];
}

const mostChains = 4;
const registryPatienceMs = 500;

export async function portraitOf(project: Project, graph: Graph, locked: LockedPackage): Promise<Portrait> {
  const { lock, details, question } = graph;
  const { license, yanked } = details.get(idOf(locked)) ?? {};
  const newest = await newestReleaseOf(project, locked);
  const isBehind = newest !== undefined && compareVersions(locked.version, newest.version) < 0;
  const onDisk = project.stored?.lock?.packages.filter(({ name }) => name === locked.name) ?? [];
  return {
    ...presencesIn(graph, mostChains)(locked),
    license,
    yanked,
    lockedVersions: onDisk.map(({ version }) => version.text),
    gitRev: locked.gitRev,
    newest: newest?.version.text,
    isBehind,
    blockers: isBehind && question ? blockersOf(standingOf({ lock, details, question }), locked, newest) : undefined,
    capabilities: locked.capabilities,
    capabilitiesBelow: (lock.capabilitiesSeen.get(locked.name) ?? []).filter(
      (one) => !locked.capabilities.includes(one),
    ),
  };
}

/** An editor would rather do without than wait for a slow registry, and the diagnostics already name a broken one. */
export async function newestReleaseOf({ catalog }: Project, locked: LockedPackage): Promise<Release | undefined> {
  const lookUp = releasesOf(catalog, locked).then(newestOf, () => undefined);
  return Promise.race([lookUp, sleep(registryPatienceMs, undefined, { ref: false })]);
}
