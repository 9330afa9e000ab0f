import { buffer } from 'node:stream/consumers';
import { lockFileName } from '../../core/lockfile/lock';
import { manifestFileName } from '../../core/manifest/manifest';
import { type Declarations, declarationsIn } from '../../core/sbom/from-lock';
import { checkSbomSize, parseSbom } from '../../core/sbom/parse';
import { bundledPaths } from '../../core/sbom/sbom';
import { readTarball } from '../../io/tarball/read-tarball';

/** The files in which a tarball describes itself, by path: its manifest, and its lock and SBOMs where it has them. */
export type TarballMetadata = ReadonlyMap<string, Buffer>;

const metadataPaths = [manifestFileName, lockFileName, ...Object.values(bundledPaths)];

export async function readTarballMetadata(
  signal: AbortSignal,
  tarball: string | Uint8Array,
  label: string,
): Promise<TarballMetadata> {
  const records = new Map<string, Buffer>();
  await readTarball(signal, tarball, label, {
    async file({ path, size }, content) {
      if (metadataPaths.includes(path)) {
        checkSbomSize(size, `${label}/${path}`);
        records.set(path, await buffer(content));
      } else for await (const _ of content);
    },
  });
  return records;
}

/** What `packMember` needs, beside the lock, to write a tarball's SBOMs again with no registry. */
export function packedDeclarations(records: TarballMetadata, label: string): Declarations {
  const bytes = records.get(bundledPaths.cyclonedx);
  return bytes ? declarationsIn(parseSbom(bytes, `${label}/${bundledPaths.cyclonedx}`).sbom) : new Map();
}
