import { statSync } from 'node:fs';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { PackResult, packMethod } from '../../../protocol/methods/pack';
import { idOf, lockFileName } from '../../lockfile/lock';
import { formatLock } from '../../lockfile/write';
import { manifestFileName } from '../../manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../model/path';
import { writeAtomically } from '../../platform/atomic-write';
import { digestsOf } from '../../platform/hashing';
import { readingIfPresent } from '../../store/file-work';
import { choosePackageFiles } from '../../store/package-files';
import { buildTarball, type Tarball } from '../../store/write-tarball';
import type { LocalPackage, Workspace } from '../../workspace/workspace';
import type { Context } from '../context';
import { currentLock } from '../resolution/ensure-lock';
import { openProject } from '../resolution/project';
import { sourceDate } from './source-date';
import { standaloneManifest } from './standalone-manifest';

export async function pack(context: Context, { out }: CheckedParamsOf<typeof packMethod>): Promise<PackResult> {
  const project = openProject(context);
  const member = memberToPack(project.workspace);
  const { name } = member;
  const version = member.release.version.text;
  const fileName = `${name.replace('@', '').replace('/', '-')}-${version}.mochi.tar.zst`;
  const path = outputPath(out === undefined ? member.directory : absolutePath(context.cwd, out), fileName, out);

  const lockText = formatLock(await currentLock(context, project));
  const { bytes, files } = await packMember(context, project.workspace, member, { lockText, leftOut: path });
  if (!context.dryRun) await writeAtomically({ path, content: bytes });
  return { name, version, path, bytes: bytes.length, ...(await digestsOf(bytes)), files };
}

export function memberToPack({ current, members }: Workspace): LocalPackage {
  if (current) return current;
  throw usageError(
    'this folder is in a workspace, but in none of its packages',
    `run it in a member's folder${members[0] ? `, as with \`-C ${members[0].directory}\`` : ''}`,
  );
}

/** `leftOut` is where the tarball will be written, which must not end up in the next one. */
export async function packMember(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  { lockText, leftOut }: { lockText?: string; leftOut?: AbsolutePath },
): Promise<Tarball> {
  const { directory: root, manifest } = member;
  const label = idOf({ name: member.name, version: member.release.version });
  const time = new Date(sourceDate(context.env) ?? 0);
  const generated = new Map([[manifestFileName, standaloneManifest(workspace, member)]]);
  if (lockText !== undefined) generated.set(lockFileName, lockText);

  context.report({ kind: 'work', title: `Packing ${label}` });
  const chosen = await choosePackageFiles(context, root, manifest);
  const files = chosen.filter(({ path }) => absolutePath(root, path) !== leftOut);
  return buildTarball(context.signal, { label, root, files, generated, time });
}

function outputPath(place: AbsolutePath, fileName: string, written = ''): AbsolutePath {
  const isFolder = /[\\/]$/.test(written) || readingIfPresent(place, () => statSync(place))?.isDirectory();
  return isFolder ? absolutePath(place, fileName) : place;
}
