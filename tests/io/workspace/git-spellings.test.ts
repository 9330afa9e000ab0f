import { expect, test } from 'vitest';
import { repositoryKey } from '../../../daemon/core/model/git-repository';
import { resolveRef } from '../../../daemon/io/git/commits';
import { sharingOneDaemon } from '../../support/sandbox';
import { GitRepository } from './git-repository';
import { pkg } from './manifests';

const startSandbox = sharingOneDaemon();
const task = { signal: new AbortController().signal, report() {} };

test('the spellings of one repository have one key, and no two repositories do', () => {
  const repositories = [
    [
      'https://git.example/a/b',
      'https://GIT.example:443/a/b.git/',
      'ssh://git@git.example/a/b',
      'git@git.example:a/b.git',
    ],
    ['https://git.example/a/B'],
    ['https://git.example:8443/a/b'],
    ['https://github.com/Acme/B', 'git://github.com/acme/b.git'],
    ['file:///my%20code/b/.git', '/my code/b', 'file://localhost/my%20code/x/../b'],
    ['C:\\code\\b', 'file:///C:/code/b'],
  ];
  const keys = repositories.map((spellings) => [...new Set(spellings.map(repositoryKey))]);
  expect(keys.map(({ length }) => length)).toEqual(repositories.map(() => 1));
  expect(new Set(keys.flat()).size).toBe(repositories.length);
});

test('a `rev` is the commit that git would choose in a clone', async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  const first = repo.commit({ file: '1' });
  repo.git('tag', '--message=one', 'v1');
  repo.git('tag', 'both');
  const second = repo.commit({ file: '2' });
  repo.git('branch', 'both');
  repo.git('tag', first.slice(0, 7));
  const proposed = repo.git('commit-tree', '-p', second, '-m', 'proposed', `${second}^{tree}`);
  repo.git('update-ref', 'refs/pull/7/head', proposed);
  const access = { home: sandbox.home, env: sandbox.env, offline: false };
  const resolve = (name: string, kind = 'rev') => resolveRef(task, access, repo.url, { kind, name });

  const described = repo.git('describe', '--match=v1');
  const revisions = [repo.git('rev-parse', 'v1'), 'v1^{}', 'both', 'main~1', first.slice(0, 7), described];
  for (const name of [...revisions, 'both', proposed.slice(0, 9), 'refs/pull/7/head']) {
    expect(await resolve(name), name).toBe(
      repo.git('-c', 'core.warnAmbiguousRefs=false', 'rev-parse', `${name}^{commit}`),
    );
  }
  expect([await resolve('origin/both'), await resolve('refs/heads/both', 'branch')]).toEqual([second, second]);
  await expect(resolve('v1', 'branch')).rejects.toMatchObject({ problem: { hint: 'it is a tag: write `tag = "v1"`' } });
});

test("the project's git settings apply, a respelt address keeps its pin, and what is not fetched is named", async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  repo.write({
    'mochi.toml': pkg('lib'),
    '.gitmodules': '[submodule "data"]\npath = data\nurl = ../data\n',
    'model.bin': `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`,
  });
  repo.git('add', '--all');
  repo.git('update-index', '--add', '--cacheinfo', `160000,${'b'.repeat(40)},data`);
  repo.git('commit', '--quiet', '--message=first');
  repo.git('branch', '2026');
  const pinned = repo.git('rev-parse', 'HEAD');

  const project = new GitRepository(sandbox, 'app');
  sandbox.folder().write({
    '.gitconfig': `[includeIf "gitdir:app/"]\npath = work.gitconfig\n`,
    'work.gitconfig': `[url "${repo.url}"]\ninsteadOf = file:///elsewhere/lib\n`,
  });
  const app = sandbox.project({ dependencies: { lib: { git: 'file:///elsewhere/lib', rev: '2026' } } });
  expect((await app.json('fetch')).warnings.map(({ message }) => message)).toEqual([
    '`file:///elsewhere/lib` has submodules, which are not fetched and stay empty: `data`',
    '`file:///elsewhere/lib` has Git LFS files, of which only the pointers are fetched: `model.bin`',
  ]);

  repo.git('branch', '--force', '2026', repo.commit({ file: '' }));
  app.declare({ dependencies: { lib: { git: 'file:///elsewhere/lib/', rev: '2026' } } });
  await app.must('lock');
  expect(project.read('mochi.lock')).toContain(pinned);
});
