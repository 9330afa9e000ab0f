import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { Release } from '../../core/model/release';
import type { Catalog } from '../../io/registry/catalog';
import { openVendorFolder, vendoredTarball } from '../../io/store/vendor-folder';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { isOffline } from '../offline';
import { catalogOf } from '../project';
import { releaseInTarball } from '../release-in-tarball';
import { vendorPathOf } from '../vendored';

/**
 * What each registry package says of itself, by id: from its vendored tarball, else from the index. One that neither
 * has is an error, since leaving its licence out would make the bytes depend on what happens to be cached.
 */
export async function registryReleases(
  context: Context,
  workspace: Workspace,
  packages: readonly LockedPackage[],
): Promise<[string, Release][]> {
  const vendor = openVendorFolder(vendorPathOf(workspace));
  const vendored = new Map<LockedPackage, Release | undefined>();
  const wanted = packages.filter(registryOf);
  if (vendor) {
    for (const locked of wanted)
      vendored.set(locked, await releaseInTarball(context.signal, vendoredTarball(vendor.path, locked), locked));
  }

  const catalog = catalogOf(context, workspace);
  const find = async (locked: LockedPackage): Promise<Release | undefined> =>
    vendored.get(locked) ?? inIndex(catalog, locked);
  try {
    let found = await Promise.all(wanted.map(find));
    // A teammate's lock may hold a release that is newer than the cached index file.
    if (found.includes(undefined) && (await catalog.revalidate())) found = await Promise.all(wanted.map(find));
    return wanted.map((locked, index) => [idOf(locked), found[index] ?? notListed(context, locked)]);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const message = `${error.problem.message}\nthe SBOM takes the licence of each dependency from its index, unless it is vendored`;
    throw new ProblemError({ ...error.problem, message }, { cause: error });
  }
}

async function inIndex(catalog: Catalog, locked: LockedPackage): Promise<Release | undefined> {
  const { releases } = await catalog.index(registryOf(locked) ?? 'default', locked.name);
  return releases.find(({ published }) => published.blake3 === locked.digests?.blake3);
}

function notListed(context: Context, locked: LockedPackage): never {
  throw new ProblemError(
    isOffline(context)
      ? {
          code: 'M057_OFFLINE_E001',
          message: `the cached index does not list the locked \`${idOf(locked)}\``,
          hint: 'run the command once with the network, without `--offline` or `MOCHI_OFFLINE`',
        }
      : {
          code: 'M057_LOCK_E002',
          message: `the registry does not list \`${idOf(locked)}\` with the hashes that the lock has`,
          hint: 'check that it is the registry that the dependencies come from; `--to <NAME>` publishes to another, and `mochi pkg lock --check` says what differs',
        },
  );
}
