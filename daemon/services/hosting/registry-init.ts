import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from '../../../protocol/failure';
import type { RegistryInitResult, registryInitMethod } from '../../../protocol/hosting/registry-init';
import type { CheckedParamsOf } from '../../../protocol/method';
import { lockFileName } from '../../core/lockfile/lock';
import { manifestFileName } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { checkWritable } from '../../io/platform/check-writable';
import { readingIfPresent } from '../../io/platform/files';
import { advisoryIndexPath, feedPath } from '../../io/registry/layout';
import { readText } from '../../io/store/stored-json';
import { readWorkspace } from '../../io/workspace/read-workspace';
import type { Context } from '../../project/context';
import { sourceDateEpoch } from '../../project/source-date-epoch';
import { memberToPack, packMember } from '../pack';
import type { Upload } from './admission/inspect-upload';
import { addReleases } from './storage/folder/add-releases';
import { withRegistryLock, writeShared } from './storage/folder/shared-folder';
import { addStaticHostFiles } from './storage/folder/static-host-files';

export async function registryInit(
  context: Context,
  params: CheckedParamsOf<typeof registryInitMethod>,
): Promise<RegistryInitResult> {
  const { cwd, env, dryRun } = context;
  const directory = absolutePath(cwd, params.directory);
  const releasedAt = sourceDateEpoch(env) ?? Date.now();
  const uploads: Upload[] = [];
  for (const written of params.from) {
    const origin = absolutePath(cwd, written);
    const isFolder = readingIfPresent(origin, () => statSync(origin))?.isDirectory();
    uploads.push({ tarball: isFolder ? await packFolder(context, origin) : origin, origin });
  }
  const releases = await addReleases(context, directory, uploads, { releasedAt, dryRun });
  if (!dryRun) await addMissingFiles(context, directory);
  else if (uploads.length > 0 || !existsSync(join(directory, feedPath))) checkWritable(join(directory, feedPath));
  return { directory, releases };
}

async function addMissingFiles({ signal }: Context, folder: string): Promise<void> {
  const absent = (): string[] => [feedPath, advisoryIndexPath].filter((path) => !existsSync(join(folder, path)));
  const create = (): Promise<void> => writeShared(folder, ...absent().map((path) => ({ path, content: '' })));
  // Under the lock, so that an empty feed never replaces one that a publish has just begun.
  if (absent().length > 0) await withRegistryLock(signal, folder, create);
  await addStaticHostFiles(folder);
}

/** No registry is asked, even for the SBOM's licences: the dependencies may be in the very one that is being made. */
async function packFolder(context: Context, folder: AbsolutePath): Promise<Uint8Array> {
  if (!existsSync(join(folder, manifestFileName))) {
    throw usageError(`\`${folder}\` has no \`${manifestFileName}\``, 'name a tarball, or the folder of a package');
  }
  const workspace = readWorkspace(context, folder, context.env);
  const lockText = readText(join(workspace.root, lockFileName))?.replaceAll('\r\n', '\n');
  return (await packMember(context, workspace, memberToPack(workspace), { lockText, declarations: new Map() })).bytes;
}
