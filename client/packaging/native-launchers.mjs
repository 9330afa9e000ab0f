import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { dist, replaceFile, root } from './files.mjs';

const launchers = ['mochi-pkg', 'mochi'].map((name) => join(dist, name));

/**
 * Compiles the launchers where there is a C compiler; the commands work without them. They read their rules from a
 * file, so only a change to the C source compiles them again. That source is shipped for `mochi pkg launcher install`.
 */
export function buildNativeLaunchers() {
  const { rulesText } = createRequire(import.meta.url)(join(dist, 'resident-command.js'));
  replaceFile(join(dist, 'launcher.txt'), rulesText());

  const source = readFileSync(join(root, 'client/native/launcher.c'));
  const shipped = join(dist, 'launcher.c');
  if ([shipped, ...launchers].every(existsSync) && source.equals(readFileSync(shipped))) return;
  const program = compile(join(root, 'client/native/launcher.c'));
  for (const path of launchers) {
    if (program) replaceFile(path, program, 0o755);
    else rmSync(path, { force: true });
  }
  replaceFile(shipped, source);
}

function compile(source) {
  if (process.platform === 'win32') return undefined;
  const output = join(dist, `launcher.${process.pid}.tmp`);
  const { status, error, stderr } = spawnSync(process.env.CC || 'cc', ['-O2', '-o', output, source]);
  if (status !== 0 && !error) console.warn(`The native launchers are left out, since they do not compile:\n${stderr}`);
  const program = status === 0 ? readFileSync(output) : undefined;
  rmSync(output, { force: true });
  return program;
}
