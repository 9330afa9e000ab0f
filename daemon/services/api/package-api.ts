// The API of a package, wherever its files are. That of a release is kept under its tarball's hash.

import { sep } from 'node:path';
import type { PackageApi } from '../../core/api/api';
import { readApi } from '../../core/api/read-api';
import { type LockedPackage, sourceOfRegistry } from '../../core/lockfile/lock';
import type { PackageName } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import type { RegistryName } from '../../core/model/registry-name';
import type { PublishedRelease } from '../../core/model/release';
import type { Version } from '../../core/model/version';
import type { Catalog } from '../../io/registry/catalog';
import { type LocalPackage, localPackagesOf, type Overlay } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { needsFetching } from '../install';
import { isolatedSources, onDiskOf, SourceFiles } from '../programs';
import { MemorySources } from './memory-sources';
import { type PackageTexts, type RegistryRelease, textsOfLocked, textsOfRelease } from './package-texts';

/** A member or a path package, as it is on disk now. */
export function apiOfLocal({ daemon }: Pick<Context, 'daemon'>, local: LocalPackage, overlay?: Overlay): PackageApi {
  const files = new SourceFiles(daemon.links, overlay);
  const owner = isolatedSources(onDiskOf(local), 'vm3', false);
  return readApi(files, owner, files.filesUnder(local.directory), local.release);
}

export function apiOfTexts(texts: PackageTexts, version: Version): PackageApi {
  const directory = absolutePath(sep, 'package');
  const sources = new MemorySources(directory);
  const onDisk = sources.add(directory, texts, version);
  return readApi(sources, isolatedSources(onDisk, 'vm3', true), sources.paths, onDisk.section.release);
}

export function apiOfRelease(context: Context, catalog: Catalog, release: RegistryRelease): Promise<PackageApi> {
  return remembered(context, release.digests.blake3, release.version, () => textsOfRelease(context, catalog, release));
}

export async function apiOfLocked(context: Context, project: Project, locked: LockedPackage): Promise<PackageApi> {
  const local = !needsFetching(locked) && localPackagesOf(project.workspace).find(({ name }) => name === locked.name);
  if (local) return apiOfLocal(context, local, project.options.overlay);
  const content = locked.digests?.blake3 ?? `${locked.gitRev} ${locked.path}`;
  return remembered(context, content, locked.version, () => textsOfLocked(context, project, locked));
}

export function inRegistry(registry: RegistryName, name: PackageName, release: PublishedRelease): RegistryRelease {
  const { blake3, sha256 } = release.published;
  return { name, version: release.version, source: sourceOfRegistry(registry), digests: { blake3, sha256 } };
}

/** `content` must change whenever the files do. */
async function remembered(
  { daemon: { database } }: Pick<Context, 'daemon'>,
  content: string,
  version: Version,
  readTexts: () => Promise<PackageTexts>,
): Promise<PackageApi> {
  const key = `api ${content}`;
  const known = database.get<PackageApi>(key);
  if (known) return known;
  const api = apiOfTexts(await readTexts(), version);
  database.set(key, api);
  return api;
}
