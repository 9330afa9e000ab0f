// npm can exit 0 and leave a dead link, so each test runs the installed command. It tries the Node and npm on PATH.

import { execFile, execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { type Sandbox, startSandbox } from '../../support/sandbox';

const checkout = join(import.meta.dirname, '../../..');
const run = promisify(execFile);
const npmMajor = Number.parseInt(execFileSync('npm', ['--version'], { encoding: 'utf8' }), 10);
const lastCommit = [`git+${pathToFileURL(checkout).href}`, ...(npmMajor >= 12 ? ['--allow-git=all'] : [])];

test('from the packed tarball, with scripts off, it is small and quiet, and can be upgraded and removed', async () => {
  await using sandbox = await startSandbox();
  const { stdout } = await run('npm', ['pack', '--silent', '--pack-destination', sandbox.root], { cwd: checkout });
  expect(readFileSync(join(checkout, 'package.json'), 'utf8')).toContain('"prepare":');
  const tarball = join(sandbox.root, stdout.trim());
  const user = userOf(sandbox);
  expect(warningsOf(await user.npm('install', '--global', '--ignore-scripts', tarball))).toBe('');
  expect(bytesBelow(join(user.prefix, 'lib'))).toBeLessThanOrEqual(45e6);
  await expectMainJob(sandbox, user.bin, user.tools);

  const installed = commandsIn(sandbox, user.bin, user.tools);
  await installed('mochi-pkg', 'launcher', 'install');
  expect(realpathSync(join(user.bin, 'mochi'))).toMatch(/dist\/mochi$/);
  expect(await installed('mochi', 'pkg', 'why', 'right')).toContain('left');
  expect(warningsOf(await user.npm('install', '--global', tarball))).toBe('');
  expect(await installed('mochi', 'pkg', 'why', 'right')).toContain('left');

  await user.npm('uninstall', '--global', 'mochid');
  expect(readdirSync(user.bin)).toEqual([]);
  const records = () => readdirSync(join(sandbox.home, 'daemon')).filter((name) => name.endsWith('.json'));
  await expect.poll(records, { timeout: 30_000 }).toEqual([]);
});

test('from a git URL, globally', async () => {
  await using sandbox = await startSandbox();
  const user = userOf(sandbox);
  await user.npm('install', '--global', ...lastCommit);
  await expectMainJob(sandbox, user.bin, user.tools);
});

test('from a git URL, into a project', async () => {
  await using sandbox = await startSandbox();
  const user = userOf(sandbox);
  sandbox.folder().write({ 'package.json': '{}' });
  await user.npm('install', ...lastCommit);
  expect(readdirSync(join(sandbox.root, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['mochid']);
  await expectMainJob(sandbox, join(sandbox.root, 'node_modules/.bin'), user.tools);
});

/** Someone with Node, npm and git, and no compiler, `make` or Python. */
function userOf(sandbox: Sandbox) {
  const [tools, prefix] = [sandbox.folder('tools').dir, join(sandbox.root, 'prefix')];
  // The last few are for the scripts that git is partly made of.
  for (const name of ['node', 'npm', 'git', 'sh', 'basename', 'dirname', 'sed', 'uname']) {
    symlinkSync(execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim(), join(tools, name));
  }
  // Without what `npm run` adds, which would lend the install this checkout's tools and settings.
  const ofThisRun = /^(CC$|npm_(package|lifecycle|config_(local_prefix|global_prefix|allow|loglevel)))/;
  const inherited = Object.entries(process.env).filter(([name]) => !ofThisRun.test(name));
  const env = { ...Object.fromEntries(inherited), PATH: tools, npm_config_prefix: prefix };
  const quietly = ['--no-audit', '--no-fund', '--no-update-notifier'];
  const npm = (...words: string[]) => run('npm', [...words, ...quietly], { cwd: sandbox.root, env });
  return { tools, prefix, bin: join(prefix, 'bin'), npm };
}

function commandsIn(sandbox: Sandbox, ...folders: string[]) {
  const options = { cwd: sandbox.folder('app').dir, env: { ...sandbox.env, PATH: folders.join(delimiter) } };
  return async (bin: string, ...words: string[]) => (await run(bin, words, options)).stdout;
}

async function expectMainJob(sandbox: Sandbox, ...folders: string[]) {
  await sandbox.registry.addAll({ 'left 1.0.0': { right: '^2' }, 'right 2.1.0': {} });
  const app = sandbox.project({ dependencies: { left: '^1' } });
  const installed = commandsIn(sandbox, ...folders);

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

/** What npm says of this machine's own settings is not about us. */
function warningsOf({ stderr }: { stderr: string }) {
  return stderr.replace(/^npm warn Unknown (user|global|env) config .*\n/gm, '');
}

function bytesBelow(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.reduce((sum, path) => sum + statSync(join(folder, path)).size, 0);
}
