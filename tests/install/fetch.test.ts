import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { rawTarball } from './archives';
import { commitAll, holdTarballs } from './scenes';

const startSandbox = sharingOneDaemon();

test('fetch locks, installs, and then follows the manifest', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ '@mochi/left 1.0.0': { right: '^1' }, '@mochi/left 2.0.0': {}, 'right 1.0.0': {} });
  const app = sandbox.project({ dependencies: { '@mochi/left': '^1' } });
  expect(await app.run('fetch', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
    + @mochi/left 1.0.0
    + right 1.0.0
    Would have 2 packages
    would write \`mochi.lock\`"
  `);
  expect(app.exists('mochi.lock') || app.exists('.mochi/deps')).toBe(false);

  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 0
    + @mochi/left 1.0.0
    + right 1.0.0
    Fetched 2 packages (2 downloaded)
    wrote \`mochi.lock\`"
  `);
  expect(app.list('.mochi/deps')).toEqual([
    '@mochi/left/mochi.toml',
    '@mochi/left/src/main.mochi',
    'right/mochi.toml',
    'right/src/main.mochi',
  ]);
  expect(app.read('.mochi/.gitignore')).toBe('*\n');
  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 0
    Up to date: 2 packages"
  `);

  app.declare({
    dependencies: { '@mochi/left': '^2' },
    files: { '.mochi/cache/kept': '', '.mochi/deps/stray/file': '' },
  });
  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 0
    ~ @mochi/left 1.0.0 -> 2.0.0
    - right 1.0.0
    Fetched 1 package (1 downloaded)
    wrote \`mochi.lock\`
      ~ @mochi/left 1.0.0 -> 2.0.0
      - right 1.0.0"
  `);
  expect(app.list('.mochi/deps')).toEqual(['@mochi/left/mochi.toml', '@mochi/left/src/main.mochi']);
  expect(app.read('.mochi/deps/@mochi/left/src/main.mochi')).toContain('2.0.0');
  expect(app.exists('.mochi/cache/kept')).toBe(true);
});

test('flags select from the lock', async () => {
  await using sandbox = await startSandbox();
  for (const name of ['always', 'dev', 'extra', 'py', 'usual', 'win']) await sandbox.registry.add(name, '1.0.0');
  const optional = { version: '1', optional: true };
  const app = sandbox.project({
    dependencies: { always: '1', extra: optional, usual: optional },
    devDependencies: { dev: '1' },
    more: `[features]\ndefault = ["usual"]\nmore = ["extra"]
[targets.python.dependencies]\npy = "1"\n[targets.windows-x86_64.dependencies]\nwin = "1"`,
  });
  const installed = async (...flags: string[]) => {
    await app.must('fetch', '--platform', 'linux-arm64', ...flags);
    return [...new Set(app.list('.mochi/deps').map((path) => path.split('/')[0]))].join(' ');
  };
  expect(await installed()).toBe('always dev py usual');
  expect(await installed('--no-dev', '--target', 'rust', '--features', 'more')).toBe('always extra usual');
  expect(await installed('--no-default-features', '--platform', 'windows-x86_64')).toBe('always dev py win');
  expect(await installed('--all-features')).toBe('always dev extra py usual');
});

test('each of several locked versions has a folder, and git, path and member packages have their own places', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'old 1.0.0': { twice: '^1' }, 'twice 1.0.0': {}, 'twice 2.0.0': {} });
  sandbox.project({ name: 'beside' });
  const repository = sandbox.folder('repository');
  repository.at('lib').declare({ name: 'remote', files: { 'src/main.mochi': 'first' } });
  const git = commitAll(repository, { 'README.md': '' });
  const app = sandbox.project({
    dependencies: { old: '1', twice: '2', beside: { path: '../beside' }, remote: { git } },
    more: '[workspace]\nallow-multi-version = ["twice"]',
  });
  await app.must('lock');
  commitAll(repository, { 'lib/src/main.mochi': 'second' });
  const { packages } = await app.json('fetch');
  expect(packages.map(({ path }) => sandbox.mask(path).replaceAll('\\', '/'))).toEqual([
    '[ROOT]/app',
    '[ROOT]/beside',
    '[ROOT]/app/.mochi/deps/old',
    '[ROOT]/app/.mochi/deps/remote',
    '[ROOT]/app/.mochi/deps/twice@1.0.0',
    '[ROOT]/app/.mochi/deps/twice@2.0.0',
  ]);
  expect(app.list('.mochi/deps/remote')).toEqual(['mochi.toml', 'src/main.mochi']);
  expect(app.read('.mochi/deps/remote/src/main.mochi')).toBe('first');
});

test('a changed tarball is refused, and project and lock stay as they were', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'sound 1.0.0': {}, 'sound 2.0.0': {} });
  const { blobPath } = await sandbox.registry.add('changed', '1.0.0');
  writeFileSync(blobPath, readFileSync(blobPath).reverse());
  const app = sandbox.project({ dependencies: { sound: '1' } });
  await app.must('fetch');
  const before = [app.read('mochi.lock'), app.list('.mochi'), app.read('.mochi/deps/sound/mochi.toml')];

  app.declare({ dependencies: { sound: '2', changed: '1' } });
  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_BLOB_E001]: the tarball of \`changed@1.0.0\` from \`[ROOT]/registry\` does not match the lock
      expected blake3 [HASH]
      received blake3 [HASH]
    hint: nothing of it was unpacked; the copy there is damaged or was tampered with, so tell whoever runs that registry"
  `);
  expect([app.read('mochi.lock'), app.list('.mochi'), app.read('.mochi/deps/sound/mochi.toml')]).toEqual(before);
});

test('the SHA-256 counts too, also for a tarball that is in the store', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('both', '1.0.0');
  await sandbox.project({ name: 'first', dependencies: { both: '1' } }).must('fetch');
  await sandbox.registry.add('both', '1.0.0', { line: { s2: '0'.repeat(64) } });
  const { error } = await sandbox.project({ dependencies: { both: '1' } }).json('fetch');
  expect(error).toMatchObject({ code: 'M057_BLOB_E001', message: expect.stringContaining('expected sha256 0000') });
});

test.each([
  ['name', 'name = "other"\nversion = "1.0.0"', {}, 'M057_BLOB_E009', 'the manifest of `other@1.0.0`'],
  ['version', 'name = "liar"\nversion = "1.0.0+x"', {}, 'M057_BLOB_E009', 'the manifest of `liar@1.0.0+x`'],
  ['syntax', 'name = "liar"\nversion = "1.0.0"\n[', {}, 'M057_BLOB_E009', 'not what the registry described'],
  ['hidden dependency', '$\n[dependencies]\nright = "1"', {}, 'M057_BLOB_E009', 'it needs `right 1`'],
  ['range', '$\n[dependencies]\nright = "2"', { right: '1' }, 'M057_BLOB_E009', 'it needs `right 2`'],
  ['added dependency', '$', { right: '1' }, 'M057_BLOB_E009', 'it does not need `right 1`'],
  [
    'capability',
    '$\n[capabilities]\nrequired = ["net.dial"]',
    {},
    'M057_CAP_E005',
    'are net.dial, where the lock has none',
  ],
])(
  'a manifest that departs from its index line in its %s is refused',
  async (_what, text, dependencies, code, fault) => {
    await using sandbox = await startSandbox();
    const manifest = `[package]\n${text.replace('$', 'name = "liar"\nversion = "1.0.0"')}\n`;
    await sandbox.registry.add('right', '1.0.0');
    await sandbox.registry.add('liar', '1.0.0', { dependencies, files: { 'mochi.toml': manifest } });
    const app = sandbox.project({ dependencies: { liar: '1' } });
    expect((await app.json('fetch')).error).toMatchObject({ code, message: expect.stringContaining(fault) });
    expect(app.exists('.mochi/deps') || app.exists('mochi.lock')).toBe(false);
  },
);

test('an unsafe tarball names the package and the entry', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0', { tarball: await rawTarball({ name: '../escape' }) });
  expect(await sandbox.project({ dependencies: { left: '1' } }).run('fetch')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_BLOB_E003]: the tarball of \`left@1.0.0\` is not safe to unpack: \`../escape\` leads out of its folder
    hint: choose another version, and tell the maintainers of the package"
  `);
});

test('a locked version that was yanked installs with a warning, from the registry and from the store', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('regret', '1.2.0');
  const app = sandbox.project({ dependencies: { regret: '^1.2' } });
  await app.must('lock');
  await sandbox.registry.add('regret', '1.2.0', { yanked: 'it loses data' });
  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 0
    + regret 1.2.0
    Fetched 1 package (1 downloaded)
    warning: \`regret@1.2.0\` is yanked: "it loses data"
    hint: no other release is known to fit; \`mochi pkg update regret\` moves off it once one does"
  `);
  rmSync(app.path('.mochi/deps'), { recursive: true });
  expect(await app.run('fetch')).toContain('`regret@1.2.0` is yanked');
});

test('nothing is removed through a link', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('@scope/left', '1.0.0');
  const precious = sandbox.folder('precious');
  precious.write({ 'left/file': '', 'other/file': '' });
  const app = sandbox.project({ dependencies: { '@scope/left': '1' } });
  symlinkSync(precious.dir, app.at('.mochi').path('deps'), 'junction');
  expect(await app.run('fetch')).toContain('it is a link');

  rmSync(app.path('.mochi/deps'));
  symlinkSync(precious.dir, app.at('.mochi/deps').path('@scope'), 'junction');
  await app.must('fetch');
  expect(precious.list()).toEqual(['left/file', 'other/file']);
  expect(app.exists('.mochi/deps/@scope/left/mochi.toml')).toBe(true);
});

test('downloads run side by side and report progress, while the daemon answers others', async () => {
  await using sandbox = await startSandbox();
  const names = ['one', 'two', 'three', 'four'];
  for (const name of names) await sandbox.registry.add(name, '1.0.0');
  const server = await serveFolder(sandbox.registry.dir);
  const app = sandbox.project({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) });
  const connection = await sandbox.connect();
  const progress: string[] = [];
  connection.onUnhandledProgress(
    ({ value }) => value.title === 'Fetching' && progress.push(`${value.done}/${value.total}`),
  );

  const held = holdTarballs(server, names.length);
  const params = { cwd: app.dir, env: sandbox.env, registry: server.url, progressToken: 1 };
  const fetched = connection.sendRequest('fetch', params);
  await held.reached;
  await sandbox.project({ name: 'other' }).must('fetch');
  held.release();
  expect(await fetched).toMatchObject({ downloaded: 4 });
  expect([progress.at(0), progress.at(-1)]).toEqual(['0/4', '4/4']);
});
