import { spawnSync } from 'node:child_process';
import {
  accessSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdtempSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import type { Environment } from '../../protocol/environment';
import { ProblemError } from '../../protocol/problem';
import { programsOnPath } from '../../protocol/programs/find-compiler';

export interface InstalledLaunchers {
  readonly links: readonly Link[];
  readonly written: boolean;
}

interface Link {
  readonly path: string;
  readonly launcher: string;
}

const dist = __dirname;
const names = ['mochi-pkg', 'mochi'];

/** Points the links on `PATH` that lead to this install's commands at its native launchers. */
export function installLaunchers(env: Environment, dryRun: boolean): InstalledLaunchers {
  if (process.platform === 'win32') throw unavailable('Windows has no native launcher', 'go on without it');
  if (!runsHere(env)) compile(env, dryRun);
  const links = names.flatMap((name) => linksTo(name, env));
  if (links.length === 0) {
    throw unavailable('no link on `PATH` leads to this install of mochid', `put \`${dist}\` first on \`PATH\``);
  }
  for (const { path, launcher } of links) {
    // Relative, as npm makes it, so that the prefix can be moved.
    replace(path, dryRun, (temporary) => symlinkSync(relative(realpathSync(dirname(path)), launcher), temporary));
  }
  return { links, written: !dryRun };
}

/** A tarball holds the launchers of the platform that packed it. */
function runsHere(env: Environment): boolean {
  return spawnSync(join(dist, 'mochi-pkg'), ['--version'], { env, stdio: 'ignore' }).status === 0;
}

function compile(env: Environment, dryRun: boolean): void {
  const folder = mkdtempSync(join(tmpdir(), 'mochi-launcher-'));
  try {
    const [compiler, program] = [env.CC || 'cc', join(folder, 'launcher')];
    const { status, stderr } = spawnSync(compiler, ['-O2', '-o', program, join(dist, 'launcher.c')], { env });
    if (status !== 0) {
      throw unavailable(
        `no launcher was shipped for this platform, and \`${compiler}\` cannot compile one\n${stderr ?? ''}`.trimEnd(),
        'install a C compiler, or name one with `CC`; every command works without the launcher',
      );
    }
    for (const name of names) replace(join(dist, name), dryRun, (temporary) => copyFileSync(program, temporary));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function linksTo(name: string, env: Environment): Link[] {
  const launcher = join(dist, name);
  const leadsHere = (path: string): boolean => {
    try {
      return lstatSync(path).isSymbolicLink() && [launcher, `${launcher}.js`].includes(realpathSync(path));
    } catch {
      return false;
    }
  };
  return [...new Set(programsOnPath(name, env))].filter(leadsHere).map((path) => ({ path, launcher }));
}

function replace(path: string, dryRun: boolean, create: (temporary: string) => void): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    accessSync(dirname(path), constants.W_OK);
    if (dryRun) return;
    create(temporary);
    renameSync(temporary, path);
  } catch (error) {
    throw new ProblemError({
      code: 'M057_IO_E002',
      message: `cannot write \`${path}\` (${(error as NodeJS.ErrnoException).code})`,
      hint: 'run the command as the user who installed mochid',
    });
  }
}

function unavailable(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_PLATFORM_E002', message, hint });
}
