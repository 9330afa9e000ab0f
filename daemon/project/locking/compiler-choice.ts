import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type { KeyPath, Manifest } from '../../core/manifest/manifest';
import { withinBounds } from '../../core/model/range';
import { parseVersion, type Version } from '../../core/model/version';
import { installedCompilerVersion } from '../../io/compiler/installed-compiler';
import type { Context } from '../context';
import type { Project } from '../project';

/** `MOCHI_VERSION`, else the lock's, else the installed compiler's. The last two count only inside the members' ranges. */
export async function chooseCompiler(
  context: Context,
  project: Project,
  skipsLock: boolean,
): Promise<Version | undefined> {
  const demanded = compilerFromEnvironment(context);
  if (demanded) return demanded;

  const unlessExcluded = (version: Version | undefined, whose: string): Version | undefined => {
    const excluding = project.workspace.members.find(
      ({ release: { compiler } }) => version && compiler && !withinBounds(compiler, version),
    );
    if (!excluding) return version;
    warn(context, {
      message: `skipping ${whose} ${version?.text}, which is outside \`${excluding.release.compiler?.text}\``,
      hint: 'install a compiler in that range, or name one with `MOCHI_VERSION`',
      ...excluding.manifest.placeOf(compilerKeyPath(excluding.manifest)),
    });
    return undefined;
  };
  const locked = skipsLock ? undefined : project.stored?.sides.find(({ compiler }) => compiler)?.compiler;
  return (
    unlessExcluded(parseVersion(locked ?? ''), "the lock's compiler") ??
    unlessExcluded(
      await installedCompilerVersion(context.env, context.cwd, context.daemon.database),
      'the installed compiler',
    )
  );
}

export function compilerFromEnvironment({ env }: Context): Version | undefined {
  const text = env.MOCHI_VERSION?.trim().replace(/^v/, '');
  if (!text) return undefined;
  const version = parseVersion(/^\d+\.\d+$/.test(text) ? `${text}.0` : text);
  if (version) return version;
  throw new ProblemError({
    code: 'M057_USAGE_E001',
    message: `\`MOCHI_VERSION\` is \`${text}\`, which is not a version`,
    hint: 'set it to one such as `0.10.82`, or unset it',
  });
}

export function compilerKeyPath(manifest: Manifest): KeyPath {
  const minimum = ['package', 'min-mochi-version'];
  return manifest.valueAt(minimum) === undefined ? ['package', 'mochi'] : minimum;
}
