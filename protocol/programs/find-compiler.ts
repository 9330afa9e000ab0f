import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Environment } from '../environment';
import { type Problem, ProblemError } from '../problem';

/** `MOCHI_COMPILER`, else the first `mochi` on the caller's `PATH` that is not this package's own command. */
export function findCompiler(env: Environment, cwd: string): string | undefined {
  const wanted = env.MOCHI_COMPILER || 'mochi';
  const candidates = basename(wanted) === wanted ? programsOnPath(wanted, env) : [resolve(cwd, wanted)];
  return candidates
    .map((path) => (process.platform === 'win32' && !/\.exe$/i.test(path) ? `${path}.exe` : path))
    .find(isCompiler);
}

/** Where a program may be. A relative entry of `PATH` would let any project that one enters supply it. */
export function programsOnPath(name: string, env: Environment): string[] {
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter);
  return folders.filter((folder) => isAbsolute(folder)).map((folder) => join(folder, name));
}

export function requireCompiler(env: Environment, cwd: string): string {
  const compiler = findCompiler(env, cwd);
  if (compiler === undefined) throw new ProblemError(missingCompiler(env));
  return compiler;
}

export function missingCompiler({ MOCHI_COMPILER: named }: Environment): Problem {
  return {
    code: 'M057_COMPILER_E001',
    message: named
      ? `\`MOCHI_COMPILER\` is \`${named}\`, which is not a Mochi compiler that can be run`
      : 'the Mochi compiler is not on `PATH`',
    hint: 'download it from https://github.com/mochilang/mochi/releases, then put it on `PATH` as `mochi` or set `MOCHI_COMPILER` to its path',
  };
}

export function isCompiler(path: string): boolean {
  return isProgram(path) && !isOwnCommand(path);
}

export function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    // As in a shell, an entry of `PATH` that cannot be used is skipped.
    return false;
  }
}

const largestShim = 8192;

/** Whether a program named `mochi` is this package's. npm installs it as a link, and pnpm as a short script that names it. */
export function isOwnCommand(path: string): boolean {
  try {
    const real = realpathSync(path);
    if (/^mochi(\.js)?$/.test(basename(real)) && existsSync(join(dirname(real), 'mochid.js'))) return true;
    return statSync(real).size <= largestShim && /dist[\\/]mochi\.js/.test(readFileSync(real, 'latin1'));
  } catch {
    return false;
  }
}
