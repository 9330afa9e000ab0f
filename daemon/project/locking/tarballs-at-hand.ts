import { type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { PublishedRelease } from '../../core/model/release';
import { compareVersions } from '../../core/model/version';
import { entryPaths } from '../../io/store/entry';
import { openVendorFolder, vendoredTarball } from '../../io/store/vendor-folder';
import type { Context } from '../context';
import { isOfflineMiss } from '../offline';
import type { Project } from '../project';
import { releaseInTarball } from '../release-in-tarball';
import { vendorPathOf } from '../vendored';
import type { IndexReader } from './resolution-cache';

/**
 * Stands in for index files that are not cached, with the locked releases whose tarballs are vendored or stored. That is
 * enough to keep a pin, and says nothing of any other version.
 */
export function withTarballsAtHand({ signal, daemon }: Context, { catalog, workspace, stored }: Project): IndexReader {
  const vendor = openVendorFolder(vendorPathOf(workspace));
  const releaseOf = async (locked: LockedPackage): Promise<PublishedRelease | undefined> => {
    if (!locked.digests) return undefined;
    const release =
      (vendor && (await releaseInTarball(signal, vendoredTarball(vendor.path, locked), locked))) ??
      (await releaseInTarball(signal, entryPaths(daemon.home, locked.digests.blake3).tarball, locked));
    if (release?.version.text !== locked.version.text) return undefined;
    const dependencies = release.dependencies.filter(({ kind }) => kind !== 'dev');
    return { ...release, dependencies, published: { ...locked.digests, signer: locked.signer, yanked: false } };
  };
  return {
    prefetch() {},
    index: (registry, name) =>
      catalog.index(registry, name).catch(async (error: unknown) => {
        const pins = stored?.lock?.packages.filter((each) => each.name === name && registryOf(each) === registry);
        if (!isOfflineMiss(error) || !pins?.length) throw error;
        const releases = (await Promise.all(pins.map(releaseOf))).filter((release) => release !== undefined);
        if (releases.length < pins.length) throw error;
        return { name, digest: 'at hand', releases: releases.sort((a, b) => compareVersions(a.version, b.version)) };
      }),
  };
}
