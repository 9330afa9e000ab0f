import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { ProblemError } from '../../../protocol/problem';
import { findCompiler } from '../../../protocol/programs/find-compiler';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { supportsTarget } from '../../core/model/release';
import type { Target } from '../../core/model/target';
import { errorCode, fileProblem } from '../../io/platform/file-errors';
import { filesBelow } from '../../io/platform/files';
import { runProcess } from '../../io/platform/process';
import { unpackable } from '../../io/tarball/package-files';
import { PortablePaths } from '../../io/tarball/portable-paths';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { linkProgram, programOf, soleMember, withBuild } from '../programs';
import type { Files } from './drivers/driver';
import { noCodeError } from './drivers/errors';
import { secretName } from './drivers/host';

const litter = /(^|\/)(__pycache__|node_modules)\/|(^|\/)\.DS_Store$|\.pyc$/;

/** A target's code: its `prebuilt` folder, of which `packed` holds the files, or else what the compiler makes. */
export async function codeFor(
  context: Context,
  member: LocalPackage,
  target: Target,
  packed: readonly string[],
  scratch: AbsolutePath,
): Promise<Files> {
  const prebuilt = member.manifest.package?.targetSettings.get(target)?.prebuilt;
  if (prebuilt === undefined) return lower(context, member, target, absolutePath(scratch, `lowered-${target}`));
  const place = member.manifest.placeOf(['targets', target, 'prebuilt']);
  if (prebuilt === '.') {
    const message = "`prebuilt` cannot be the package's own folder";
    throw new ProblemError({ code: 'M057_FAN_E002', message, hint: 'build into a folder such as `dist`', ...place });
  }
  const paths = packed.flatMap((path) => (path.startsWith(`${prebuilt}/`) ? path.slice(prebuilt.length + 1) : []));
  const code = await readFiles(
    absolutePath(member.directory, prebuilt),
    paths.filter((path) => !litter.test(path)),
  );
  if (code.size > 0) return code;
  throw new ProblemError({
    code: 'M057_FAN_E002',
    message: `the \`prebuilt\` folder \`${prebuilt}\` is missing or empty`,
    hint: 'build into it first, and check that neither `exclude` nor `.mochiignore` covers it',
    ...place,
  });
}

/** By their composed names, since macOS may spell an accent another way than Linux does. */
export async function readFiles(folder: AbsolutePath, paths: readonly string[]): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const portable = new PortablePaths();
  for (const path of paths) {
    const fault = portable.admit(path.normalize(), 'file');
    if (fault) throw unpackable(path, fault);
    const content = await readFile(join(folder, path)).catch((error: unknown) => {
      throw fileProblem(error, 'read', join(folder, path));
    });
    files.set(path.normalize(), content);
  }
  return files;
}

async function lower(context: Context, member: LocalPackage, target: Target, folder: AbsolutePath): Promise<Files> {
  const lacking = (reason: string): ProblemError =>
    noCodeError(
      `there is no \`${target}\` code: the target has no \`prebuilt\` folder, and ${reason}`,
      `lower the package yourself, and name the folder with \`prebuilt\` under \`[targets.${target}]\``,
    );
  if (!supportsTarget(member.release, target)) throw lacking('`[targets]` does not declare it');
  const compiler = findCompiler(context.env, context.cwd);
  if (compiler === undefined) throw lacking('there is no Mochi compiler to lower it with');

  const out = absolutePath(folder, 'out');
  await mkdir(out, { recursive: true });
  const params = { package: member.name, target, features: [], allFeatures: false, noDefaultFeatures: false };
  // Even a dry run lowers, since it leaves nothing but in the scratch folder.
  const { file } = await withBuild(context, params, undefined, (build) => {
    const { entry, overrides } = soleMember(build.chosen);
    if (!build.files.file(overrides.get(entry) ?? entry))
      throw lacking(`there is no \`${portableRelative(member.directory, entry)}\` to lower`);
    return linkProgram(
      { ...context, dryRun: false },
      build,
      programOf(build, undefined),
      absolutePath(folder, 'main.mochi'),
    );
  });
  // The compiler gets no publishing credential, and `MOCHI_COMPILER` may be a version manager's shim that needs the rest.
  const env = Object.fromEntries(Object.entries(context.env).filter(([name]) => !secretName.test(name)));
  const args = ['build', file, `--target=${target}`, `--out=${out}`];
  const { status, stdout, stderr } = await runProcess(compiler, args, {
    cwd: folder,
    env,
    signal: context.signal,
  }).catch((error: unknown) => {
    context.signal.throwIfAborted();
    throw lacking(`\`${compiler}\` cannot be started (${errorCode(error)})`);
  });
  const lines = stripVTControlCharacters(stderr + stdout)
    .split('\n')
    .map((line) => line.trim());
  if (status !== 0)
    throw lacking([`\`mochi build --target=${target}\` failed`, ...lines.filter(Boolean).slice(0, 12)].join('\n'));

  const paths = filesBelow(out);
  if (paths.length === 0) throw lacking(`\`mochi build --target=${target}\` wrote nothing`);
  return readFiles(
    out,
    paths.filter((path) => !litter.test(path)),
  );
}
