import { join } from 'node:path';
import type { Installation, InstallChange } from '../../../protocol/install/fetch';
import { warn } from '../../../protocol/progress';
import { traced } from '../../../protocol/trace';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { compareText } from '../../core/model/collections';
import { yieldToEventLoop } from '../../io/platform/yield-to-event-loop';
import { DepsFolder, type FolderState } from '../../io/store/deps-folder';
import { rememberProject } from '../../io/store/known-projects';
import { copyTree, TreeLinker } from '../../io/store/link-tree';
import { checkStamp, type Stamp } from '../../io/store/stamp';
import { isVendored, openVendorFolder, type VendorFolder, vendoredPath } from '../../io/store/vendor-folder';
import { readOnlyMode } from '../../io/tarball/unpack';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import type { Project } from '../../project/project';
import { vendorLacks, vendorPathOf, verifyVendored } from '../../project/vendored';
import { PackageFetcher } from './package-fetcher';
import { depsFolderName, needsFetching } from './package-folders';
import { keepStoreWithinLimit } from './store-limit';

interface Placement {
  readonly locked: LockedPackage;
  readonly folder: string;
  readonly state: FolderState;
  readonly vendor?: VendorFolder;
}

/**
 * Makes `.mochi/deps` hold exactly the registry and git packages among `selected`, or leaves it as it was. The caller
 * holds the project's lock. `packageFolder` says where each package then is.
 */
export async function installPackages(
  context: Context,
  project: Project,
  lock: Lock,
  selected: readonly LockedPackage[],
): Promise<Installation> {
  const wanted = selected.filter(needsFetching);
  const vendor = usableVendor(context, project, wanted);
  const deps = new DepsFolder(context.signal, project.workspace.root);
  const [folders, placements] = [new Set<string>(), [] as Placement[]];
  for (const locked of wanted) {
    const folder = depsFolderName(lock, locked);
    folders.add(folder);
    const state = await deps.check(folder, contentKey(locked));
    const placement = { locked, folder, state, vendor: vendor && isVendored(vendor, locked) ? vendor : undefined };
    if (state !== 'current' || isVendorUnchecked(placement, deps.previous.get(folder)?.vendorStamp)) {
      placements.push(placement);
    }
    await yieldToEventLoop(context.signal);
  }
  const strays = deps.extraneous(folders);
  const changes = changesOf(deps, placements, folders);
  if (context.dryRun) return { changes, downloaded: 0 };

  if (wanted.length > 0) rememberProject(context.daemon.home, project.workspace.root);
  const sources = new PackageFetcher(context, project);
  await deps.clearStaging();
  try {
    const linker = new TreeLinker(context);
    await forEachPackage(context, 'Fetching', placements, (each) => stage(context, sources, linker, deps, each));
    await traced(context, 'fetch.commit', () => deps.commit(strays));
  } finally {
    await deps.clearStaging();
  }
  if (sources.store.hasGrown) await keepStoreWithinLimit(context, lock);
  return { changes, downloaded: sources.downloads };
}

/** `--locked` promises a repeatable install, which a vendor folder with gaps cannot give. */
function usableVendor(context: Context, { workspace }: Project, wanted: LockedPackage[]): VendorFolder | undefined {
  const vendor = openVendorFolder(vendorPathOf(workspace));
  const missing = vendor ? wanted.filter((locked) => !isVendored(vendor, locked)) : [];
  if (!vendor || missing.length === 0) return vendor;
  const failure = vendorLacks(vendor, missing);
  if (context.locked) throw failure;
  warn(context, { message: failure.message, hint: failure.problem.hint });
  return vendor;
}

function isVendorUnchecked({ vendor, locked }: Placement, stamp: Stamp = []): boolean {
  return vendor !== undefined && checkStamp(join(vendor.path, vendoredPath(locked)), stamp) !== 'same';
}

async function stage(
  { signal }: Context,
  sources: PackageFetcher,
  linker: TreeLinker,
  deps: DepsFolder,
  { locked, folder, vendor }: Placement,
): Promise<void> {
  const vendorStamp = vendor && (await verifyVendored(signal, vendor, locked));
  await deps.stage(folder, (target) =>
    sources.withPackage(locked, vendor, async ({ tree, folder: source, tarball }) => {
      // Only the store's files are read-only already, and checked again on each use.
      if (tarball) await linker.link(tree, source, target);
      else await copyTree(signal, tree, source, target, readOnlyMode);
      return { name: locked.name, version: locked.version.text, key: contentKey(locked), tree, vendorStamp };
    }),
  );
}

/** With the signer, so that a package which was installed unsigned is verified once the lock names one. */
function contentKey({ digests, signer, gitRev, path }: LockedPackage): string {
  return digests ? [digests.blake3, digests.sha256, signer].filter(Boolean).join(' ') : `${gitRev} ${path ?? '.'}`;
}

function changesOf({ previous }: DepsFolder, placements: Placement[], wanted: Set<string>): InstallChange[] {
  const arriving = placements.flatMap(({ locked: { name, version }, folder, state }): InstallChange[] => {
    if (state === 'current') return [];
    if (state === 'outdated')
      return [{ kind: 'updated', name, version: version.text, from: previous.get(folder)?.version }];
    return [{ kind: state === 'absent' ? 'added' : 'mended', name, version: version.text }];
  });
  const leaving = [...previous].flatMap(([folder, { name, version }]): InstallChange[] =>
    wanted.has(folder) ? [] : [{ kind: 'removed', name, version }],
  );
  return [...leaving, ...arriving].sort((a, b) => compareText(a.name, b.name));
}
