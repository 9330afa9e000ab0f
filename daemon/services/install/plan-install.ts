import { join } from 'node:path';
import type { InstallChange } from '../../../protocol/install/fetch';
import { warn } from '../../../protocol/progress';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { compareText } from '../../core/model/collections';
import { lstatIfPresent } from '../../io/platform/files';
import { yieldToEventLoop } from '../../io/platform/yield-to-event-loop';
import type { DepsFolder } from '../../io/store/deps-folder';
import type { InstalledPackage } from '../../io/store/deps-record';
import { entryPaths, readRecord } from '../../io/store/entry';
import { manyPackages, storeThreads } from '../../io/store/jobs';
import { recheckInstalled } from '../../io/store/recheck-installed';
import { fitsStamp, restampLinks, type Stamp } from '../../io/store/stamp';
import { exactDigest } from '../../io/store/tree';
import type { StampedTree } from '../../io/store/tree-watcher';
import { isVendored, openVendorFolder, type VendorFolder, vendoredPath } from '../../io/store/vendor-folder';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import type { Project } from '../../project/project';
import { isSigned, Signatures } from '../../project/signatures';
import { vendorLacks, vendorPathOf, verifyVendored } from '../../project/vendored';
import { contentKey, depsFolderName } from './package-folders';

export interface WantedPackage {
  readonly locked: LockedPackage;
  /** Below `.mochi/deps`. */
  readonly folder: string;
  /** Where it holds the package. */
  readonly vendor?: VendorFolder;
}

export interface InstallPlan {
  readonly kept: ReadonlyMap<string, InstalledPackage>;
  readonly arriving: readonly WantedPackage[];
  readonly extraneous: readonly string[];
  readonly changes: InstallChange[];
  /** The kept trees that no watch has vouched for. */
  readonly unwatched: readonly StampedTree[];
}

/** Finds which installed packages can stay, by the cheapest proof there is: a watch, else a stamp, else their hashes. */
export async function planInstall(
  context: Context,
  project: Project,
  deps: DepsFolder,
  { lock, packages }: { lock: Lock; packages: readonly LockedPackage[] },
): Promise<InstallPlan> {
  // The watcher answers from a thread of its own, so what does not need the answer is done meanwhile.
  const catchingUp = deps.record.size > 0 ? context.daemon.trees.catchUp() : undefined;
  const vendor = usableVendor(context, project, packages);
  const wanted = packages.map((locked) => ({
    locked,
    folder: depsFolderName(lock, locked),
    vendor: vendor && isVendored(vendor, locked) ? vendor : undefined,
  }));
  const folders = new Set(wanted.map(({ folder }) => folder));
  const extraneous = deps.extraneous(folders);
  const unchanged = await catchingUp;
  const kept = new Map<string, InstalledPackage>();
  const [unproven, doubtful]: [Candidate[], Candidate[]] = [[], []];
  for (const each of wanted) {
    const installed = deps.record.get(each.folder);
    if (installed?.key !== contentKey(each.locked)) continue;
    const trees = treesOf(deps, each, installed);
    if (trees.every(({ root, stamp }) => unchanged?.(root) === stamp)) {
      kept.set(each.folder, installed);
      continue;
    }
    unproven.push({ ...each, installed });
    if (trees.every(({ root, stamp }) => fitsStamp(root, stamp))) kept.set(each.folder, installed);
    else doubtful.push({ ...each, installed });
    await yieldToEventLoop(context.signal);
  }

  for (const [folder, installed] of await stillLinkedToStore(context, deps, doubtful)) kept.set(folder, installed);

  const mended = new Set<string>();
  const toHash = doubtful.filter(({ folder }) => !kept.has(folder));
  if (toHash.length >= manyPackages) storeThreads.startWorkers();
  const signatures = new Signatures(context, project.catalog);
  await forEachPackage(context, 'Verifying', toHash, async (each) => {
    const found = await recheck(context, signatures, deps.pathOf(each.folder), each);
    if (found) kept.set(each.folder, found.installed);
    if (found?.isMended) mended.add(each.folder);
  });

  const changed = wanted.filter(({ folder }) => !kept.has(folder) || mended.has(folder));
  return {
    kept,
    arriving: changed.filter(({ folder }) => !kept.has(folder)),
    extraneous,
    changes: changesOf(deps, changed, folders),
    unwatched: unproven.flatMap((each) => {
      const installed = kept.get(each.folder);
      return installed ? treesOf(deps, each, installed) : [];
    }),
  };
}

interface Candidate extends WantedPackage {
  readonly installed: InstalledPackage;
}

/** `--locked` promises a repeatable install, which a vendor folder with gaps cannot give. */
function usableVendor(
  context: Context,
  { workspace }: Project,
  wanted: readonly LockedPackage[],
): VendorFolder | undefined {
  const vendor = openVendorFolder(vendorPathOf(workspace));
  const missing = vendor ? wanted.filter((locked) => !isVendored(vendor, locked)) : [];
  if (!vendor || missing.length === 0) return vendor;
  const failure = vendorLacks(vendor, missing);
  if (context.locked) throw failure;
  warn(context, { message: failure.message, hint: failure.problem.hint });
  return vendor;
}

const neverVerified: Stamp = [];

function treesOf(
  deps: DepsFolder,
  { locked, folder, vendor }: WantedPackage,
  installed: InstalledPackage,
): StampedTree[] {
  const own = { root: deps.pathOf(folder), stamp: installed.stamp };
  if (!vendor) return [own];
  return [own, { root: join(vendor.path, vendoredPath(locked)), stamp: installed.vendorStamp ?? neverVerified }];
}

/** Each link that is made or removed spoils the stamps of all projects, but files of a watched store need no reading. */
async function stillLinkedToStore(
  { signal, daemon: { home, trees } }: Context,
  deps: DepsFolder,
  candidates: readonly Candidate[],
): Promise<Map<string, InstalledPackage>> {
  const linked = new Map<string, InstalledPackage>();
  if (candidates.length === 0) return linked;
  const before = await trees.catchUp();
  const found = [];
  for (const { locked, folder, installed, vendor } of candidates) {
    const source = locked.digests && !vendor ? entryPaths(home, locked.digests.blake3).tree : undefined;
    const sourceStamp = source === undefined ? undefined : before(source);
    const stamp = sourceStamp && restampLinks(deps.pathOf(folder), installed.stamp, sourceStamp);
    if (source && stamp) found.push({ folder, source, sourceStamp, installed: { ...installed, stamp } });
    await yieldToEventLoop(signal);
  }
  const after = await trees.catchUp();
  for (const { folder, source, sourceStamp, installed } of found) {
    if (after(source) === sourceStamp) linked.set(folder, installed);
  }
  return linked;
}

/** The record may have been copied here with the files, so the vendor folder or the store has the last word. */
async function recheck(
  { signal, daemon, dryRun }: Context,
  signatures: Signatures,
  root: string,
  { locked, vendor, installed }: Candidate,
): Promise<{ installed: InstalledPackage; isMended: boolean } | undefined> {
  const found = await recheckInstalled(signal, root, installed);
  if (!found) return undefined;
  const stored = locked.digests && readRecord(entryPaths(daemon.home, locked.digests.blake3));
  if (stored && stored.tree !== exactDigest(found.tree)) return undefined;
  const vendored = vendor && (await verifyVendored(signal, vendor, locked));
  if (vendored && vendored.content !== installed.content) return undefined;
  if (vendor && isSigned(locked)) await signatures.inVendor(locked, vendor);
  return {
    installed: vendored ? { ...found.installed, vendorStamp: vendored.stamp } : found.installed,
    isMended: !dryRun && found.tidy(),
  };
}

function changesOf(deps: DepsFolder, changed: readonly WantedPackage[], wanted: ReadonlySet<string>): InstallChange[] {
  const arriving = changed.map(({ locked, folder }): InstallChange => {
    const [before, id] = [deps.record.get(folder), { name: locked.name, version: locked.version.text }];
    if (before && before.key !== contentKey(locked)) return { kind: 'updated', ...id, from: before.version };
    return { kind: before && lstatIfPresent(deps.pathOf(folder)) ? 'mended' : 'added', ...id };
  });
  const leaving = [...deps.record]
    .filter(([folder]) => !wanted.has(folder))
    .map(([, { name, version }]): InstallChange => ({ kind: 'removed', name, version }));
  return [...leaving, ...arriving].sort((a, b) => compareText(a.name, b.name));
}
