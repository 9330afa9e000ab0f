// What a registry reads inside its tarballs. Each is given as a path or as bytes, and a damaged one gives nothing.

import { ProblemError } from '../../../../protocol/problem';
import { decodeSource } from '../../../core/manifest/encoding';
import { manifestFileName } from '../../../core/manifest/manifest';
import { maxManifestBytes, parseManifest } from '../../../core/manifest/parse-manifest';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import { dependencyTable } from '../../../io/registry/index-line';
import { readTarball } from '../../../io/tarball/read-tarball';
import type { PackedManifest } from './storage';

const longestReadmeBytes = 256 * 1024;

export async function manifestInTarball(tarball: string | Uint8Array): Promise<PackedManifest | undefined> {
  const bytes = await bytesIn(tarball, manifestFileName, maxManifestBytes + 1);
  return bytes && packedManifestOf(absolutePath('/', manifestFileName), bytes);
}

export async function textInTarball(tarball: string | Uint8Array, path: string): Promise<string | undefined> {
  const bytes = await bytesIn(tarball, path, longestReadmeBytes);
  return bytes && new TextDecoder().decode(bytes);
}

/** Reads no further into the tarball than the wanted file. */
async function bytesIn(tarball: string | Uint8Array, wanted: string, most: number): Promise<Buffer | undefined> {
  const found = new AbortController();
  const kept: Uint8Array[] = [];
  await readTarball(found.signal, tarball, wanted, {
    async file({ path }, content) {
      let size = 0;
      for await (const chunk of content) {
        if (path === wanted && size < most) kept.push(chunk);
        size += chunk.length;
      }
      if (path === wanted) found.abort();
    },
  }).catch((error: unknown) => {
    if (!found.signal.aborted && !(error instanceof ProblemError)) throw error;
  });
  return found.signal.aborted ? Buffer.concat(kept).subarray(0, most) : undefined;
}

function packedManifestOf(path: AbsolutePath, bytes: Buffer): PackedManifest | undefined {
  try {
    const section = parseManifest(decodeSource(path, bytes)).manifest?.package;
    if (!section) return undefined;
    const { description, authors, keywords, repository, homepage, readme = 'README.md', edition, release } = section;
    const forDevelopment = release.dependencies.filter(
      ({ kind, origin }) =>
        kind === 'dev' && origin.kind === 'registry' && (origin.registry ?? 'default') === 'default',
    );
    const about = { description, authors, keywords, repository, homepage };
    return { about, readmePath: readme, edition, devDependencies: dependencyTable(forDevelopment) };
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
