import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { serveFolder, status } from '../registries/scripted-server';
import { manifest, watched } from '../relock/watched';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';
import { alternate, lockedKey, saveAndRelock, userOf } from './scene';

const startSandbox = sharingOneDaemon();

/** I read the index while `json` 1.0.0 was the newest, and have since pulled a lock with 1.1.0. */
async function afterPull(sandbox: Sandbox) {
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'other 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir);
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: server.url });
  const app = sandbox.project({ dependencies: { json: '1' } });
  await me.must(app, 'resolve');
  await sandbox.registry.add('json', '1.1.0');
  await (await userOf(sandbox, 'teammate')).must(app, 'update');
  return { me, app, server };
}

test.each([
  ['lock', 'resolve', {}],
  ['lock --check', 'resolve', { check: true }],
  ['add', 'add', { packages: ['other'] }],
  ['why', 'why', { package: 'json' }],
])('`%s` goes by a pulled pin that is newer than the cached index', async (_, method, params) => {
  await using sandbox = await startSandbox();
  const { me, app, server } = await afterPull(sandbox);
  const result = JSON.stringify(await me.must(app, method, params));
  expect(result).toContain('1.1.0');
  expect(app.locked()).toContain('json@1.1.0');
  expect(server.asked('json').at(-1).headers['cache-control']).toBe('max-age=0');
});

test('auto-relock keeps such a pin, also when its line is cut and pasted', async () => {
  await using sandbox = await startSandbox();
  const { app, server } = await afterPull(sandbox);
  const pulled = app.read('mochi.lock');
  // Covering the project must not be what refreshes the cache.
  app.declare({});
  const watcher = await watched(sandbox, app, { MOCHI_REGISTRY: server.url });
  app.write({ 'mochi.lock': pulled });
  await saveAndRelock(watcher, app, { other: '1' });
  expect(app.locked()).toEqual(['other@1.0.0']);
  await saveAndRelock(watcher, app, { json: '1', other: '1' });
  expect(app.locked()).toEqual(['json@1.1.0', 'other@1.0.0']);
});

test('where the registry cannot be asked, neither a cache nor a mirror that is behind moves a pin', async () => {
  await using sandbox = await startSandbox();
  const { me, app, server } = await afterPull(sandbox);
  const [behind, current] = [sandbox.newRegistry('behind'), sandbox.newRegistry('current')];
  await behind.add('json', '1.0.0');
  await current.addAll({ 'json 1.0.0': {}, 'json 1.1.0': {} });
  server.otherwise = status(503);

  // A stored tarball could vouch for the pin, and an earlier test leaves one in the store that all share.
  await me.must(app, 'cache/clean');
  expect((await me.call(app, 'resolve', { offline: true })).error.code).toBe('M057_OFFLINE_E001');
  expect((await me.call(app, 'resolve')).error.code).toBe('M057_INDEX_E004');
  me.configure(alternate('behind', behind.url));
  for (const method of ['resolve', 'update', 'upgrade'])
    expect((await me.call(app, method)).error.message).toContain('it does not have `json@1.1.0`');
  expect(JSON.stringify(await me.must(app, 'why', { package: 'json' }))).toContain('1.1.0');

  me.configure(alternate('behind', behind.url), alternate('current', current.url));
  await me.must(app, 'update');
  expect(app.locked()).toEqual(['json@1.1.0']);
});

test('pins that the registry does not have are an error, whose command moves them', async () => {
  await using sandbox = await startSandbox();
  const old = { 'web 1.0.0': {}, 'json 1.0.0': {}, 'text 1.0.0': {} };
  const theirs = sandbox.newRegistry('theirs');
  await theirs.addAll({ ...old, 'web 1.1.0': { text: '1.1' }, 'text 1.1.0': {}, 'json 1.1.0': {} });
  await sandbox.registry.addAll({ ...old, 'web 1.1.0': { text: '1.1' } });
  const me = await userOf(sandbox, 'me');
  const app = sandbox.project({ dependencies: { json: '1', web: '1' } });
  await me.must(app, 'resolve', { registry: theirs.url });
  const before = app.read('mochi.lock');

  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E011]: the registry cannot serve the locked version of \`json\` and \`text\`
      \`json@1.1.0\` is not listed there
      \`text@1.1.0\` is not listed there
    hint: check that it is the registry that the lock was made with; to choose again, run \`mochi pkg update json text\`"
  `);
  expect(app.read('mochi.lock')).toBe(before);
  // A range that rules a pin out is a reason too.
  app.declare({ dependencies: { json: '=1.0.0', web: '1' } });
  expect((await me.call(app, 'resolve')).error.hint).toContain('`mochi pkg update text`');
  await me.must(app, 'update', { packages: ['text'] });
  expect(app.locked()).toEqual(['json@1.0.0', 'web@1.0.0']);
});

test('a pin whose index line is from a later mochid is not replaced', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'json 1.1.0': {} });
  const me = await userOf(sandbox, 'me');
  const app = sandbox.project({ dependencies: { json: '1' } });
  await me.must(app, 'resolve');
  await sandbox.registry.add('json', '1.1.0', { line: { sv: 99 } });
  expect((await me.call(app, 'resolve')).error.message).toContain('`json@1.1.0` uses index schema 99');
});

test('a cached index of a new dependency forces no downgrade that its newest release would spare', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'json 1.1.0': {}, 'web 1.0.0': { json: '=1.0.0' } });
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: (await serveFolder(sandbox.registry.dir)).url });
  const app = sandbox.project({ dependencies: { json: '1' } });
  await me.must(app, 'resolve');
  await me.must(app, 'info', { package: 'web' });
  await sandbox.registry.addAll({ 'web 1.0.1': { json: '1' } });
  await me.must(app, 'add', { packages: ['web'] });
  expect(app.locked()).toEqual(['json@1.1.0', 'web@1.0.1']);
});

test('packages from one repository and branch join, and move, together', async () => {
  await using sandbox = await startSandbox();
  const repository = new GitRepository(sandbox);
  const library = (name: string) => ({ [`${name}/mochi.toml`]: manifest(name) });
  const me = await userOf(sandbox, 'me');
  const app = sandbox.project();
  const add = (name: string) => me.must(app, 'add', { packages: [name], git: repository.url, branch: 'main' });
  const commits = () => [...new Set(app.locked().map((id) => lockedKey(app, id.split('@')[0], 'git_rev')))];

  const first = repository.commit({ ...library('core'), ...library('extras') });
  await add('core');
  const second = repository.commit({ 'core/README.md': 'changed' });
  await add('extras');
  expect(commits()).toEqual([first]);
  await me.must(app, 'update', { packages: ['extras'] });
  expect(commits()).toEqual([second]);

  const third = repository.commit(library('young'));
  expect((await add('young')).changes).toContainEqual(expect.objectContaining({ reason: 'the branch main moved' }));
  expect(commits()).toEqual([third]);
});

test('a git dependency that is cut and pasted keeps its commit', async () => {
  await using sandbox = await startSandbox();
  const repository = new GitRepository(sandbox);
  const commit = repository.commit({ 'mochi.toml': manifest('core') });
  const dependencies = { core: { git: repository.url } };
  const app = sandbox.project({ dependencies });
  const watcher = await watched(sandbox, app);
  repository.commit({ 'README.md': 'changed' });
  for (const saved of [{}, dependencies]) {
    await saveAndRelock(watcher, app, saved);
  }
  expect(lockedKey(app, 'core', 'git_rev')).toBe(commit);
});
