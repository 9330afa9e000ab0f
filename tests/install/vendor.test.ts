import { appendFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { commitAll, contentsOf, git } from './scenes';

const startSandbox = sharingOneDaemon();

test('a clone of a vendored project fetches the same files with an empty cache, no registry and no git', async () => {
  await using sandbox = await startSandbox();
  const files = {
    '.editorconfig': 'a\r\nb\r\n',
    'templates/new/.keep': '',
    'templates/new/mochi.toml': '',
    'dist/out.js': 'x',
  };
  await sandbox.registry.add('@mochi/kit', '1.0.0', { files });
  await sandbox.registry.add('win', '1.0.0');
  const remote = sandbox.project({ name: 'remote', files: { 'src/main.mochi': 'from git' } });
  const app = sandbox.project({
    dependencies: { '@mochi/kit': '1', remote: { git: commitAll(remote) } },
    more: '[targets.windows-x86_64.dependencies]\nwin = "1"',
    files: { '.gitignore': 'dist/\n*.zst\n', '.gitattributes': '* text=auto eol=lf\n' },
  });
  await app.must('fetch');
  const lock = app.read('mochi.lock');
  expect(await app.run('vendor')).toMatchInlineSnapshot(`
    "exit 0
    + @mochi/kit@1.0.0
    + remote@0.1.0
    + win@1.0.0
    Vendored 3 packages in vendor"
  `);
  expect(app.read('mochi.lock')).toBe(lock);
  expect(await app.json('vendor')).toMatchObject({ written: [], removed: [] });

  git(sandbox.root, 'clone', '-q', commitAll(app), 'clone');
  for (const gone of [sandbox.registry, remote]) rmSync(gone.dir, { recursive: true });
  const clone = sandbox
    .folder('clone')
    .withEnv({ MOCHI_HOME: sandbox.folder('empty').dir, MOCHI_NO_DAEMON: '1', PATH: '' });
  expect(await clone.run('vendor', 'verify')).toMatchInlineSnapshot(`
    "exit 0
    Verified 3 packages in vendor"
  `);
  expect(await clone.json('fetch', '--frozen')).toMatchObject({ downloaded: 0 });
  expect(contentsOf(clone, '.mochi/deps')).toEqual(contentsOf(app, '.mochi/deps'));
  expect(contentsOf(clone, 'vendor/packages/mochi/kit/1.0.0')).toMatchObject(files);
});

test('a change in the vendor folder is found by verify and by fetch, and undone by vendor', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'right 1.0.0': {} });
  const remote = { git: commitAll(sandbox.project({ name: 'remote' })) };
  const app = sandbox.project({ dependencies: { left: '1', right: '1', remote } });
  await app.must('vendor');
  await app.must('fetch');
  const sound = contentsOf(app, 'vendor');

  app.write({ 'vendor/packages/-/left/1.0.0/src/main.mochi': 'edited', 'vendor/packages/-/left/1.0.0/extra': '' });
  rmSync(app.path('vendor/packages/-/left/1.0.0/mochi.toml'));
  appendFileSync(app.path('vendor/packages/-/right/1.0.0.tar.zst'), 'x');
  appendFileSync(app.path('vendor/packages/-/remote/0.1.0/mochi.toml'), '# edited');
  expect(await app.run('vendor', 'verify')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_BLOB_E006]: \`[ROOT]/app/vendor\` is not what the lock describes
      left@1.0.0: \`extra\` was added
      left@1.0.0: \`mochi.toml\` is missing
      left@1.0.0: \`src/main.mochi\` was changed
      remote@0.1.0: its files are not those that were copied from the locked commit
      right@1.0.0: its tarball does not match the lock
    hint: run \`mochi pkg vendor\` to write it again; to change a package, override it with a \`path\` in \`[workspace.overrides]\`"
  `);
  expect(await app.run('fetch')).toMatch(/^exit 1\n.*M057_BLOB_E006/);

  await app.must('vendor');
  expect(contentsOf(app, 'vendor')).toEqual(sound);
});

test('a vendor folder that is behind the lock is named as the cause', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'a 1.0.0': {}, 'a 1.1.0': {} });
  const app = sandbox.project({ dependencies: { a: '=1.1.0' } });
  await app.must('vendor');
  await app.declare({ dependencies: { a: '=1.0.0' } }).must('lock');
  expect(await app.run('fetch', '--locked')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_VENDOR_E001]: a locked package is absent from the vendor folder \`[ROOT]/app/vendor\`
      a@1.0.0 (it has a@1.1.0)
    hint: run \`mochi pkg vendor\` to bring it up to date"
  `);
  expect(await app.run('fetch')).toMatch(/^exit 0\n.*absent from the vendor folder/s);
  expect(await app.json('vendor')).toMatchObject({ written: ['a@1.0.0'], removed: ['a@1.1.0'] });
  expect(app.exists('vendor/packages/-/a/1.1.0')).toBe(false);

  app.write({ 'vendor/index.json': `<<<<<<< ours\n${app.read('vendor/index.json')}` });
  expect((await app.json('fetch', '--locked')).error.code).toBe('M057_VENDOR_E002');
  await app.must('vendor');
  await app.must('vendor', 'verify');
});

test("Go's vendor folder is left alone, and another one is recorded in the manifest", async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const app = sandbox.project({ dependencies: { left: '1' }, files: { 'vendor/modules.txt': '# go' } });
  const manifest = app.read('mochi.toml');
  expect(await app.run('vendor')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_VENDOR_E002]: \`[ROOT]/app/vendor\` holds files that \`mochi pkg vendor\` did not write
    hint: name another folder, as in \`mochi pkg vendor mochi-vendor\`"
  `);
  await app.must('vendor', 'third/party', '--dry-run');
  expect([app.read('mochi.toml'), app.exists('third')]).toEqual([manifest, false]);

  await app.at('src').must('vendor', '../third/party');
  expect(app.read('mochi.toml')).toBe(`${manifest}\n[workspace]\nvendor = "third/party"\n`);
  expect(app.list('vendor')).toEqual(['modules.txt']);
  rmSync(sandbox.registry.dir, { recursive: true });
  await app.must('fetch', '--locked');
  await app.must('vendor', 'verify');
});
