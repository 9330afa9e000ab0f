// What the build has to do for npm's sake. It runs before anything is installed, so it imports only Node.

import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './files.mjs';

/** A fresh clone has no dependencies, and neither has the one that npm makes for a global install from git. */
export function installIfMissing() {
  if (existsSync(join(root, 'node_modules', 'esbuild'))) return;
  const flags = '--global=false --location=project --include=dev --include=optional --ignore-scripts';
  execSync(`npm ci ${flags} --no-audit --no-fund --loglevel=error`, { cwd: root, stdio: ['ignore', 2, 2] });
}

/**
 * To install from git, npm runs `npm install` in a temporary clone, and then `prepare` once more before it packs the
 * clone. Before npm 12 that inner install inherits `--global`, and replaces the folder that the package is about to
 * be unpacked into with a link to the clone. The user would be left with dead commands, so the folder is put back.
 */
export function undoGlobalLinkToClone({ env, platform } = process) {
  const isAboutToPack = env.npm_package_resolved !== undefined && env._PACOTE_NO_PREPARE_ === undefined;
  if (!isAboutToPack || !/[\\/]git-clone[^\\/]*$/.test(root) || !env.npm_config_global_prefix) return;
  const entry = join(env.npm_config_global_prefix, platform === 'win32' ? '' : 'lib', 'node_modules', 'mochid');
  if (!existsSync(entry) || !lstatSync(entry).isSymbolicLink() || realpathSync(entry) !== realpathSync(root)) return;
  unlinkSync(entry);
  mkdirSync(entry);
}
