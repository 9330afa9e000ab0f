import type { Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { type Lock, registryOf } from '../../core/lockfile/lock';
import { sortedUnique } from '../../core/model/collections';
import type { RegistryName } from '../../core/model/registry-name';
import { type Address, parseAddress } from '../../io/registry/address';
import { type Feed, readAdvisoryFolder, readIndexedFeed } from '../../io/registry/advisory-feed';
import { endpointsOf, readRegistrySettings } from '../../io/registry/settings';
import type { RegistrySources } from '../../io/registry/sources';
import type { Workspace } from '../../io/workspace/workspace';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { openSources } from '../../project/registry-access';

/** Where the advisories of some registries are. A name means a package only within its registry, and so does a feed. */
export interface FeedLocation {
  readonly registries: readonly RegistryName[];
  /** A registry and its mirrors, or the one address in `MOCHI_ADVISORIES`. */
  readonly addresses: readonly Address[];
  readonly isRegistry: boolean;
}

export interface FeedReading {
  readonly registries: readonly RegistryName[];
  readonly feed: Feed;
  /** The feed could not be asked, so this is the copy from an earlier run. */
  readonly isCached: boolean;
}

/** Any other failure is an answer, which neither a mirror nor an old copy may hide. */
const outageCodes: readonly Code[] = ['M057_INDEX_E004', 'M057_INDEX_E005', 'M057_OFFLINE_E001'];
const oldestStandInDays = 7;
const dayMs = 86_400_000;

export function feedLocationsOf(context: Context, workspace: Workspace, lock: Lock): FeedLocation[] {
  const { cwd, env, registry: registryFlag } = context;
  const registries = sortedUnique(lock.packages.flatMap((locked) => registryOf(locked) ?? []));
  if (env.MOCHI_ADVISORIES) {
    const address = parseAddress(env.MOCHI_ADVISORIES, { label: '`MOCHI_ADVISORIES`', base: cwd });
    return [{ registries, addresses: [address], isRegistry: false }];
  }
  const dependencies = localPackagesOf(workspace).flatMap(({ release }) => release.dependencies);
  const settings = readRegistrySettings({ cwd, env, registryFlag, manifest: workspace.rootManifest, dependencies });
  return registries.map((name) => ({
    registries: [name],
    addresses: endpointsOf(settings, name).map(({ address }) => address),
    isRegistry: true,
  }));
}

/** Asks the feed every time. In an outage a mirror stands in, or else a recent copy, unless `mustBeCurrent`. */
export async function readFeed(context: Context, place: FeedLocation, mustBeCurrent = false): Promise<FeedReading> {
  const { registries, addresses } = place;
  const caches = context.daemon.registries;
  const keyOf = ({ text }: Address): string => `${place.isRegistry ? 'advisories of' : 'advisories at'} ${text}`;
  const sources = openSources(context);
  let outage: ProblemError | undefined;
  for (const address of addresses) {
    try {
      const feed = await readAt(sources, address, place, caches.recall<Feed>(keyOf(address)));
      caches.remember(keyOf(address), feed);
      if (outage && !isOffline(context)) warnOfCachedFeed(context, `the mirror at \`${address.text}\``, outage);
      return { registries, feed, isCached: false };
    } catch (error) {
      if (!(error instanceof ProblemError) || error.problem.code === 'M057_ADV_E003') throw error;
      if (!outage && !outageCodes.includes(error.problem.code)) throw unavailable(error.message, error.problem.hint);
      outage ??= error;
    }
  }

  const copies = addresses.flatMap((address) => caches.recall<Feed>(keyOf(address)) ?? []);
  const [feed] = mustBeCurrent ? [] : copies.sort((a, b) => b.checkedAt - a.checkedAt);
  if (isOffline(context)) {
    if (feed) return { registries, feed, isCached: true };
    const hint = 'run `mochi pkg audit` once online, or name a folder of advisories in `MOCHI_ADVISORIES`';
    throw unavailable(`this command is offline, and has no copy of the one at \`${addresses[0]?.text}\` to use`, hint);
  }
  if (!feed) throw unavailable(`${outage?.message}`, outage?.problem.hint);
  if (Date.now() - feed.checkedAt > oldestStandInDays * dayMs) {
    const hint = `the cached copy is over ${oldestStandInDays} days old; \`--offline\` audits with it all the same`;
    throw unavailable(`${outage?.message}`, hint);
  }
  warnOfCachedFeed(context, 'the cached copy', outage);
  return { registries, feed, isCached: true };
}

async function readAt(
  sources: RegistrySources,
  address: Address,
  { isRegistry }: FeedLocation,
  known?: Feed,
): Promise<Feed> {
  const own = isRegistry ? await sources.addressOf('advisories', address) : address;
  if (!own) return readIndexedFeed(sources.task, sources.at(address), 'advisories/', known);
  return own.kind === 'folder' && !isRegistry
    ? readAdvisoryFolder(sources.task, own.text, known)
    : readIndexedFeed(sources.task, sources.at(own), '', known);
}

function warnOfCachedFeed(context: Context, standIn: string, outage: ProblemError | undefined): void {
  const message = `the advisory feed does not answer, so ${standIn} stands in, which may lack the newest advisories`;
  warn(context, { message: `${message}\n${outage?.message}` });
}

function unavailable(reason: string, hint: string | undefined): ProblemError {
  const message = `the advisory feed is unavailable, so nothing was audited\n${reason}`;
  return new ProblemError({ code: 'M057_ADV_E002', message, hint });
}
