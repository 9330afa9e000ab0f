import { rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import type { Project } from '../support/project';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, '']));

async function packed(project: Project) {
  const { files, error } = await project.json('pack', '--dry-run');
  return error?.message ?? files.map(({ path }) => path).filter((path) => !/^\.?mochi[.-]/.test(path));
}

const said = async (project: Project) => (await project.exec('pack', '--dry-run')).stderr;

test('what git ignores stays out, unless it is tracked or the manifest names it', async () => {
  await using sandbox = await startSandbox();
  const git = new GitRepository(sandbox, 'repo');
  const lib = sandbox.folder('repo/lib').declare({ files: empty('src/main.mochi', 'src/tracked.local') });
  git.commit({});
  git.write({ '.gitignore': '*.local\ngen/\n', '.git/info/exclude': 'mine.mochi\n' });
  sandbox.folder().write({ '.config/git/ignore': '*.notes\n' });
  lib.write(
    empty('src/a.local', 'src/mine.mochi', 'src/a.notes', 'src/gen/a.mochi', 'src/gen/b.mochi', 'src/new.mochi'),
  );
  new GitRepository(sandbox, 'repo/lib/src/inner').write({ '.git/info/exclude': 'own\n', ...empty('own', 'shared') });

  const always = ['src/inner/shared', 'src/main.mochi', 'src/new.mochi', 'src/tracked.local'];
  expect(await packed(lib)).toEqual(always);
  expect(await said(lib)).toContain(
    'left out `src/a.local`, `src/a.notes`, `src/gen/`, `src/inner/own` and `src/mine.mochi` (ignored by git)',
  );
  lib.declare({ package: { include: ['src', 'src/gen/a.mochi', 'src/*.notes'] } });
  expect(await packed(lib)).toEqual(['src/a.notes', 'src/gen/a.mochi', ...always]);
  lib.declare({ more: '[targets.typescript]\nprebuilt = "src/gen"' });
  expect(await packed(lib)).toEqual(['src/gen/a.mochi', 'src/gen/b.mochi', ...always]);
});

test('`.gitignore` holds without git, and a repository that ignores the whole package is not its own', async () => {
  await using sandbox = await startSandbox();
  const files = { '.gitignore': '*.local\n', 'src/.gitignore': '!kept.local\n' };
  const lib = sandbox.project({ files: { ...files, ...empty('src/a.local', 'src/kept.local') } });
  const kept = ['src/.gitignore', 'src/kept.local'];
  expect(await packed(lib)).toEqual(kept);
  new GitRepository(sandbox, '.').write({ '.gitignore': '*\n' });
  expect(await packed(lib)).toEqual(kept);
  expect(await packed(lib.withEnv({ PATH: '' }))).toEqual(kept);
});

test("editors' leftovers stay out, and are listed", async () => {
  await using sandbox = await startSandbox();
  const litter = ['README.md~', 'src/#a.mochi#', 'src/.#a.mochi', 'src/.a.mochi.swo', 'src/a.mochi.orig'];
  const lib = sandbox.project({ files: empty('README.md', 'src/a.mochi', 'src/wanted.bak', ...litter) });
  lib.declare({ package: { include: ['README*', 'src', 'src/wanted.bak'] } });
  const { files, leftOut } = await lib.json('pack', '--dry-run');
  expect(leftOut).toEqual(litter.map((path) => ({ path, reason: 'leftover' })));
  expect(files.map(({ path }) => path)).toContain('src/wanted.bak');
});

test('every `.mochiignore` of the package and above it in the workspace holds, and so does a backslash', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('root');
  root.write({ 'mochi.workspace.toml': '[workspace]\nmembers = ["lib"]\n', '.mochiignore': '*.draft\nother/x\n' });
  const files = { 'src/private/.mochiignore': '*\n', ...empty('src/private/a', 'src/a.draft', 'src/keys/a', 'src/a') };
  const lib = root.at('lib').declare({ package: { exclude: ['src\\keys'] }, files });
  expect([await packed(lib), await said(lib)]).toEqual([['src/a'], '']);
});

test('a pattern or an ignore file that does nothing is pointed out', async () => {
  await using sandbox = await startSandbox();
  const lib = sandbox.project({
    package: { include: ['src', 'exmaples'], exclude: ['private', 'tests/data', 'src/gone', '*.old'] },
    files: {
      '.mochiignore': '# Keys\n./src/Keys.mochi\n',
      '.mochignore': 'src\n',
      ...empty('src/private/a.mochi', 'src/keys.mochi', 'tests/data/a'),
    },
  });
  expect((await said(lib)).match(/^warning.*|(?<=--> ).*/gm)).toEqual([
    'warning: `.mochignore` is not read, and keeps nothing out',
    'warning: `private` keeps nothing out, and `src/private/a.mochi` is packed',
    'mochi.toml:5:12',
    'warning: `src/gone` and `*.old` keep nothing out of the tarball',
    'mochi.toml:5:37',
    'warning: `./src/Keys.mochi` keeps nothing out, and `src/keys.mochi` is packed',
    '.mochiignore:2:1',
    'warning: `exmaples` in `include` adds no file to the tarball',
    'mochi.toml:4:19',
  ]);
});

test.skipIf(process.platform === 'win32')(
  'a link is packed as its file, if that is the workspace’s to give',
  async () => {
    await using sandbox = await startSandbox();
    sandbox.folder().write({ diary: 'private' });
    const root = sandbox.folder('root');
    root.write({
      'mochi.workspace.toml': '[workspace]\nmembers = ["lib"]\n',
      LICENSE: 'The terms.\n',
      '.env': 'KEY=1',
    });
    const lib = root.at('lib').declare({});
    const linkedTo = (target: string) => {
      rmSync(lib.path('LICENSE'), { force: true });
      symlinkSync(target, lib.path('LICENSE'));
      return lib.json('pack', '--dry-run');
    };
    expect((await linkedTo('../LICENSE')).files).toContainEqual({ path: 'LICENSE', size: 11 });
    expect((await linkedTo('../../diary')).error.message).toMatch(/outside its workspace and repository$/);
    expect((await linkedTo('../.env')).error.message).toMatch(/looks like a secret$/);
    expect((await linkedTo('LICENSE')).error.message).toMatch(/leads nowhere$/);
  },
);
