import { expect, test } from 'vitest';
import { publishable } from '../publish/packages';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test('a member that leans on its workspace in every way is a project by itself once it is installed', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.2.0', { features: { fast: [] } });
  const root = sandbox.folder('root');
  root.write({
    'README.md': '# Shared\n',
    'mochi.workspace.toml': `[workspace]\nmembers = ["*"]
[workspace.package]\nreadme = "README.md"\nversion = "1.0.0"\nlicense = "MIT"\ndescription = "Shared"\nrepository = "https://example.com/a"
[workspace.dependencies]\nport = { package = "left", version = "^1.2" }\nbase = { package = "core", path = "core" }`,
  });
  root.at('core').declare(publishable('core', '0.3.1'));
  root.at('testing').declare({ name: 'testing', more: '[features]\nslow = []' });
  root.at('private').declare({ name: 'private', package: { publish: false } });
  const inherited = ['version', 'readme', 'license', 'description', 'repository'].map(
    (key) => `${key}.workspace = true\n`,
  );
  root.at('lib').declare({
    files: { 'src/main.mochi': 'export let one = 1\n' },
    manifest: `[package]\nname = "lib"\n${inherited.join('')}
[dependencies]\nport.workspace = true\nbase.workspace = true\n
[dev-dependencies]\nkit = { package = "testing", path = "../testing" }\nprivate.workspace = true\n
[features]\nall = ["kit/slow", "port/fast", "private"]\n`,
  });
  await root.at('core').must('publish');
  await root.at('lib').must('publish');

  const app = sandbox.project({ dependencies: { lib: { version: '^1', features: ['all'] } } });
  await app.must('fetch');
  expect(app.locked()).toEqual(['core@0.3.1', 'left@1.2.0', 'lib@1.0.0']);
  expect(app.read('.mochi/deps/lib/README.md')).toBe('# Shared\n');
  const [manifest, lock] = ['toml', 'lock'].map((kind) => app.read(`.mochi/deps/lib/mochi.${kind}`));
  expect(manifest).toContain('all = ["port/fast"]');
  const alone = sandbox.folder('alone').declare({ manifest, files: { 'mochi.lock': lock } });
  // The lock is the workspace's, and only the user knows which registry its members were published to.
  await alone.must('lock', '--accept-sources=core');
  expect(alone.locked()).toEqual(['core@0.3.1', 'left@1.2.0']);
});

test("a manifest is not packed without an override's file", async () => {
  await using sandbox = await startSandbox();
  const lib = sandbox.project({
    package: { exclude: ['py'] },
    more: '[targets.python.overrides]\n"src/io.mochi" = "py/io.mochi"',
    files: { 'src/io.mochi': '', 'py/io.mochi': '' },
  });
  expect((await lib.json('pack')).error.message).toBe(
    'the manifest names `py/io.mochi`, which is left out of the tarball',
  );
});
