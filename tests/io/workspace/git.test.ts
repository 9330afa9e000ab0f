import { rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkoutCommit } from '../../../daemon/io/git/checkout';
import { readGitPackages } from '../../../daemon/io/workspace/git-packages';
import { readWorkspace } from '../../../daemon/io/workspace/read-workspace';
import { Folder } from '../../support/folder';
import { startSandbox } from '../../support/sandbox';
import { GitRepository } from './git-repository';
import { pkg, umbrella } from './manifests';

const task = { signal: new AbortController().signal, report() {} };

function read(sandbox, dependencies, { locked, offline = false, env = sandbox.env, more } = {}) {
  const workspace = readWorkspace(task, sandbox.project({ dependencies, more }).dir, env);
  return readGitPackages(task, workspace, { home: sandbox.home, env, offline, lockedCommit: () => locked });
}

const failure = (promise) =>
  promise.then(
    () => undefined,
    ({ problem }) => problem,
  );

test('each kind of ref finds its commit, and a pin outlasts a moved tag', async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  const first = repo.commit({ 'mochi.toml': pkg('lib') });
  repo.git('tag', '--message=one', 'v1');
  repo.git('branch', 'release/old');
  const second = repo.commit({ 'mochi.toml': pkg('lib', '', '2.0.0') });
  const commitOf = async (ref, options) => (await read(sandbox, { lib: { git: repo.url, ...ref } }, options))[0].commit;

  expect(await commitOf({ rev: first.slice(0, 8) })).toBe(first);
  expect(await commitOf({})).toBe(second);
  expect(await commitOf({ branch: 'release/old' })).toBe(first);
  expect(await commitOf({ tag: 'v1' })).toBe(first);
  expect(await commitOf({ rev: second }, { locked: first })).toBe(second);
  repo.git('tag', '--force', 'v1');
  expect(await commitOf({ tag: 'v1' }, { locked: first })).toBe(first);
  expect(await commitOf({ tag: 'v1' })).toBe(second);
  expect(await failure(commitOf({ tag: 'v9' }))).toMatchObject({ code: 'M057_GIT_E002', location: { line: 6 } });

  const withoutGit = { ...sandbox.env, PATH: sandbox.root };
  rmSync(repo.dir, { recursive: true });
  expect(await commitOf({}, { locked: first, env: withoutGit })).toBe(first);
  expect(await failure(commitOf({}, { env: withoutGit }))).toMatchObject({ hint: 'install git and put it on `PATH`' });
});

test('a package is found in its workspace, with its siblings and its own git dependencies', async () => {
  await using sandbox = await startSandbox();
  const other = new GitRepository(sandbox, 'other');
  other.commit({ 'mochi.toml': pkg('far') });
  const repo = new GitRepository(sandbox);
  const commit = repo.commit({
    ...umbrella('libs/*'),
    'libs/a/mochi.toml': pkg('a', '[dependencies]\nb.workspace = true'),
    'libs/b/mochi.toml': pkg('b', `[dependencies]\nfar.git = "${other.url}"`),
    'escape/mochi.toml': pkg('escape', '[dependencies]\nx.path = "../../x"'),
  });
  expect(await read(sandbox, { a: { git: repo.url } })).toMatchObject([
    { name: 'a', path: 'libs/a', commit, release: { dependencies: [{ origin: { kind: 'git', url: repo.url } }] } },
    { name: 'b', path: 'libs/b', commit },
    { name: 'far', path: undefined, url: other.url },
  ]);
  expect(await failure(read(sandbox, { escape: { git: repo.url } }))).toMatchObject({ code: 'M057_GIT_E003' });
  expect(await failure(read(sandbox, { escap: { git: repo.url } }))).toMatchObject({ hint: 'did you mean `escape`?' });
  const twice = { b: { git: repo.url }, far: { git: other.url, branch: 'main' } };
  expect(await failure(read(sandbox, twice))).toMatchObject({ code: 'M057_WORKSPACE_E001' });
  const more = `[workspace.overrides]\nfar = { git = "${other.url}", branch = "main" }`;
  expect(await read(sandbox, twice, { more })).toMatchObject([{ name: 'b' }, { ref: { name: 'main' } }]);
});

test('credentials reach the server and nothing else, and offline uses what is cached', async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  const commit = repo.commit({ 'mochi.toml': pkg('lib') });
  await using server = await repo.serve('me:right-secret');
  const lib = (password) => ({ lib: { git: `http://me:${password}@${server.host}/` } });

  expect(await failure(read(sandbox, lib('right-secret'), { offline: true }))).toMatchObject({
    code: 'M057_OFFLINE_E001',
  });
  const refused = await failure(read(sandbox, lib('wrong-secret')));
  expect(refused.code).toBe('M057_GIT_E001');
  expect(JSON.stringify(refused)).not.toContain('secret');
  expect(await read(sandbox, lib('right-secret'))).toMatchObject([{ url: `http://${server.host}/`, commit }]);
  const home = new Folder(sandbox.home);
  expect(home.list().filter((file) => (file + home.read(file)).includes('secret'))).toEqual([]);
  await server.close();
  expect(await read(sandbox, lib('right-secret'), { offline: true })).toMatchObject([{ commit }]);
});

test.skipIf(process.platform === 'win32')(
  'a checkout holds the committed bytes and no link, also when many ask at once',
  async () => {
    await using sandbox = await startSandbox();
    const repo = new GitRepository(sandbox);
    sandbox.folder().write({ private: 'outside', '.gitconfig': '[core]\nautocrlf = true\nsafecrlf = false\n' });
    symlinkSync('../private', repo.path('out'));
    symlinkSync('a.txt', repo.path('in'));
    const commit = repo.commit({ 'a.txt': '$Id$\n', '.gitattributes': 'a.txt ident eol=crlf\n' });
    // As inside a git hook.
    const env = { ...sandbox.env, GIT_OBJECT_DIRECTORY: sandbox.folder('theirs').dir };
    const access = { home: sandbox.home, env, offline: false };
    const folders = await Promise.all([1, 2, 3].map(() => checkoutCommit(task, access, repo.url, commit)));
    const checkout = new Folder(folders[0]);
    expect(new Set(folders).size).toBe(1);
    expect(checkout.list()).toEqual(['.gitattributes', 'a.txt', 'in']);
    expect([checkout.read('a.txt'), checkout.read('in')]).toEqual(['$Id$\n', '$Id$\n']);
    expect(sandbox.folder('theirs').list()).toEqual([]);
  },
);

test('an address or commit from a lock is checked like one from a manifest', async () => {
  await using sandbox = await startSandbox();
  const checkout = (url, commit) =>
    failure(checkoutCommit(task, { home: sandbox.home, env: sandbox.env }, url, commit));
  expect((await checkout('ext::true', 'a'.repeat(40))).message).toContain('is not a git address');
  expect((await checkout(sandbox.root, '../..')).message).toContain('is not a commit id');
});
