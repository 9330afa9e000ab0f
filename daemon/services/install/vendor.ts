import { basename, dirname } from 'node:path';
import type { VendorContents, VendorResult, vendorMethod } from '../../../protocol/install/vendor';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import { removeValue, setValue } from '../../core/manifest/edit';
import { encodeSource } from '../../core/manifest/encoding';
import { defaultVendorFolder } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { checkWritable } from '../../io/platform/check-writable';
import { removeLeftoversIn } from '../../io/platform/temporary-files';
import { inTransaction, restorerOf, type Transaction } from '../../io/platform/transaction';
import { refuseUnwritable } from '../../io/platform/writable-home';
import { rememberProject } from '../../io/store/known-projects';
import {
  copyIntoVendor,
  findVendorDamage,
  isVendored,
  openVendorFolder,
  refuseForeignFolder,
  replaceVendored,
  type VendorFolder,
  type VendorListing,
} from '../../io/store/vendor-folder';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { currentLock, freshLock } from '../../project/locking/ensure-lock';
import { refuseIfHardOffline } from '../../project/offline';
import { openProject, type Project, withProjectLock } from '../../project/project';
import { warnOfReleases } from '../../project/release-warnings';
import { catchUntrusted, isSigned, Signatures } from '../../project/signatures';
import { vendorDiffers, vendorLacks, vendorPathOf } from '../../project/vendored';
import { PackageFetcher } from './package-fetcher';
import { needsFetching } from './package-folders';
import { keepStoreWithinLimit } from './store-limit';
import { withUpToDateLock } from './up-to-date-lock';

export async function vendor(context: Context, params: CheckedParamsOf<typeof vendorMethod>): Promise<VendorResult> {
  refuseIfHardOffline(context, 'vendor');
  return withProjectLock(context, async (project) => {
    const { workspace } = project;
    const directory = params.directory ? absolutePath(context.cwd, params.directory) : vendorPathOf(workspace);
    refuseForeignFolder(directory);
    if (!context.dryRun) await removeLeftoversIn(dirname(directory), [basename(directory)]);
    const isElsewhere = directory !== vendorPathOf(workspace);
    if (isElsewhere && context.dryRun) checkWritable(workspace.rootManifest.file.path);
    const isMoving = isElsewhere && !context.dryRun;
    return inTransaction(async (transaction) => {
      const restoreLock = restorerOf(project.lockPath);
      const wasFresh = isMoving && (await freshLock(context, project)) !== undefined;
      const result = await withUpToDateLock(context, project, async (lock) => {
        const written = await writeVendorFolder(context, project, transaction, lock, directory);
        await warnOfReleases(context, project, lock);
        return written;
      });
      if (!isMoving) return result;
      if (!wasFresh) transaction.onRollback(restoreLock);
      // The manifest is read again, since it may have been saved meanwhile.
      await recordVendorFolder(transaction, openProject(context).workspace, directory);
      return result;
    });
  });
}

export async function vendorVerify(context: Context): Promise<VendorContents> {
  const project = openProject(context);
  const directory = vendorPathOf(project.workspace);
  const folder = openVendorFolder(directory);
  if (!folder) {
    const message = `\`${directory}\` is not a vendor folder of ours: it has no \`index.json\` from \`mochi pkg vendor\``;
    throw new ProblemError({ code: 'M057_VENDOR_E002', message, hint: 'run `mochi pkg vendor`' });
  }
  const packages = (await currentLock(context, project)).packages.filter(needsFetching);
  const missing = packages.filter((locked) => !isVendored(folder, locked));
  if (missing.length > 0 || !folder.listings) throw vendorLacks(folder, missing);
  const faults = await faultsOf(context, project, folder, packages);
  const findings = [
    ...packages.flatMap((locked) => faults.get(locked)?.map((fault) => `${idOf(locked)}: ${fault}`) ?? []),
    ...unlockedIn(folder, packages).map((id) => `${id}: it is not in the lock`),
  ];
  if (findings.length > 0) throw vendorDiffers(folder, findings);
  return { directory, packages: packages.map(idOf) };
}

/** Every locked package goes in, whatever the target, so that the folder serves any machine. */
async function writeVendorFolder(
  context: Context,
  project: Project,
  transaction: Transaction,
  lock: Lock,
  directory: AbsolutePath,
): Promise<VendorResult> {
  const packages = lock.packages.filter(needsFetching);
  const old = openVendorFolder(directory) ?? openVendorFolder(vendorPathOf(project.workspace));
  const faults =
    old &&
    (await faultsOf(
      context,
      project,
      old,
      packages.filter((locked) => isVendored(old, locked)),
    ));
  const isSound = (locked: LockedPackage): boolean => faults?.get(locked)?.length === 0;
  const inPlace = old?.path === directory && old.listings ? old : undefined;
  const written = packages.filter((locked) => !inPlace || !isSound(locked)).map(idOf);
  const removed = inPlace ? unlockedIn(inPlace, packages) : [];
  const result = { directory, packages: packages.map(idOf), written, removed };
  if (inPlace && written.length + removed.length === 0) return result;

  const sources = new PackageFetcher(context, project);
  if (context.dryRun) {
    refuseUnwritable(directory);
    await sources.check(packages.filter((locked) => !isSound(locked)).map((locked) => ({ locked })));
    return result;
  }
  await rememberProject(context.daemon.home, project.workspace.root);
  await replaceVendored(transaction, directory, async (staging) => {
    const items = packages.map((locked): { locked: LockedPackage; listing?: VendorListing } => ({ locked }));
    await sources.forEach('Vendoring', items, async (item) => {
      item.listing = await sources.withPackage(item.locked, isSound(item.locked) ? old : undefined, (files) =>
        copyIntoVendor(context.signal, staging, item.locked, files),
      );
    });
    return Object.fromEntries(items.flatMap(({ locked, listing }) => (listing ? [[idOf(locked), listing]] : [])));
  });
  await keepStoreWithinLimit(context, sources.store, lock);
  return result;
}

async function faultsOf(
  context: Context,
  { catalog }: Project,
  folder: VendorFolder,
  packages: readonly LockedPackage[],
): Promise<Map<LockedPackage, readonly string[]>> {
  const faults = new Map<LockedPackage, readonly string[]>();
  const signatures = new Signatures(context, catalog);
  for (const [done, locked] of packages.entries()) {
    context.report({ kind: 'work', title: 'Verifying', done, total: packages.length });
    const found = (await findVendorDamage(context.signal, folder, locked)).faults;
    const proof = isSigned(locked) && (await signatures.inVendor(locked, folder).catch(catchUntrusted));
    faults.set(locked, proof instanceof ProblemError ? [...found, proof.message] : found);
  }
  return faults;
}

function unlockedIn({ listings }: VendorFolder, packages: readonly LockedPackage[]): string[] {
  const locked = new Set<string>(packages.map(idOf));
  return [...(listings?.keys() ?? [])].filter((id) => !locked.has(id));
}

async function recordVendorFolder(
  transaction: Transaction,
  { root, rootManifest: { file } }: Workspace,
  directory: AbsolutePath,
): Promise<void> {
  const [key, relative] = [['workspace', 'vendor'], portableRelative(root, directory)];
  const text = relative === defaultVendorFolder ? removeValue(file.text, key) : setValue(file.text, key, relative);
  await transaction.write({ path: file.path, content: encodeSource({ ...file, text }) });
}
