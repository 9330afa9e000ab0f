import { statSync } from 'node:fs';
import type { CheckedParamsOf } from '../../../protocol/method';
import { type OutputKind, refuseToReplaceOther } from '../../../protocol/output-file';
import type { LeftOut, PackResult, packMethod } from '../../../protocol/pack/pack';
import type { Warning } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { idOf, lockFileName } from '../../core/lockfile/lock';
import { formatLock } from '../../core/lockfile/write';
import { manifestFileName } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Declarations } from '../../core/sbom/from-lock';
import { writeAtomically } from '../../io/platform/atomic-write';
import { checkWritable } from '../../io/platform/check-writable';
import { readingIfPresent } from '../../io/platform/files';
import { digestsOf } from '../../io/platform/hashing';
import { buildTarball, type Tarball, type TarballPlan } from '../../io/tarball/write-tarball';
import { frameMagic } from '../../io/tarball/zstd-framing';
import { currentMemberOf } from '../../io/workspace/chosen-members';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { sourceDateEpoch } from '../../project/source-date-epoch';
import { undeclaredCapabilities } from '../programs';
import { checkReproducible } from './check-reproducible';
import { choosePackageFiles, type PackingRules } from './files/choose-files';
import { checkNamedFiles } from './files/named-files';
import { inheritedReadme } from './inherited-readme';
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
  const plan = await planTarball(context, project.workspace, member, { lockText: formatLock(lock), out: path });
  const { bytes, files } = await buildTarball(context.signal, plan);
  if (verifyReproducible) {
    await checkReproducible(context, plan, bytes);
    if (lock !== project.stored?.lock) warn(context, unlockedWarning);
  }
  if (context.dryRun) checkWritable(path);
  else await writeAtomically({ path, content: bytes });
  return { name, version, path, bytes: bytes.length, ...(await digestsOf(bytes)), files, leftOut: plan.leftOut };
}

export const unlockedWarning: Warning = {
  message: '`mochi.lock` is missing or stale, so the lock in the tarball will change as new versions are released',
  hint: 'run `mochi pkg lock`, and commit the lock',
};

function tarballNameOf({ name, release }: LocalPackage): string {
  return `${name.replace('@', '').replace('/', '-')}-${release.version.text}.mochi.tar.zst`;
}

export function memberToPack(workspace: Workspace): LocalPackage {
  return currentMemberOf(workspace);
}

export interface PackOptions extends PackingRules {
  /** The tarball holds this lock, and the SBOMs that are made from it. */
  readonly lockText?: string;
  /** Those of the SBOM in a tarball that is being repeated. With them, no registry is asked. */
  readonly declarations?: Declarations;
  /** Where the tarball will be written. Neither it nor the files beside it may end up in the next one. */
  readonly out?: AbsolutePath;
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
  { lockText, declarations, out, spelling, ...rules }: PackOptions,
): Promise<TarballPlan & { leftOut: readonly LeftOut[] }> {
  const root = member.directory;
  const label = idOf({ name: member.name, version: member.release.version });
  const time = new Date(sourceDateEpoch(context.env) ?? 0);
  const generated = new Map([
    [manifestFileName, standaloneManifest(workspace, member, { spelling, legacy: rules.legacy })],
  ]);
  const readme = inheritedReadme(workspace, member);
  if (readme) generated.set(readme.path.normalize(), readme.text);
  if (lockText !== undefined) {
    const { bundledSboms } = await import('../../project/sbom/bundled-sboms');
    generated.set(lockFileName, lockText);
    for (const file of await bundledSboms(context, workspace, member, lockText, declarations)) generated.set(...file);
  }

  context.report({ kind: 'work', title: `Packing ${label}` });
  const chosen = await choosePackageFiles(context, workspace, member, rules);
  if (!rules.legacy) checkNamedFiles(context, member, chosen.files);
  const files = chosen.files.filter(
    ({ path }) => absolutePath(root, path.replace(/\.(cdx|spdx|intoto|sigstore)\.json$/, '')) !== out,
  );
  return { label, root, files, generated, time, leftOut: chosen.leftOut };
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
