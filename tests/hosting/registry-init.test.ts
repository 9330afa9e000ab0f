import { expect, test } from 'vitest';
import { tarballOf } from '../support/folder-registry';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const lines = (text: string) => text.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));

test('a registry made from tarballs and folders can be fetched from', async () => {
  await using sandbox = await startSandbox({ SOURCE_DATE_EPOCH: '1700000000' });
  const root = sandbox.folder();
  await root.must('registry', 'init', 'registry');
  const empty = ['.nojekyll', '.write.lock', '404.html', 'advisories/index.jsonl', 'feed.jsonl'];
  expect(sandbox.registry.list()).toEqual(empty);

  const { blake3, sha256 } = await sandbox.project({ name: 'x', version: '1.0.0' }).json('pack', '-o', '../x.tar.zst');
  sandbox.project({ name: 'x', version: '1.1.0' });
  sandbox.project({
    name: '@mochi/kit',
    dependencies: { x: '~1.0' },
    devDependencies: { unpublished: '1' },
    more: '[capabilities]\nrequired = ["clock"]\n[features]\nfast = []\n[targets.python.dependencies]\nx = "=1.0.0"',
    files: { 'src/main.mochi': 'print("kit")' },
  });
  expect(await root.run('registry', 'init', 'registry', '--from', 'x.tar.zst', 'x', 'kit')).toMatchInlineSnapshot(`
    "exit 0
    + x 1.0.0
    + x 1.1.0
    + @mochi/kit 0.1.0
    Added 3 releases to the registry at registry"
  `);
  expect(lines(sandbox.registry.read('x/-/-/x'))).toMatchObject([
    { v: '1.1.0' },
    { v: '1.0.0', b3: blake3, s2: sha256 },
  ]);
  expect(sandbox.mask(sandbox.registry.read('ki/ki/mochi/kit'))).toMatchInlineSnapshot(`
    "{"v":"0.1.0","r":"2023-11-14T22:13:20Z","b3":"[HASH]","s2":"[HASH]","c":["clock"],"d":{"x":"~1.0"},"td":{"python":{"x":"=1.0.0"}},"cf":{"fast":[]},"ed":"2026"}
    "
  `);
  expect(lines(sandbox.registry.read('feed.jsonl')).at(-1)).toEqual({
    name: '@mochi/kit',
    v: '0.1.0',
    r: '2023-11-14T22:13:20Z',
    event: 'publish',
  });

  const app = sandbox.project({ dependencies: { '@mochi/kit': '0.1' } });
  await app.must('fetch');
  expect(app.read('.mochi/deps/@mochi/kit/src/main.mochi')).toBe('print("kit")');
});

test('a version never changes, and one refusal keeps the whole batch out', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '0.9.0', { line: { 'from-the-future': true } });
  const root = sandbox.folder();
  const add = (...from: string[]) => root.json('registry', 'init', 'registry', '--from', ...from);
  sandbox.project({ name: 'left', version: '1.0.1+x' });
  sandbox.project({ name: 'right' });
  await add('left');
  expect(lines(sandbox.registry.read('le/ft/-/left'))[1]).toMatchObject({ v: '0.9.0', 'from-the-future': true });
  const before = [sandbox.registry.list(), sandbox.registry.read('feed.jsonl')];

  expect((await add('left')).releases).toMatchObject([{ added: false }]);
  await root.must('registry', 'init', 'registry', '--from', 'right', '--dry-run');
  sandbox.project({ name: 'left', version: '1.0.1+x', files: { 'src/new.mochi': '' } });
  expect((await add('right', 'left')).error.message).toBe(
    '`left@1.0.1+x` is already in the registry, with other content',
  );
  sandbox.project({ name: 'left', version: '1.0.1+y' });
  expect((await add('right', 'left')).error.message).toContain('differs only in build metadata from `1.0.1+x`');

  const manifest = (name: string, rest = '') =>
    tarballOf({ 'mochi.toml': `[package]\nname = "${name}"\nversion = "1.0.0"\n${rest}` });
  root.write({
    'device.zst': await manifest('aux'),
    'local.zst': await manifest('local', '[dependencies]\nnear = { path = "../near" }'),
    'broken.zst': await manifest('Broken'),
    'text.zst': 'no tarball',
  });
  const codes: string[] = [];
  for (const name of ['device', 'local', 'broken', 'text', 'absent'])
    codes.push((await add('right', `${name}.zst`)).error.code);
  expect(codes).toEqual(['M057_PUB_E005', 'M057_PUB_E005', 'M057_MANIFEST_E003', 'M057_BLOB_E008', 'M057_IO_E001']);
  expect([sandbox.registry.list(), sandbox.registry.read('feed.jsonl')]).toEqual(before);
});

test('releases added at the same time are all kept', async () => {
  await using sandbox = await startSandbox();
  const versions = ['1.0.0', '1.1.0', '1.2.0'];
  const folders = versions.map((version) => sandbox.folder(version).declare({ name: 'busy', version }));
  await Promise.all(folders.map((folder) => folder.must('registry', 'init', '../registry', '--from', '.')));
  expect(lines(sandbox.registry.read('bu/sy/-/busy')).map(({ v }) => v)).toEqual(versions.toReversed());
  expect(lines(sandbox.registry.read('feed.jsonl'))).toHaveLength(3);
});
