import { rm } from 'node:fs/promises';
import type { Task } from '../../../protocol/progress';
import { bundledPaths } from '../../core/sbom/sbom';
import { writeAtomically } from '../../io/platform/atomic-write';
import { readTarballMetadata } from '../../project/sbom/tarball-metadata';
import type { Prepared } from './prepare';

/** Writes the tarball, and beside it what a release page or an archive wants. Gives the paths of the latter. */
export async function writeArtifacts(
  { signal }: Task,
  { id, path, bytes }: Prepared,
  { statement, bundle }: { readonly statement?: string; readonly bundle?: Uint8Array },
): Promise<string[]> {
  const packed = await readTarballMetadata(signal, bytes, id);
  const beside = Object.entries({
    cdx: packed.get(bundledPaths.cyclonedx),
    spdx: packed.get(bundledPaths.spdx),
    intoto: statement,
    sigstore: bundle,
  }).flatMap(([kind, content]) => (content ? { path: `${path}.${kind}.json`, content } : []));
  await writeAtomically({ path, content: bytes }, ...beside);
  // That of an earlier attempt signs another statement.
  if (statement && !bundle) await rm(`${path}.sigstore.json`, { force: true });
  return beside.map((file) => file.path);
}
