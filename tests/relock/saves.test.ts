import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { indexPath } from '../support/folder-registry';
import { sharingOneDaemon } from '../support/sandbox';
import { manifest, saveByRename, watched } from './watched';

const startSandbox = sharingOneDaemon();

test('each save by rename gives a new lock and fetched packages', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'left 2.0.0': {}, 'left 3.0.0': {} });
  const app = sandbox.project();
  const watcher = await watched(sandbox, app);

  for (const version of ['1.0.0', '2.0.0', '3.0.0']) {
    saveByRename(app, 'mochi.toml', manifest('app', `left = "${version}"`));
    expect(await watcher.ending()).toMatchObject({
      kind: 'done',
      written: true,
      changes: [{ name: 'left', to: version }],
    });
    expect(app.locked()).toEqual([`left@${version}`]);
    expect(app.read('.mochi/deps/left/src/main.mochi')).toContain(version);
  }
  expect(watcher.relocks()).toBe(3);
});

test('a half-typed manifest keeps the last good lock', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'right 1.0.0': {} });
  const app = sandbox.project({ dependencies: { left: '1' } });
  const watcher = await watched(sandbox, app);
  const good = app.read('mochi.lock');

  for (const text of ['', manifest('app', 'left = "1"\nri'), manifest('app', 'left = "1"\nrig = "1"')]) {
    saveByRename(app, 'mochi.toml', text);
    expect(await watcher.ending()).toMatchObject({ kind: 'failed' });
    expect(app.read('mochi.lock')).toBe(good);
  }
  app.write({ 'mochi.toml': manifest('app', 'left = "1"\nright = "1"') });
  await watcher.next('done');
  expect(app.locked()).toEqual(['left@1.0.0', 'right@1.0.0']);
});

test.each([
  ['cut and pasted back', ''],
  ['changed and changed back', 'left = "2"'],
])('a line that is %s upgrades nothing', async (_, between) => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': { deep: '1' }, 'deep 1.0.0': {} });
  const app = sandbox.project({ dependencies: { left: '1' } });
  const watcher = await watched(sandbox, app);
  await sandbox.registry.addAll({ 'left 1.1.0': { deep: '1' }, 'left 2.0.0': {}, 'deep 1.1.0': {} });

  for (const line of [between, 'left = "1"']) {
    saveByRename(app, 'mochi.toml', manifest('app', line));
    expect(await watcher.ending()).toMatchObject({ written: true });
  }
  expect(app.locked()).toEqual(['deep@1.0.0', 'left@1.0.0']);
});

test('a save never accepts a capability that a package gains', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  await sandbox.registry.add('left', '2.0.0', { capabilities: ['net.dial'] });
  const app = sandbox.project({ dependencies: { left: '1' } });
  const watcher = await watched(sandbox, app);
  await watcher.call('resolve', { acceptCapabilities: true });

  saveByRename(app, 'mochi.toml', manifest('app', 'left = "2"'));
  expect(await watcher.ending()).toMatchObject({ kind: 'failed', problem: { code: 'M057_LOCK_E006' } });
  expect(app.locked()).toEqual(['left@1.0.0']);
  expect(app.read('.mochi/deps/left/src/main.mochi')).toContain('1.0.0');
});

test('members that come and go are seen, and a hundred changed at once give one relock', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'right 1.0.0': {} });
  const root = sandbox.project({ more: '[workspace]\nmembers = ["packages/*"]' });
  const watcher = await watched(sandbox, root);
  const members = (line: string) =>
    Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`packages/m${n}/mochi.toml`, manifest(`m${n}`, line)]));

  root.write(members('left = "1"'));
  await expect
    .poll(() => root.read('mochi.lock').match(/source = "workspace"/g)?.length, { timeout: 20_000 })
    .toBe(101);
  await watcher.next('done');
  const before = watcher.relocks();
  // Git holds this for the length of a checkout.
  root.write({ '.git/index.lock': '', ...members('right = "1"') });
  rmSync(root.path('.git/index.lock'));
  await expect.poll(() => root.locked(), { timeout: 20_000 }).toEqual(['right@1.0.0']);
  expect(watcher.relocks() - before).toBe(1);

  rmSync(root.path('packages'), { recursive: true });
  await expect.poll(() => root.locked(), { timeout: 20_000 }).toEqual([]);
});

test('a path dependency is seen when it appears, and when it changes', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const app = sandbox.project();
  const watcher = await watched(sandbox, app);

  saveByRename(app, 'mochi.toml', manifest('app', 'near = { path = "../libs/near" }'));
  expect(await watcher.ending()).toMatchObject({ kind: 'failed' });
  const near = sandbox.folder('libs/near').declare({ name: 'near' });
  await watcher.next('done');
  saveByRename(near, 'mochi.toml', manifest('near', 'left = "1"'));
  await watcher.next('done');
  expect(app.locked()).toEqual(['left@1.0.0', 'near@0.1.0']);
});

test('a relock that waits on a registry gives way to a newer save, and to a command', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'slow 1.0.0': {}, 'left 1.0.0': {} });
  const registry = await serveFolder(sandbox.registry.dir);
  registry.before = (path) => path.endsWith(indexPath('slow')) && new Promise(() => {});
  const app = sandbox.project();
  const watcher = await watched(sandbox, app, { MOCHI_REGISTRY: registry.url });

  saveByRename(app, 'mochi.toml', manifest('app', 'slow = "1"'));
  await watcher.next('relocking');
  saveByRename(app, 'mochi.toml', manifest('app', 'slow = "1"\nleft = "1"'));
  await watcher.next('cancelled');
  await watcher.next('relocking');
  await watcher.call('remove', { packages: ['slow'] });
  await watcher.next('cancelled');
  expect(app.locked()).toEqual(['left@1.0.0']);

  // Had the command's own write started a relock, that one would end first, with nothing written.
  await watcher.next('changed');
  saveByRename(app, 'mochi.toml', manifest('app'));
  expect(await watcher.ending()).toMatchObject({ written: true });
  expect(watcher.relocks()).toBe(3);
});

test('a command that has to wait names what it waits for', async () => {
  await using sandbox = await startSandbox();
  const registry = await serveFolder(sandbox.registry.dir);
  const isAsked = new Promise((resolve) => {
    registry.before = () => new Promise(() => resolve(true));
  });
  const app = sandbox.project().withEnv({ MOCHI_REGISTRY: registry.url });
  const holder = app.start('add', 'slow', '--no-daemon');
  await isAsked;
  const waiter = app.start('lock');
  const [, who] = await waiter.waitFor(/waiting for (.*) in /);
  expect(who).toBe(`\`add\` (process ${holder.child.pid})`);
  await holder.stop();
  expect((await waiter.ended).status).toBe(0);
});

test('a lock that the user changes or deletes is left alone', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project();
  const watcher = await watched(sandbox, app);

  saveByRename(app, 'mochi.lock', 'version = ');
  await watcher.next('changed');
  rmSync(app.path('mochi.lock'));
  saveByRename(app, 'mochi.toml', manifest('renamed'));
  await watcher.next('changed');
  await watcher.call('daemon/status');
  expect([watcher.relocks(), app.exists('mochi.lock')]).toEqual([0, false]);
});

test('`watch` tells of each relock as it happens, and ends on Ctrl-C', async () => {
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: '1' });
  for (const name of ['left', 'right']) await sandbox.registry.add(name, '1.0.0', { capabilities: ['fs.read'] });
  const app = sandbox.project({ dependencies: { right: '1' } });
  await app.must('lock');
  const watch = app.start('watch');
  await watch.waitFor(/up to date/);
  saveByRename(app, 'mochi.toml', manifest('app', 'left = "1"'));
  await watch.waitFor(/Accepted/);
  saveByRename(app, 'mochi.toml', manifest('app', 'left = "one"'));
  await watch.waitFor(/hint/);

  const { status, stdout, stderr } = await watch.stop();
  expect(status).toBe(process.platform === 'win32' ? null : 0);
  expect(stderr).toContain('--> mochi.toml:6:');
  expect(sandbox.mask(stdout).replace(/\d\d:\d\d:\d\d /g, '')).toMatchInlineSnapshot(`
    "Watching [ROOT]/app (Ctrl-C to stop)
    The lock is up to date
    Relocked and fetched in [TIME]
    + left 1.0.0
    - right 1.0.0
    Accepted for left 1.0.0: fs.read
    Kept the last good lock
    "
  `);
});
