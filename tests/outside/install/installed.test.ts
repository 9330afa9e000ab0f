// npm can exit 0 and leave a dead link, so each test runs the installed command. Each install may compile SQLite.

import { execFile } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { type Sandbox, startSandbox } from '../../support/sandbox';

const checkout = join(import.meta.dirname, '../../..');
const run = promisify(execFile);
/** Without what `npm run` adds, which would lend the install this checkout's tools and settings. */
const userEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_prefix|allow))/.test(name)),
  ),
  PATH: (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
};

test('installed from the packed tarball, the command locks, fetches and explains', async () => {
  await using sandbox = await startSandbox();
  const { stdout } = await run('npm', ['pack', '--json', '--pack-destination', sandbox.root], { cwd: checkout });
  await install(sandbox, join(sandbox.root, JSON.parse(stdout)[0].filename));
  await expectMainJob(sandbox);
});

test('installed from a git URL of the last commit, the command locks, fetches and explains', async () => {
  await using sandbox = await startSandbox();
  await install(sandbox, '--install-links', `git+${pathToFileURL(checkout).href}`);
  await expectMainJob(sandbox);
});

function install(sandbox: Sandbox, ...words: string[]) {
  const flags = ['--global', '--prefix', join(sandbox.root, 'prefix'), '--no-audit', '--no-fund'];
  return run('npm', ['install', ...flags, ...words], { cwd: sandbox.root, env: userEnv });
}

async function expectMainJob(sandbox: Sandbox) {
  await sandbox.registry.addAll({ 'left 1.0.0': { right: '^2' }, 'right 2.1.0': {} });
  const app = sandbox.project({ dependencies: { left: '^1' } });
  const installed = async (bin: string, ...words: string[]) =>
    (await run(join(sandbox.root, 'prefix/bin', bin), words, { cwd: app.dir, env: sandbox.env })).stdout;

  await installed('mochi-pkg', 'lock');
  expect(app.locked()).toEqual(['left@1.0.0', 'right@2.1.0']);
  await installed('mochi', 'pkg', 'fetch');
  expect(app.read('.mochi/deps/right/src/main.mochi')).toContain('right 2.1.0');
  expect(await installed('mochi-pkg', 'why', 'right')).toContain('left');
  // A client falls back to its own process without a word, so the daemon has to be asked for.
  expect(JSON.parse(await installed('mochi-pkg', 'daemon', 'status', '--json')).running).toBe(true);
  expect(await installed('mochid', '--version')).toMatch(/^mochid \d/);
  // Packing needs the encoder's worker and its WebAssembly file.
  await installed('mochi-pkg', 'new', '--lib', 'greeting');
  expect(await installed('mochi-pkg', '-C', 'greeting', 'pack')).toContain('greeting');
}
