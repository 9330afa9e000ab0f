import { statSync } from 'node:fs';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { PackResult, packMethod } from '../../../protocol/methods/pack';
import { type OutputKind, refuseToReplaceOther } from '../../../protocol/output-file';
import type { Warning } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { idOf, lockFileName } from '../../lockfile/lock';
import { formatLock } from '../../lockfile/write';
import { manifestFileName } from '../../manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../model/path';
import { writeAtomically } from '../../platform/atomic-write';
import { readingIfPresent } from '../../platform/file-work';
import { digestsOf } from '../../platform/hashing';
import type { Declarations } from '../../sbom/from-lock';
import { choosePackageFiles } from '../../store/package-files';
import { buildTarball, type Tarball, type TarballPlan } from '../../store/write-tarball';
import { frameMagic } from '../../store/zstd-framing';
import type { LocalPackage, Workspace } from '../../workspace/workspace';
import type { Context } from '../context';
import { undeclaredCapabilities } from '../linking/capability-findings';
import { currentLock } from '../resolution/ensure-lock';
import { openProject } from '../resolution/project';
import { checkReproducible } from './check-reproducible';
import { sourceDate } from './source-date';
import { type RegistrySpelling, standaloneManifest } from './standalone-manifest';

export async function pack(
  context: Context,
  { out, verifyReproducible }: CheckedParamsOf<typeof packMethod>,
): Promise<PackResult> {
  const project = openProject(context);
  const member = memberToPack(project.workspace);
  const { name } = member;
  const version = member.release.version.text;
  const path = outputPath(context, member, out ?? member.directory);

  const lock = await currentLock(context, project);
  for (const { code: _code, ...finding } of undeclaredCapabilities(context, member)) warn(context, finding);
  const plan = await planTarball(context, project.workspace, member, { lockText: formatLock(lock), leftOut: path });
  const { bytes, files } = await buildTarball(context.signal, plan);
  if (verifyReproducible) {
    await checkReproducible(context, plan, bytes);
    if (lock !== project.stored?.lock) warn(context, unlockedWarning);
  }
  if (!context.dryRun) await writeAtomically({ path, content: bytes });
  return { name, version, path, bytes: bytes.length, ...(await digestsOf(bytes)), files };
}

export const unlockedWarning: Warning = {
  message: '`mochi.lock` is missing or stale, so the lock in the tarball will change as new versions are released',
  hint: 'run `mochi pkg lock`, and commit the lock',
};

function tarballNameOf({ name, release }: LocalPackage): string {
  return `${name.replace('@', '').replace('/', '-')}-${release.version.text}.mochi.tar.zst`;
}

export function memberToPack({ current, members }: Workspace): LocalPackage {
  if (current) return current;
  throw usageError(
    'this folder is in a workspace, but in none of its packages',
    `run it in a member's folder${members[0] ? `, as with \`-C ${members[0].directory}\`` : ''}`,
  );
}

export interface PackOptions {
  /** The tarball holds this lock, and the SBOMs that are made from it. */
  readonly lockText?: string;
  /** Those of the SBOM in a tarball that is being repeated. With them, no registry is asked. */
  readonly declarations?: Declarations;
  /** Where the tarball will be written. Neither it nor the files beside it may end up in the next one. */
  readonly leftOut?: AbsolutePath;
  readonly spelling?: RegistrySpelling;
}

export async function packMember(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  options: PackOptions,
): Promise<Tarball> {
  return buildTarball(context.signal, await planTarball(context, workspace, member, options));
}

async function planTarball(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  { lockText, declarations, leftOut, spelling }: PackOptions,
): Promise<TarballPlan> {
  const { directory: root, manifest } = member;
  const label = idOf({ name: member.name, version: member.release.version });
  const time = new Date(sourceDate(context.env) ?? 0);
  const generated = new Map([[manifestFileName, standaloneManifest(workspace, member, spelling)]]);
  if (lockText !== undefined) {
    const { bundledSboms } = await import('../auditing/bundled-sboms');
    generated.set(lockFileName, lockText);
    for (const file of await bundledSboms(context, workspace, member, lockText, declarations)) generated.set(...file);
  }

  context.report({ kind: 'work', title: `Packing ${label}` });
  const chosen = await choosePackageFiles(context, root, manifest);
  const files = chosen.filter(
    ({ path }) => absolutePath(root, path.replace(/\.(cdx|spdx|intoto|sigstore)\.json$/, '')) !== leftOut,
  );
  return { label, root, files, generated, time };
}

const tarballKind: OutputKind = {
  flag: '--out',
  noun: 'tarball',
  recognises: (head) => head.readUInt32LE() === frameMagic,
};

/** `written` is the file, or a folder for it. */
export function outputPath({ cwd }: Context, member: LocalPackage, written: string): AbsolutePath {
  const place = absolutePath(cwd, written);
  const existing = readingIfPresent(place, () => statSync(place));
  if (/[\\/]$/.test(written) || existing?.isDirectory()) return absolutePath(place, tarballNameOf(member));
  if (!place.endsWith('.zst')) refuseToReplaceOther(place, written, tarballKind);
  return place;
}
