import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dist } from './files.mjs';

/**
 * V8 compiles a function when it is first called, so each command locks a small project and then keeps its compiled
 * code for client/launcher.ts. The outcome does not matter: a run that fails only keeps less.
 */
export function writeCodeCache() {
  const cwd = mkdtempSync(join(tmpdir(), 'mochid-build-'));
  const digest = '0'.repeat(64);
  mkdirSync(join(cwd, 'x/-/-'), { recursive: true });
  writeFileSync(join(cwd, 'x/-/-/x'), JSON.stringify({ v: '1.0.0', b3: digest, s2: digest, d: { x: '>=1, <2' } }));
  writeFileSync(join(cwd, 'mochi.toml'), '[package]\nname = "app"\nversion = "1.0.0"\n[dependencies]\nx = "1"\n');
  const env = { HOME: cwd, MOCHI_HOME: join(cwd, 'home'), MOCHI_REGISTRY: cwd, MOCHID_KEEP_COMPILED_CODE: '1' };
  for (const [command, ...words] of [['mochi-pkg'], ['mochi', 'pkg']]) {
    const line = [join(dist, `${command}.js`), ...words, 'lock', '--no-daemon'];
    spawnSync(process.execPath, line, { cwd, env, stdio: 'ignore' });
  }
  rmSync(cwd, { recursive: true, force: true });
}
