import { appendFileSync, readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseLock } from '../../daemon/core/lockfile/parse';
import { absolutePath } from '../../daemon/core/model/path';
import { readWorkspace } from '../../daemon/io/workspace/read-workspace';
import { selectionOf } from '../../daemon/project/selection';
import { installStatus } from '../../daemon/services/install';
import { serveFolder } from '../registries/scripted-server';
import type { Project } from '../support/project';
import { sharingOneDaemon } from '../support/sandbox';
import { contentsOf, holdTarballs, onDisk } from './scenes';

const startSandbox = sharingOneDaemon();

test.each(['fetch', 'vendor'])('a save or a full disk that stops %s leaves the project as it was', async (verb) => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ [`${verb} 1.0.0`]: { leaving: '1' }, [`${verb} 2.0.0`]: {}, 'leaving 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir);
  const app = sandbox.project({ dependencies: { [verb]: '1' } }).withEnv({ MOCHI_REGISTRY: server.url });
  await app.must(verb);
  app.declare({ dependencies: { [verb]: '2' } });
  const state = () => ({ ...contentsOf(app, '.'), 'mochi.toml': undefined });
  const before = state();

  const held = holdTarballs(server);
  const interrupted = app.json(verb);
  await held.reached;
  appendFileSync(app.path('mochi.toml'), '# saved\n');
  held.release();
  expect((await interrupted).error.code).toBe('M057_LOCK_E010');
  expect(state()).toEqual(before);

  expect((await onDisk(app, 'full', 'mochi.lock').json(verb)).error.code).toBe('M057_IO_E002');
  expect(state()).toEqual(before);
});

test('a vendor folder that cannot be recorded is not made, and the lock stays', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const app = sandbox.project({ dependencies: { left: '1' } });
  expect(await onDisk(app, 'full', '.mochi.toml.').run('vendor', 'third/party')).toMatch(/^exit 2.*the disk is full/s);
  expect(readdirSync(app.dir)).toEqual(['mochi.toml']);
});

test('what a killed command left is removed by the next, whatever its verb and whoever has its process id', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project();
  await app.must('lock');
  const left = (name: string, pid = process.pid) => `.${name}.${pid}-0123abcd.tmp`;
  const inUse = left('sbom.json');
  app.write({
    [`${left('vendor')}/packages/file`]: '',
    [left('mochi.toml')]: '',
    [left('out', 2 ** 30)]: '',
    [inUse]: '',
  });
  await app.must('lock');
  expect(app.list()).toEqual([inUse, 'mochi.lock', 'mochi.toml']);
});

test.skipIf(process.platform === 'win32')("files and folders follow each caller's umask", async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('@scope/masked', '1.0.0');
  const connection = await sandbox.connect();
  for (const umask of [0o077, 0o002, 0o027]) {
    const app = sandbox.project({ name: `app${umask}`, dependencies: { '@scope/masked': '1' } });
    for (const method of ['fetch', 'vendor'])
      await connection.sendRequest(method, { cwd: app.dir, env: sandbox.env, umask });
    const made = readdirSync(app.dir, { recursive: true, encoding: 'utf8' }).filter((path) => path !== 'mochi.toml');
    expect(made).toContain('.mochi/deps/@scope/masked/src/main.mochi');
    for (const path of made) {
      const stats = statSync(app.path(path));
      const widest = stats.isDirectory() ? 0o777 : path.startsWith('.mochi/deps/') ? 0o444 : 0o666;
      expect((stats.mode & 0o777).toString(8), path).toBe((widest & ~umask).toString(8));
    }
  }
});

test('the status of a project names the packages that are missing or stale', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'gone 1.0.0': {}, 'moved 1.0.0': {}, 'moved 2.0.0': {}, 'stays 1.0.0': {} });
  const app = sandbox.project({ dependencies: { gone: '1', moved: '1', stays: '1' } });
  await app.must('fetch');
  expect(statusOf(app)).toEqual({ missing: [], stale: [] });
  app.remove('.mochi/deps/gone');
  await app.declare({ dependencies: { gone: '1', moved: '2', stays: '1' } }).must('lock');
  expect(statusOf(app)).toMatchObject({ missing: [{ name: 'gone' }], stale: [{ name: 'moved' }] });
});

function statusOf(app: Project) {
  const root = absolutePath(app.dir);
  const workspace = readWorkspace({ signal: new AbortController().signal, report() {} }, root, {});
  const lock = parseLock({ path: absolutePath(root, 'mochi.lock'), text: app.read('mochi.lock'), encoding: 'utf-8' });
  return installStatus(root, lock, selectionOf(workspace, {}));
}
