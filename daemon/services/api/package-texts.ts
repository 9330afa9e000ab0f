// A release's manifest and Mochi files, in memory. Looking at a release never installs it, in a project or in the store.

import { buffer } from 'node:stream/consumers';
import { nothingIfProblem } from '../../../protocol/failure';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import { manifestFileName } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Digests } from '../../core/model/release';
import { readBytes } from '../../io/platform/files';
import { digestsOf } from '../../io/platform/hashing';
import type { Catalog } from '../../io/registry/catalog';
import { DepsFolder } from '../../io/store/deps-folder';
import { entryPaths } from '../../io/store/entry';
import { scanTree } from '../../io/store/tree';
import { isVendored, openVendorFolder, vendoredTarball } from '../../io/store/vendor-folder';
import { enforceLimit } from '../../io/tarball/limits';
import { readTarball } from '../../io/tarball/read-tarball';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { vendorPathOf } from '../../project/vendored';
import { contentKey, depsFolderName, PackageFetcher } from '../install';

/** By their paths from the package's folder. */
export type PackageTexts = ReadonlyMap<string, Uint8Array>;

/** A release in a registry, locked or not. */
export type RegistryRelease = Pick<LockedPackage, 'name' | 'version' | 'source'> & { readonly digests: Digests };

export async function textsOfTarball(
  signal: AbortSignal,
  tarball: Uint8Array,
  id: string,
  mostBytes = 64 << 20,
): Promise<PackageTexts> {
  const texts = new Map<string, Uint8Array>();
  let total = 0;
  await readTarball(signal, tarball, id, {
    async file({ path, size }, content) {
      if (!isText(path)) for await (const _ of content);
      else {
        total += size;
        if (total > mostBytes) throw tooLarge(id, mostBytes >> 20);
        texts.set(path, await buffer(content));
      }
    },
  });
  return texts;
}

/** From the first sound copy: the store's, one of `elsewhere`, or the registry's. */
export async function textsOfRelease(
  context: Context,
  catalog: Catalog,
  release: RegistryRelease,
  elsewhere: readonly string[] = [],
): Promise<PackageTexts> {
  const { digests } = release;
  const id = idOf(release);
  const isSound = async (bytes: Uint8Array): Promise<boolean> => {
    const { blake3, sha256 } = await digestsOf(bytes);
    return blake3 === digests.blake3 && sha256 === digests.sha256;
  };
  for (const path of [entryPaths(context.daemon.home, digests.blake3).tarball, ...elsewhere]) {
    const bytes = readBytes(absolutePath(path));
    if (bytes && (await isSound(bytes))) return textsOfTarball(context.signal, bytes, id);
  }
  const tarball = await catalog.download(registryOf(release) ?? 'default', digests.blake3, async (stream, servedBy) => {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of stream) {
      size += chunk.length;
      enforceLimit('packedBytes', size, id);
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks);
    if (await isSound(bytes)) return bytes;
    throw new ProblemError({
      code: 'M057_BLOB_E001',
      message: `the tarball of \`${id}\` from \`${servedBy}\` does not have the hashes of that release`,
      hint: 'the copy there is damaged or was tampered with, so tell whoever runs that registry',
    });
  });
  return textsOfTarball(context.signal, tarball, id);
}

/** Of a package from a registry or from git. It need not be in the project's lock. */
export async function textsOfLocked(context: Context, project: Project, locked: LockedPackage): Promise<PackageTexts> {
  const folder = openVendorFolder(vendorPathOf(project.workspace));
  const vendor = folder && isVendored(folder, locked) ? folder : undefined;
  const { digests } = locked;
  try {
    if (digests) {
      const vendored = vendor ? [vendoredTarball(vendor.path, locked)] : [];
      return await textsOfRelease(context, project.catalog, { ...locked, digests }, vendored);
    }
    const fetcher = new PackageFetcher(context, project);
    return await fetcher.withPackage(locked, vendor, ({ folder }) =>
      textsOfFolder(context.signal, absolutePath(folder)),
    );
  } catch (error) {
    nothingIfProblem(error);
    const installed = installedFolderOf(project, locked);
    if (!installed) throw error;
    return textsOfFolder(context.signal, installed);
  }
}

/** A project that was copied has its packages, and maybe neither store nor network. */
function installedFolderOf({ workspace, stored }: Project, locked: LockedPackage): AbsolutePath | undefined {
  if (!stored?.lock) return undefined;
  const folder = depsFolderName(stored.lock, locked);
  const deps = new DepsFolder(workspace.root);
  return deps.record.get(folder)?.key === contentKey(locked) ? absolutePath(deps.pathOf(folder)) : undefined;
}

async function textsOfFolder(signal: AbortSignal, folder: AbsolutePath): Promise<PackageTexts> {
  const paths = (await scanTree(signal, folder)).files.map(({ path }) => path).filter(isText);
  return new Map(paths.map((path) => [path, readBytes(absolutePath(folder, path)) ?? new Uint8Array()]));
}

function isText(path: string): boolean {
  return path === manifestFileName || (path.endsWith('.mochi') && !/(^|\/)\./.test(path));
}

function tooLarge(id: string, mostMiB: number): ProblemError {
  const message = `\`${id}\` has more than ${mostMiB} MiB of Mochi source, the limit for reading its API`;
  return new ProblemError({ code: 'M057_LINK_E001', message, hint: 'ask its authors to move data out of its source' });
}
