import { chmodSync, existsSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { manifestEntry, rawTar, storedFrame } from './archives';
import { contentsOf, onDisk, overwrite, storePaths } from './scenes';

const startSandbox = sharingOneDaemon();

test('any change to an installed package is noticed and fixed', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('edited', '1.0.0', { files: { 'src/main.mochi': 'original' } });
  const app = sandbox.project({ dependencies: { edited: '1' } });
  await app.must('fetch');
  const [source, sound] = [app.path('.mochi/deps/edited/src/main.mochi'), contentsOf(app, '.mochi/deps')];
  const harms = [
    () => {
      const { atime, mtime } = statSync(source);
      overwrite(source, 'ORIGINAL');
      utimesSync(source, atime, mtime);
    },
    () => rmSync(source),
    () => chmodSync(source, 0o644),
    () => app.write({ '.mochi/deps/edited/src/added.mochi': '' }),
  ];
  for (const harm of harms) {
    harm();
    expect((await app.json('fetch')).changes).toEqual([{ kind: 'mended', name: 'edited', version: '1.0.0' }]);
    expect(contentsOf(app, '.mochi/deps')).toEqual(sound);
    expect(statSync(source).mode & 0o222).toBe(0);
  }
  app.write({ '.mochi/deps.json': '{"version": 1, "fol' });
  await app.must('fetch');
  expect((await app.json('fetch')).changes).toEqual([]);
});

test('an edit in one project does not reach the next, and sharing files is no damage', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('shared', '1.0.0', { files: { 'src/main.mochi': 'original' } });
  const [p, q, r] = ['p', 'q', 'r'].map((name) => sandbox.project({ name, dependencies: { shared: '1' } }));
  await p.must('fetch');
  await q.must('fetch');
  expect((await p.json('fetch')).changes).toEqual([]);

  overwrite(p.path('.mochi/deps/shared/src/main.mochi'), 'original and more');
  for (const project of [r, q, p]) {
    expect(await project.json('fetch')).toMatchObject({ downloaded: 0 });
    expect(project.read('.mochi/deps/shared/src/main.mochi')).toBe('original');
  }
});

test('damage in the store is fixed from the tarball, and else from the registry', async () => {
  await using sandbox = await startSandbox();
  const { blake3 } = await sandbox.registry.add('stored', '1.0.0', { files: { 'src/main.mochi': 'original' } });
  const { tarball, tree, record } = storePaths(sandbox, blake3);
  const app = sandbox.project({ dependencies: { stored: '1' } });
  await app.must('fetch');
  for (const [file, downloaded] of [
    [join(tree, 'src/main.mochi'), 0],
    [record, 0],
    [tarball, 1],
  ] as const) {
    rmSync(app.path('.mochi/deps'), { recursive: true });
    overwrite(file, '');
    expect(await app.json('fetch')).toMatchObject({ downloaded });
    expect(app.read('.mochi/deps/stored/src/main.mochi')).toBe('original');
    expect(statSync(file).size).toBeGreaterThan(0);
  }
});

test('a process killed while unpacking leaves no entry, and the next fetch works', async () => {
  await using sandbox = await startSandbox();
  const { blake3 } = await sandbox.registry.add('cut', '1.0.0', { files: { 'src/victim.mochi': 'whole' } });
  const app = sandbox.project({ dependencies: { cut: '1' } });
  expect((await onDisk(app, 'crash', 'victim').exec('fetch')).status).not.toBe(0);
  expect(readdirSync(join(sandbox.home, 'store/tmp'))).not.toEqual([]);
  expect(Object.values(storePaths(sandbox, blake3)).filter(existsSync)).toEqual([]);

  await app.must('fetch');
  expect(app.read('.mochi/deps/cut/src/victim.mochi')).toBe('whole');
  expect(readdirSync(join(sandbox.home, 'store/tmp'))).toEqual([]);
});

test.each(['victim', 'mochi.lock'])('a disk that fills up at %s names the path and loses nothing', async (pathPart) => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('large', '1.0.0', { files: { 'src/victim.mochi': pathPart } });
  const app = sandbox.project();
  await app.must('lock');
  const before = app.declare({ dependencies: { large: '1' } }).read('mochi.lock');
  const { status, stderr } = await onDisk(app, 'full', pathPart).exec('fetch');
  expect(stderr).toMatch(new RegExp(`cannot write \`.*${pathPart}.*\`: the disk is full`));
  expect([status, app.read('mochi.lock')]).toEqual([2, before]);
  expect(readdirSync(join(sandbox.home, 'store/tmp'))).toEqual([]);

  await app.must('fetch');
  expect(app.read('.mochi/deps/large/src/victim.mochi')).toBe(pathPart);
});

test('ten fetches at once, half without the daemon, download once and leave one right tree', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'crowd 1.0.0': { crush: '1' }, 'crush 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir);
  const projects = ['p', 'q'].map((name) => sandbox.project({ name, dependencies: { crowd: '1' } }));
  const runs = projects.flatMap((project, index) =>
    [0, 1, 2, 3, 4].map((run) =>
      project.withEnv({ MOCHI_NO_DAEMON: String((run + index) % 2), MOCHI_REGISTRY: server.url }).must('fetch'),
    ),
  );
  await Promise.all(runs);
  expect(server.requests.filter(({ path }) => path.startsWith('/blobs/'))).toHaveLength(2);
  for (const project of projects) {
    expect(project.list('.mochi/deps')).toEqual(
      ['crowd', 'crush'].flatMap((name) => [`${name}/mochi.toml`, `${name}/src/main.mochi`]),
    );
    expect((await project.json('fetch', '--offline')).changes).toEqual([]);
  }
});

test.skipIf(process.platform === 'win32').each([
  ['reflinks', { shared: false, notices: 0 }],
  ['hard-links', { shared: true, notices: 0 }],
  ['no-links', { shared: false, notices: 1 }],
] as const)('modes are right on a disk with %s', async (disk, expected) => {
  await using sandbox = await startSandbox();
  const files = [
    { name: 'script', content: 'same', mode: 0o755 },
    { name: 'plain', content: 'same' },
  ];
  const { blake3 } = await sandbox.registry.add('tool', '1.0.0', {
    tarball: storedFrame(rawTar([manifestEntry('tool'), ...files])),
  });
  await sandbox.registry.add('second', '1.0.0');
  const app = sandbox.project({ dependencies: { tool: '1', second: '1' } });
  const { stderr } = await onDisk(app, disk).exec('fetch');

  const [script, plain] = ['script', 'plain'].map((name) => statSync(app.path('.mochi/deps/tool', name)));
  expect([script.mode & 0o722, plain.mode & 0o722]).toEqual([0o500, 0o400]);
  const shared = script.ino === statSync(join(storePaths(sandbox, blake3).tree, 'script')).ino;
  expect({ shared, notices: stderr.split('copying files').length - 1 }).toEqual(expected);
});
