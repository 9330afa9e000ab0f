import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type {
  CacheSize,
  CacheSweep,
  CacheVerification,
  cacheGcMethod,
  cachePruneMethod,
  cacheVerifyMethod,
} from '../../../protocol/install/cache';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { namesIn, readingIfPresent, removeTree } from '../../io/platform/files';
import { yieldToEventLoop } from '../../io/platform/yield-to-event-loop';
import { collectGarbage, type GcPolicy, removeUnlessInUse } from '../../io/store/garbage-collect';
import { listEntries, listUnfinished, totalBytes, verifyEntry } from '../../io/store/list-entries';
import type { Context } from '../../project/context';
import { parsedManifests } from './check-fetched-manifest';
import { removeGitCheckouts } from './git-checkouts';
import { storeLimitBytes } from './store-limit';

export async function cacheSize(context: Context): Promise<CacheSize> {
  const { signal, daemon } = context;
  const { home } = daemon;
  const entries = await listEntries(signal, home);
  const store = { packages: entries.length, bytes: totalBytes(entries), limitBytes: storeLimitBytes(context) };
  const index = { bytes: await bytesAt(signal, home, ['cache.sqlite', 'cache.sqlite-wal']) };
  const git = { bytes: await bytesAt(signal, home, ['git']) };
  return { home, store, index, git, totalBytes: store.bytes + index.bytes + git.bytes };
}

export async function cacheVerify(
  context: Context,
  { repair }: CheckedParamsOf<typeof cacheVerifyMethod>,
): Promise<CacheVerification> {
  const { signal, daemon, dryRun } = context;
  const entries = await listEntries(signal, daemon.home);
  const hashes = [...entries.map(({ blake3 }) => blake3), ...(await listUnfinished(signal, daemon.home, entries))];
  const [removed, findings]: [string[], string[]] = [[], []];
  let checked = 0;
  for (const [done, blake3] of hashes.entries()) {
    context.report({ kind: 'work', title: 'Verifying', done, total: hashes.length });
    const found = await verifyEntry(context, daemon.home, blake3);
    if (found.state !== 'absent') checked++;
    if (found.state !== 'damaged') continue;
    const name = found.record?.id ?? blake3;
    if (repair && (dryRun || (await removeUnlessInUse(signal, daemon.home, blake3)))) removed.push(name);
    else findings.push(`${name}: ${found.fault}`);
  }
  if (findings.length === 0) return { checked, removed: removed.sort() };
  throw new ProblemError({
    code: 'M057_CACHE_E003',
    message: [`the store has damage in ${findings.length} of its ${checked} packages`, ...findings.sort()].join('\n'),
    hint: 'a fetch that needs one replaces it; `mochi pkg cache verify --repair` removes them all now',
  });
}

export function cachePrune(context: Context, params: CheckedParamsOf<typeof cachePruneMethod>): Promise<CacheSweep> {
  return sweep(context, { maxBytes: 0, keepRecentSeconds: params.olderThanSeconds });
}

export function cacheGc(context: Context, params: CheckedParamsOf<typeof cacheGcMethod>): Promise<CacheSweep> {
  const { maxBytes = storeLimitBytes(context), keepRecentSeconds } = params;
  return sweep(context, { maxBytes, keepRecentSeconds });
}

export async function cacheClean(context: Context): Promise<CacheSweep> {
  const result = await sweep(context, { maxBytes: 0, includeLocked: true });
  if (!context.dryRun) {
    await removeGitCheckouts(context.daemon.home);
    await removeTree(join(context.daemon.home, 'build'));
    context.daemon.registries.clear();
    context.daemon.database.clear();
    parsedManifests.clear();
  }
  return result;
}

async function sweep({ signal, daemon, dryRun }: Context, policy: GcPolicy): Promise<CacheSweep> {
  const { removed, kept, inUse } = await collectGarbage(signal, daemon.home, { ...policy, dryRun });
  return {
    removed: removed.map(({ record }) => record.id),
    freedBytes: totalBytes(removed),
    kept: kept.length,
    keptBytes: totalBytes(kept),
    inUse,
  };
}

async function bytesAt(signal: AbortSignal, folder: string, names: readonly string[]): Promise<number> {
  let bytes = 0;
  for (const path of names.map((name) => join(folder, name))) {
    const status = readingIfPresent(path, () => lstatSync(path));
    if (status?.isDirectory()) bytes += await bytesAt(signal, path, namesIn(path));
    else bytes += status?.size ?? 0;
    await yieldToEventLoop(signal);
  }
  return bytes;
}
