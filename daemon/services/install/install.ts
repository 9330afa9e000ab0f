import type { Installation } from '../../../protocol/install/fetch';
import { traced } from '../../../protocol/trace';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { inTransaction, type Transaction } from '../../io/platform/transaction';
import { refuseUnwritable } from '../../io/platform/writable-home';
import { DepsFolder, depsPath } from '../../io/store/deps-folder';
import type { DepsRecord, InstalledPackage } from '../../io/store/deps-record';
import { rememberProject } from '../../io/store/known-projects';
import { contentDigest } from '../../io/store/tree';
import { TreeLinker } from '../../io/store/tree-linker';
import type { StampedTree } from '../../io/store/tree-watcher';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { verifyVendored } from '../../project/vendored';
import { PackageFetcher } from './package-fetcher';
import { contentKey, needsFetching } from './package-folders';
import { planInstall, type WantedPackage } from './plan-install';
import { keepStoreWithinLimit } from './store-limit';

/** Looking at fewer paths takes no longer than asking the watcher about them. */
const pathsWorthWatching = 300;

/**
 * Makes `.mochi/deps` hold exactly the registry and git packages among `selected`, or leaves it as it was: also where
 * the caller's `transaction` fails later. The caller holds the project's lock. `packageFolder` says where each package
 * then is.
 */
export async function installPackages(
  context: Context,
  project: Project,
  lock: Lock,
  selected: readonly LockedPackage[],
  transaction?: Transaction,
): Promise<Installation> {
  if (!transaction) return inTransaction((own) => installPackages(context, project, lock, selected, own));
  const { root } = project.workspace;
  const packages = selected.filter(needsFetching);
  const deps = new DepsFolder(root);
  deps.refuseForeignLinks();
  const { kept, arriving, extraneous, changes, unwatched } = await planInstall(context, project, deps, {
    lock,
    packages,
  });
  const isChanging = arriving.length + extraneous.length > 0 || kept.size !== deps.record.size;
  const sources = new PackageFetcher(context, project);
  if (context.dryRun) {
    if (isChanging) refuseUnwritable(depsPath(root));
    await sources.check(arriving);
    return { changes, downloaded: 0 };
  }

  if (packages.length > 0) await rememberProject(context.daemon.home, root);
  await deps.tidy();
  if (isChanging) {
    deps.beginChange(transaction);
    const staged = await stage(context, sources, deps, arriving);
    await traced(context, 'fetch.commit', () => deps.commit(context.signal, transaction, { kept, staged, extraneous }));
    await keepStoreWithinLimit(context, sources.store, lock);
  } else {
    deps.refresh(kept);
  }
  watchIfWorthIt(context, kept, unwatched);
  return { changes, downloaded: sources.downloads };
}

async function stage(
  context: Context,
  sources: PackageFetcher,
  deps: DepsFolder,
  arriving: readonly WantedPackage[],
): Promise<DepsRecord> {
  const linker = new TreeLinker(context);
  const staged = new Map<string, InstalledPackage>();
  await sources.forEach('Fetching', arriving, async ({ locked, folder, vendor }) => {
    const vendorStamp = vendor && (await verifyVendored(context.signal, vendor, locked)).stamp;
    const { content, stamp } = await sources.withPackage(locked, vendor, async (files) => ({
      content: contentDigest(files.tree),
      ...(await linker.place(files, deps.stagedPath(folder))),
    }));
    const { name, version } = locked;
    staged.set(folder, { name, version: version.text, key: contentKey(locked), content, stamp, vendorStamp });
  });
  context.daemon.trees.noteLinks(linker.newLinks);
  return staged;
}

/** A project is watched from its second fetch on, in the background, so that one that is installed once costs nothing. */
function watchIfWorthIt({ daemon }: Context, kept: DepsRecord, unwatched: readonly StampedTree[]): void {
  if (unwatched.length === 0) return;
  const paths = [...kept.values()].reduce((sum, { stamp }) => sum + stamp.length, 0);
  if (paths >= pathsWorthWatching) void daemon.trees.watch(unwatched);
}
