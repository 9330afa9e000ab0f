import type { Check } from '../../../protocol/doctor/doctor';
import { nothingIfProblem } from '../../../protocol/failure';
import { missingCompiler } from '../../../protocol/programs/find-compiler';
import { isBelow, withinBounds } from '../../core/model/range';
import { compareVersions, parseVersion, type Version } from '../../core/model/version';
import { installedCompiler } from '../../io/compiler/installed-compiler';
import type { Context } from '../../project/context';
import { openProject, type Project } from '../../project/project';

const name = 'compiler';
const oldestSupported = '0.10.0';

/** Only running a program needs the compiler, so its absence is a warning. */
export async function checkCompiler(context: Context): Promise<Check> {
  const { env, cwd, daemon } = context;
  const compiler = await installedCompiler(env, cwd, daemon.database);
  const { message, hint } = missingCompiler(env);
  if (!compiler) return { name, status: env.MOCHI_COMPILER ? 'failed' : 'warning', message, hint };
  const { path, responds, version } = compiler;
  if (!responds) return { name, status: 'failed', message: `\`${path} --version\` fails`, hint };
  if (!version) {
    const hint = 'set `MOCHI_VERSION`, so that packages are chosen for it';
    return { name, status: 'warning', message: `\`${path}\` does not say which version it is`, hint };
  }
  const found = `Mochi ${version.text} at \`${path}\``;
  const misfit = misfitOf(version, projectIfAny(context));
  return misfit
    ? { name, status: 'warning', message: `${found} ${misfit}`, hint }
    : { name, status: 'ok', message: found };
}

function misfitOf(version: Version, project: Project | undefined): string | undefined {
  const isOlderThan = (text: string | undefined): boolean => {
    const other = parseVersion(text ?? '');
    return other !== undefined && compareVersions(version, other) < 0;
  };
  for (const { name, release } of project?.workspace.members ?? []) {
    const range = release.compiler;
    if (range && !withinBounds(range, version))
      return `is too ${isBelow(range, version) ? 'old' : 'new'}: \`${name}\` needs \`${range.text}\``;
  }
  const locked = project?.stored?.lock?.compiler;
  if (isOlderThan(locked)) return `may be too old: the lock's packages were chosen for ${locked}`;
  return isOlderThan(oldestSupported) ? `is too old: mochid supports ${oldestSupported} and later` : undefined;
}

function projectIfAny(context: Context): Project | undefined {
  try {
    return openProject({ ...context, report: () => undefined }, { lenient: true });
  } catch (error) {
    return nothingIfProblem(error);
  }
}
