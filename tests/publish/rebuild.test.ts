import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { sharingOneDaemon } from '../support/sandbox';
import { publishable } from './packages';

const startSandbox = sharingOneDaemon();
const repository = 'https://127.0.0.1:1/acme/tools';

test('a release is rebuilt from its tag, and one that is not is shown by entry and field', async () => {
  await using sandbox = await startSandbox();
  const git = new GitRepository(sandbox, 'tools');
  Object.assign(sandbox.env, {
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: `url.${git.url}.insteadOf`,
    GIT_CONFIG_VALUE_0: repository,
  });
  await sandbox.registry.add('left', '1.0.0', { license: 'ISC' });
  const tools = sandbox.folder('tools');
  const member = (name: string, dependencies = {}) =>
    tools.at(`packages/${name}`).declare(publishable(name, '1.0.0', { package: { repository }, dependencies }));
  member('honest', { left: '^1' });
  const sly = member('sly');
  git.commit({ 'mochi.workspace.toml': '[workspace]\nmembers = ["packages/*"]\n' });
  git.git('tag', 'v1.0.0');
  sly.write({ 'src/extra.mochi': 'let extra = 1\n' });
  await tools.withEnv({ SOURCE_DATE_EPOCH: '1700000000' }).must('publish', '--workspace');
  await sandbox.registry.add('left', '1.1.0');

  const nowhere = sandbox.folder('nowhere');
  expect(await nowhere.run('rebuild', 'honest@1.0.0')).toMatchInlineSnapshot(`
    "exit 0
    honest@1.0.0  reproduced  https://127.0.0.1:[PORT]/acme/tools@v1.0.0
    Reproduced 1 of 1 package"
  `);
  const app = sandbox.project({ dependencies: { honest: '^1', sly: '^1' } });
  expect(await app.run('rebuild', '--all')).toMatchInlineSnapshot(`
    "exit 1
    honest@1.0.0  reproduced      https://127.0.0.1:[PORT]/acme/tools@v1.0.0
    left@1.1.0    not reproduced
    sly@1.0.0     not reproduced
    Reproduced 1 of 3 packages
    error[M057_REPRO_E004]: \`left@1.1.0\` names no \`https:\` address as its \`repository\`
    hint: if you know where its source is, name that with \`--from-source REPO@TAG\`
    error[M057_REPRO_E003]: the published \`sly@1.0.0\` differs from \`v1.0.0\` of \`https://127.0.0.1:[PORT]/acme/tools\`
      \`src/extra.mochi\`: presence is present against absent
    hint: each line has the published value first; read what differs before you trust it, and tell its authors"
  `);
  expect((await app.json('rebuild', '--all', '--fail-fast')).packages).toHaveLength(2);

  git.commit({});
  git.git('tag', '@acme/as@published');
  const { packages, error } = await nowhere.json('rebuild', '--from-source', '../tools@@acme/as@published');
  expect([error, packages.map(({ id }) => id)]).toEqual([undefined, ['honest@1.0.0', 'sly@1.0.0']]);
  git.git('tag', '--delete', 'v1.0.0');
  expect((await nowhere.json('rebuild', 'honest')).error.code).toBe('M057_REPRO_E004');
});

test('a release that mochid 0.1.0 packed is rebuilt, and counts as published, though less would be packed today', async () => {
  await using sandbox = await startSandbox();
  const tarball = join(__dirname, '../../fixtures/released/littered-1.0.0.mochi.tar.zst');
  await sandbox.folder().must('registry', 'init', sandbox.registry.dir, '--from', tarball);
  const git = new GitRepository(sandbox, 'littered');
  const empty = ['README.md', 'src/main.mochi', 'src/main.mochi~', 'src/keys/a', 'src/private/a', 'src/forced'];
  git.commit({
    ...Object.fromEntries(empty.map((path) => [path, ''])),
    'src/private/.mochiignore': '*\n',
    'mochi.toml': `[package]\nname = "littered"\nversion = "1.0.0"\ndescription = "For tests"\nlicense = "MIT"
repository = "https://github.com/acme/strings"\nexclude = ["src\\\\keys"]\n`,
  });
  git.commit({ '.gitignore': 'forced\n' });
  git.git('tag', 'v1.0.0');
  expect(await sandbox.folder().run('rebuild', '--from-source', 'littered@v1.0.0')).toMatch(
    /^exit 0.*Reproduced 1 of 1/s,
  );
  expect((await sandbox.folder('littered').json('publish')).packages[0].outcome).toBe('unchanged');
});
