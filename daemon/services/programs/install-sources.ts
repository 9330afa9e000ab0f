import { copyFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Lock } from '../../core/lockfile/lock';
import { type Selection, selectPackages } from '../../core/lockfile/select';
import { manifestFileName } from '../../core/manifest/manifest';
import type { AbsolutePath } from '../../core/model/path';
import { makeFolder } from '../../io/platform/files';
import { isVendored, openVendorFolder } from '../../io/store/vendor-folder';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import type { Project } from '../../project/project';
import { vendorPathOf, verifyVendored } from '../../project/vendored';
import { needsFetching, PackageFetcher, packageFolder } from '../install';

/** At the top of a package. */
export const legalFile = /^(LICEN[CS]E|NOTICE|COPYING)[\w.-]*$/i;

/**
 * Lays out the selected packages below a scratch folder: only what linking reads, and the terms that go with it. The
 * author's own project is left as it is, as a dry run promises.
 */
export async function installSources(
  context: Context,
  project: Project,
  lock: Lock,
  selection: Selection,
  scratch: AbsolutePath,
): Promise<void> {
  const fetcher = new PackageFetcher(context, project);
  const vendorFolder = openVendorFolder(vendorPathOf(project.workspace));
  const needed = [...selectPackages(lock, selection).values()].filter(({ locked }) => needsFetching(locked));
  await forEachPackage(context, 'Fetching', needed, async ({ locked }) => {
    const vendor = vendorFolder && isVendored(vendorFolder, locked) ? vendorFolder : undefined;
    if (vendor) await verifyVendored(context.signal, vendor, locked);
    await fetcher.withPackage(locked, vendor, async ({ folder, tree }) => {
      for (const { path } of tree.files) {
        if (!path.endsWith('.mochi') && path !== manifestFileName && !legalFile.test(path)) continue;
        const copy = join(packageFolder(scratch, lock, locked), path);
        makeFolder(dirname(copy));
        await copyFile(join(folder, path), copy);
      }
    });
  });
}
