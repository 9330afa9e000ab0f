import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { absolutePath } from '../../daemon/core/model/path';
import { DroppedPins } from '../../daemon/io/workspace/watching/dropped-pins';
import { ProjectWatches } from '../../daemon/io/workspace/watching/project-watches';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';
import { manifest, saveByRename, watched } from './watched';

const startSandbox = sharingOneDaemon();
const patience = { timeout: 20_000 };
const on = { MOCHI_AUTO_RELOCK: '1' };
const unset = { MOCHI_AUTO_RELOCK: undefined };

async function daemonOf(sandbox: Sandbox) {
  const connection = await sandbox.connect();
  const call = (method: string, cwd: string, { env = {}, ...params } = {}) =>
    connection.sendRequest(method, { cwd, env: { ...sandbox.env, ...env }, ...params });
  const covered = async () =>
    (await call('daemon/status', '/')).projects.filter(
      ({ root, autoRelock }) => autoRelock && root.startsWith(sandbox.root),
    );
  return { call, covered };
}

test('only a request that may write the lock covers its project, and only where auto-relock is on', async () => {
  await using sandbox = await startSandbox();
  const { call, covered } = await daemonOf(sandbox);
  const configured = { ...unset, MOCHI_HOME: sandbox.folder('configured').dir };
  sandbox.folder('configured').write({ 'config/config.toml': 'auto-relock = false' });
  const requests = {
    'by-default': ['resolve', { env: unset }],
    'by-fetch': ['fetch', { env: on }],
    'on-in-ci': ['resolve', { env: { ...on, CI: 'true' } }],
    check: ['resolve', { env: on, check: true }],
    unwritten: ['resolve', { env: on, write: false }],
    locked: ['fetch', { env: on, locked: true }],
    dry: ['resolve', { env: on, dryRun: true }],
    tree: ['tree', { env: on }],
    ci: ['resolve', { env: { ...unset, CI: 'true' } }],
    config: ['resolve', { env: configured }],
  };
  for (const [name, [method, params]] of Object.entries(requests)) {
    const { dir } = sandbox.project({ name });
    await call('resolve', dir);
    await call(method, dir, params);
  }
  const roots = async () => (await covered()).map(({ root }) => sandbox.mask(root).slice('[ROOT]/'.length));
  expect(await roots()).toEqual(['by-default', 'by-fetch', 'on-in-ci']);

  await call('resolve', sandbox.folder('by-default').dir, { env: { MOCHI_AUTO_RELOCK: '0' } });
  rmSync(sandbox.folder('by-fetch').dir, { recursive: true });
  await expect.poll(roots, patience).toEqual(['on-in-ci']);
});

test('with no client attached, a save relocks with the settings of the last request that counted', async () => {
  await using sandbox = await startSandbox(on);
  await sandbox.registry.add('left', '1.0.0');
  await sandbox.newRegistry('app/near').addAll({ 'left 1.5.0': {}, 'tool 1.0.0': {} });
  const app = sandbox.project();
  await app.must('fetch', '--no-dev', '--registry', './near');
  await app.must('lock', '--check');

  app.declare({ dependencies: { left: '1' }, devDependencies: { tool: '1' } });
  await expect.poll(() => app.locked(), patience).toEqual(['left@1.5.0', 'tool@1.0.0']);
  expect([app.exists('.mochi/deps/left'), app.exists('.mochi/deps/tool')]).toEqual([true, false]);
});

test('a request sees an edit that kept the size and the time, with no event at all', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'left 2.0.0': {} });
  const { call } = await daemonOf(sandbox);
  const app = sandbox.project({ dependencies: { left: '1' } });
  await call('resolve', app.dir);
  const { atime, mtime } = statSync(app.path('mochi.toml'));
  app.declare({ dependencies: { left: '2' } });
  utimesSync(app.path('mochi.toml'), atime, mtime);
  expect((await call('resolve', app.dir)).changes).toMatchObject([{ name: 'left', to: '2.0.0' }]);
});

test.runIf(process.platform === 'linux')("the system's watches grow with members and not with folders", async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.project({ more: '[workspace]\nmembers = ["packages/*"]' });
  for (const name of 'abcde') root.write({ [`packages/${name}/mochi.toml`]: manifest(name) });
  for (let n = 0; n < 200; n++) mkdirSync(root.path(`packages/a/d${n}/below`), { recursive: true });
  const watcher = await watched(sandbox, root);
  saveByRename(root, 'packages/a/mochi.toml', manifest('renamed'));
  await watcher.next('done');

  const info = `/proc/${(await watcher.call('daemon/status')).pid}/fdinfo`;
  const watches = readdirSync(info).flatMap((fd) => readFileSync(`${info}/${fd}`, 'utf8').match(/^inotify/gm) ?? []);
  expect(watches.length).toBeGreaterThanOrEqual(7);
  expect(watches.length).toBeLessThan(40);
});

test('where the system refuses to watch, saves are found by polling and the status says so', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files: { 'mochi.lock': '' } });
  const watches = new ProjectWatches(() => Promise.reject(Object.assign(new Error('no room'), { code: 'ENOSPC' })));
  onTestFinished(() => watches.close());
  const run = vi.fn(async () => ({ written: true, changes: [], acceptedCapabilities: [] }));
  watches.open(absolutePath(app.dir), {}).job = { isOn: () => true, run };

  app.declare({ name: 'renamed' });
  await expect.poll(() => run.mock.calls.length, patience).toBe(1);
  expect(watches.statuses).toMatchObject([{ polling: 'ENOSPC' }]);
});

test('of many projects, the least lately used are let go, but never one that is listened to', async () => {
  await using sandbox = await startSandbox();
  const watches = new ProjectWatches();
  onTestFinished(() => watches.close());
  const opened = Array.from({ length: 50 }, (_, n) =>
    watches.open(absolutePath(sandbox.project({ name: `p${n}` }).dir), {}),
  );
  for (const watch of opened) watch.job = { isOn: () => true, run: vi.fn() };
  opened[0].listeners.add(() => {});
  watches.evict();
  expect(watches.statuses.map(({ root }) => root)).toEqual([opened[0], ...opened.slice(-31)].map(({ root }) => root));
});

test('a dropped pin is forgotten after five minutes', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const pin = { name: 'left', version: { text: '1.0.0' } };
  const pins = new DroppedPins();
  pins.remember([pin], []);
  vi.advanceTimersByTime(299_000);
  expect(pins.recent()).toEqual([pin]);
  vi.advanceTimersByTime(2000);
  expect(pins.recent()).toEqual([]);
});
