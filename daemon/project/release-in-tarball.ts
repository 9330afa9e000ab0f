import { idOf, type LockedPackage } from '../core/lockfile/lock';
import { decodeSource } from '../core/manifest/encoding';
import { manifestFileName } from '../core/manifest/manifest';
import { parseManifest } from '../core/manifest/parse-manifest';
import { absolutePath } from '../core/model/path';
import type { Release } from '../core/model/release';
import { digestsIfPresent } from '../io/store/entry';
import { inspectTarball } from '../io/tarball/inspect-tarball';

/** What a locked package says of itself, if this file is its tarball. */
export async function releaseInTarball(
  signal: AbortSignal,
  tarball: string,
  locked: LockedPackage,
): Promise<Release | undefined> {
  if ((await digestsIfPresent(signal, tarball))?.blake3 !== locked.digests?.blake3) return undefined;
  const { manifest } = await inspectTarball(signal, tarball, idOf(locked));
  return parseManifest(decodeSource(absolutePath(tarball, manifestFileName), manifest)).manifest?.package?.release;
}
