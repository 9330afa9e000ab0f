import pLimit from 'p-limit';
import type { Code } from '../../../../protocol/codes';
import { usageError } from '../../../../protocol/failure';
import type { SyncReport, syncMirrorMethod } from '../../../../protocol/hosting/serve';
import type { CheckedParamsOf } from '../../../../protocol/method';
import { type Problem, ProblemError } from '../../../../protocol/problem';
import { compareText } from '../../../core/model/collections';
import type { PackageName } from '../../../core/model/name';
import { absolutePath } from '../../../core/model/path';
import { refuseUnwritable } from '../../../io/platform/writable-home';
import { parseAddress } from '../../../io/registry/address';
import { formatFeed } from '../../../io/registry/feed';
import { bucketOf, feedPath, indexPath } from '../../../io/registry/layout';
import { parseTimestamp } from '../../../io/registry/line-reader';
import { readRegistrySettings } from '../../../io/registry/settings';
import type { Context } from '../../../project/context';
import { refuseIfHardOffline } from '../../../project/offline';
import { openSources, settingSources } from '../../../project/registry-access';
import { addStaticHostFiles } from '../storage/folder/static-host-files';
import { MirrorCopy } from './copy';
import { type Listing, listRegistry } from './list-packages';
import { MirrorFolder, type Upstream } from './mirror-folder';

type Params = CheckedParamsOf<typeof syncMirrorMethod>;

/** These spoil one package and the rest is still copied. Any other failure would only repeat. */
const faultsOfOnePackage: readonly Code[] = ['M057_BLOB_E001', 'M057_BLOB_E005', 'M057_BLOB_E007', 'M057_INDEX_E002'];

export async function syncMirror(context: Context, params: Params): Promise<SyncReport> {
  refuseIfHardOffline(context, 'mirror sync');
  const { since, bucket } = readSelection(params);
  const mirror = new MirrorFolder(absolutePath(context.cwd, params.dest));
  const upstream =
    (await upstreamOf(context, mirror, params.upstream)) ?? readRegistrySettings(settingSources(context)).primary;
  if (upstream.address.text === mirror.root) throw usageError('a folder cannot mirror itself', 'give another `--dest`');

  if (context.dryRun) refuseUnwritable(absolutePath(mirror.root, 'blobs'));
  const sources = openSources(context);
  const listing = await listRegistry(context, sources, upstream.address);
  const names = select(listing, since, bucket);
  const copy = new MirrorCopy(sources, upstream, mirror, context.dryRun);
  const faults: Problem[] = [];
  let done = 0;
  const copyPackage = async (name: PackageName): Promise<void> => {
    await copy.copyPackage(name, since).catch((error: unknown) => {
      if (!(error instanceof ProblemError && faultsOfOnePackage.includes(error.problem.code))) throw error;
      faults.push(error.problem);
    });
    context.report({ kind: 'work', title: 'Syncing', done: ++done, total: names.length });
  };

  await copy.loadState();
  try {
    await runAll(
      context,
      params.concurrency,
      names.map((name) => () => copyPackage(name)),
    );
    const advisories = await copy.advisorySteps();
    await runAll(context, params.concurrency, advisories.each);
    await advisories.last();
  } finally {
    // It only spares requests next time, so failing to write it must not hide why the sync stopped.
    await copy.saveState().catch(() => {});
  }
  if (!context.dryRun) {
    const held = new Set(listing.names.filter((name) => mirror.has(indexPath(name))));
    await mirror.write(feedPath, formatFeed(listing.feed.filter(({ name }) => held.has(name))));
    await addStaticHostFiles(mirror.root);
  }
  throwAny(faults);

  const { blobsCopied, bytesCopied } = copy;
  const origin = upstream.address.text;
  if (!context.dryRun) {
    const counts = { packages_synced: names.length, blobs_copied: blobsCopied, bytes_copied: bytesCopied };
    await mirror.recordSync({ upstream: origin, finished_at: new Date().toISOString(), ...counts });
  }
  const packages = { packagesChecked: names.length, packagesUpdated: copy.updated.sort(compareText) };
  return { upstream: origin, dest: mirror.root, dryRun: context.dryRun, ...packages, blobsCopied, bytesCopied };
}

/** The one that is given, else the one that the folder was last synced from. */
export async function upstreamOf(
  context: Context,
  mirror: MirrorFolder,
  given?: string,
): Promise<Upstream | undefined> {
  const flag = given ?? context.registry;
  if (flag !== undefined) return { address: parseAddress(flag, { label: '`--upstream`', base: context.cwd }) };
  const last = await mirror.lastSync();
  if (!last) return undefined;
  const address = parseAddress(last.upstream, { label: "the mirror's `.last-sync.json`", base: mirror.root });
  // The record has neither a password nor a `blobs` address, which the settings may have for the same registry.
  const { primary } = readRegistrySettings(settingSources(context));
  return primary.address.text === address.text ? primary : { address };
}

function readSelection({ since, bucket }: Params): { since?: number; bucket?: string } {
  const time = since === undefined ? undefined : parseTimestamp(since);
  if (since !== undefined && time === undefined) {
    throw usageError(
      `\`--since\` cannot be \`${since}\``,
      'write a date or a time with its zone: `2026-01-01T00:00:00Z`',
    );
  }
  if (bucket !== undefined && !/^[a-z0-9][a-z0-9_-]?(\/[a-z0-9_-]{1,2})?$/.test(bucket)) {
    throw usageError(
      `\`--bucket\` cannot be \`${bucket}\``,
      'write the first one or two folders of an index path: `st/ri`',
    );
  }
  return { since: time, bucket };
}

/** An event without a time may be recent. */
function select({ names, feed }: Listing, since: number | undefined, bucket: string | undefined): PackageName[] {
  const recent = since === undefined ? names : feed.filter(({ time = since }) => time >= since).map(({ name }) => name);
  const isRecent = new Set(recent);
  return names.filter((name) => isRecent.has(name) && (!bucket || `${bucketOf(name)}/`.startsWith(`${bucket}/`)));
}

/** After a failure no further step starts, and those under way end before it is thrown. */
async function runAll(
  { signal }: Context,
  concurrency: number,
  steps: readonly (() => Promise<void>)[],
): Promise<void> {
  const failures: unknown[] = [];
  await pLimit(concurrency).map(steps, async (step) => {
    if (failures.length === 0 && !signal.aborted) await step().catch((error: unknown) => failures.push(error));
  });
  signal.throwIfAborted();
  if (failures.length > 0) throw failures[0];
}

function throwAny(faults: readonly Problem[]): void {
  const [first, ...others] = faults.toSorted((a, b) => compareText(a.code + a.message, b.code + b.message));
  if (!first) return;
  const outcome = `${faults.length === 1 ? 'that package was' : `${faults.length} packages were`} not updated; the rest was`;
  throw new ProblemError({ ...first, message: `${first.message}\n${outcome}`, related: others.slice(0, 20) });
}
