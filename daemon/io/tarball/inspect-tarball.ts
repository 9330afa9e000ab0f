import { createHash } from 'node:crypto';
import { manifestFileName } from '../../core/manifest/manifest';
import { maxManifestBytes } from '../../core/manifest/parse-manifest';
import { readTarball } from './read-tarball';

export interface TarballContents {
  readonly files: readonly { readonly path: string; readonly size: number; readonly sha256: string }[];
  /** Cut off a little past the limit for manifests, so that the parser refuses it. */
  readonly manifest: Uint8Array;
}

/** Checks a tarball as unpacking would, and writes nothing. */
export async function inspectTarball(
  signal: AbortSignal,
  tarball: string | Uint8Array,
  label: string,
): Promise<TarballContents> {
  const files: TarballContents['files'][number][] = [];
  const manifest: Uint8Array[] = [];
  await readTarball(signal, tarball, label, {
    async file({ path, size }, content) {
      const hash = createHash('sha256');
      let offset = 0;
      for await (const chunk of content) {
        hash.update(chunk);
        if (path === manifestFileName && offset <= maxManifestBytes) manifest.push(chunk);
        offset += chunk.length;
      }
      files.push({ path, size, sha256: hash.digest('hex') });
    },
  });
  return { files, manifest: Buffer.concat(manifest) };
}
