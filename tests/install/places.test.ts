// Projects that were copied or mounted, homes that cannot be written, links, and litter.

import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, chownSync, cpSync, lstatSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { distFolder } from '../support/command';
import type { Project } from '../support/project';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { commitAll, contentsOf, onDisk, overwrite } from './scenes';

const isRoot = process.getuid?.() === 0;
/** Permissions bind root only once it has given up the right to ignore them. */
const asUser = isRoot ? ['setpriv', '--bounding-set=-dac_override,-fowner,-chown'] : [];
const permissionsBind = process.platform !== 'win32' && (!isRoot || spawnSync('setpriv', ['--version']).status === 0);
const source = '.mochi/deps/left/src/main.mochi';

async function fetchedApp() {
  const sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  sandbox.env.TMPDIR = sandbox.folder('tmp').dir;
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'left 2.0.0': {} });
  const app = sandbox.project({ dependencies: { left: '1' } });
  await app.must('fetch');
  return Object.assign(sandbox, { app });
}

function mustAsUser(sandbox: Sandbox, project: Project, ...words: string[]) {
  const [program, ...rest] = [...asUser, process.execPath, join(distFolder, 'mochi-pkg.js'), ...words];
  execFileSync(program, rest, { cwd: project.dir, env: sandbox.env, stdio: 'pipe' });
}

test('a copy needs neither store nor registry, gets its modes back, and is not taken on trust', async () => {
  await using sandbox = await fetchedApp();
  const [copy, edited] = ['copy', 'edited'].map((name) => {
    cpSync(sandbox.app.dir, sandbox.folder(name).dir, { recursive: true });
    return sandbox.folder(name).withEnv({ MOCHI_HOME: sandbox.folder('empty').dir });
  });
  rmSync(sandbox.registry.dir, { recursive: true });
  overwrite(edited.path(source), 'edited');
  expect(await edited.run('fetch', '--frozen')).toMatch(/^exit 2/);

  chmodSync(copy.path(source), 0o644);
  copy.write({ '.mochi/deps/left/src/._main.mochi': '', '.mochi/deps/.DS_Store': '' });
  await copy.must('fetch', '--frozen');
  expect(contentsOf(copy, '.mochi/deps/left')).toEqual(contentsOf(sandbox.app, '.mochi/deps/left'));
  expect(statSync(copy.path(source)).mode & 0o222).toBe(0);
});

test('a record that was copied in with other files does not outweigh the store', async () => {
  await using sandbox = await fetchedApp();
  const { app } = sandbox;
  const other = sandbox.project({ name: 'other', dependencies: { left: '2' } });
  await other.must('fetch');
  const keyIn = (project: Project) => JSON.parse(project.read('.mochi/deps.json')).folders[0][1].key;
  const forged = other.read('.mochi/deps.json').replace(keyIn(other), keyIn(app));
  app.remove('.mochi');
  cpSync(other.path('.mochi'), app.path('.mochi'), { recursive: true });
  app.write({ '.mochi/deps.json': forged });
  await app.must('fetch');
  expect(app.read(source)).toContain('1.0.0');
});

test.runIf(permissionsBind)('a read-only home serves its store, git checkouts and index files, offline', async () => {
  await using sandbox = await fetchedApp();
  sandbox.env.MOCHI_REGISTRY = (await serveFolder(sandbox.registry.dir)).url;
  const remote = sandbox.project({ name: 'remote' });
  const app = sandbox.app.declare({
    dependencies: { left: '2', remote: { git: commitAll(remote) } },
    files: { 'src/main.mochi': 'print(1)\n' },
  });
  await app.must('fetch');
  app.remove('.mochi');
  rmSync(remote.dir, { recursive: true });
  execFileSync('chmod', ['-R', 'a-w', sandbox.home]);

  mustAsUser(sandbox, app, 'fetch', '--frozen');
  expect(app.read(source)).toContain('2.0.0');
  mustAsUser(sandbox, app, 'lock', '--check', '--offline');

  cpSync(app.dir, sandbox.folder('copy').dir, { recursive: true });
  execFileSync('chmod', ['-R', 'a-w', sandbox.folder('copy').dir]);
  mustAsUser(sandbox, sandbox.folder('copy'), 'fetch', '--frozen');
  mustAsUser(sandbox, sandbox.folder('copy'), 'link', '--frozen');
});

test('where no home can be made, a registry and a vendor folder with litter in it both install', async () => {
  await using sandbox = await fetchedApp();
  const remote = { git: commitAll(sandbox.project({ name: 'remote' })) };
  const app = sandbox
    .project({ name: 'homeless', dependencies: { left: '1', remote }, files: { 'vendor/.DS_Store': '' } })
    .withEnv({ MOCHI_HOME: sandbox.app.path('mochi.toml/home') });
  await app.must('vendor');
  app.write({ 'vendor/packages/-/left/1.0.0/src/.DS_Store': '', 'vendor/packages/-/remote/0.1.0/Thumbs.db': '' });
  await app.must('vendor', 'verify');
  await app.must('fetch', '--frozen');
  expect(app.list('.mochi/deps')).toEqual(['left/mochi.toml', 'left/src/main.mochi', 'remote/mochi.toml']);
});

test.skipIf(process.platform === 'win32')(
  'a mounted lock is written in place, and a mounted folder copied to',
  async () => {
    await using sandbox = await fetchedApp();
    const app = sandbox.app.declare({ dependencies: { left: '2' } });
    await onDisk(app, 'mount', '.mochi/deps').must('fetch');
    expect(app.read(source)).toContain('2.0.0');

    const { ino } = statSync(app.path('mochi.lock'));
    await onDisk(app.declare({}), 'mount', 'mochi.lock').must('fetch');
    expect([app.locked(), statSync(app.path('mochi.lock')).ino]).toEqual([[], ino]);
    expect(app.list()).toEqual(['.mochi/.gitignore', '.mochi/deps.json', 'mochi.lock', 'mochi.toml']);
  },
);

test.skipIf(process.platform === 'win32')('a linked lock and a linked `.mochi` stay links', async () => {
  await using sandbox = await fetchedApp();
  const [app, shared] = [sandbox.app, sandbox.folder('shared')];
  for (const name of ['mochi.lock', '.mochi']) app.remove(name);
  symlinkSync('../shared/mochi.lock', app.path('mochi.lock'));
  symlinkSync(shared.at('packages').dir, app.path('.mochi'));
  await app.must('fetch');
  await app.declare({ dependencies: { left: '2' } }).must('fetch');
  expect(shared.read('mochi.lock')).toContain('2.0.0');
  expect(shared.read('packages/deps/left/src/main.mochi')).toContain('2.0.0');
  expect(lstatSync(app.path('mochi.lock')).isSymbolicLink()).toBe(true);
});

test.runIf(isRoot && permissionsBind)("another user's lock stays theirs, whoever writes it", async () => {
  await using sandbox = await fetchedApp();
  const { app } = sandbox;
  chownSync(app.path('mochi.lock'), 1234, 1234);
  chmodSync(app.path('mochi.lock'), 0o666);
  await app.declare({ dependencies: { left: '2' } }).must('lock');
  mustAsUser(sandbox, app.declare({}), 'lock');
  expect([app.locked(), statSync(app.path('mochi.lock')).uid]).toEqual([[], 1234]);
});
