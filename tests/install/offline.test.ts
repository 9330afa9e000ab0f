import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { startSandbox } from '../support/sandbox';
import { commitAll } from './scenes';

test('offline, a fetch uses the store, makes no request, and lists all that is missing', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'cached 1.0.0': {}, 'left 1.0.0': {}, 'right 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir);
  const git = `${server.url}/remote.git`;
  const repository = commitAll(sandbox.project({ name: 'remote' }));
  sandbox.folder().write({ '.gitconfig': `[url "${repository}"]\ninsteadOf = ${git}\n` });
  const project = (name: string, dependencies: Record<string, unknown>) =>
    sandbox.project({ name, dependencies }).withEnv({ MOCHI_REGISTRY: server.url });
  const small = project('small', { cached: '1' });
  const large = project('large', { cached: '1', left: '1', right: '1', remote: { git } });
  await small.must('fetch');
  await large.must('lock');
  rmSync(small.path('.mochi'), { recursive: true });
  rmSync(sandbox.folder('home').path('git'), { recursive: true });
  server.requests.length = 0;

  await small.must('fetch', '--frozen');
  expect(small.exists('.mochi/deps/cached/mochi.toml')).toBe(true);
  const missed = await large.run('fetch', '--offline');
  expect(missed).toMatchInlineSnapshot(`
    "exit 2
    error[M057_OFFLINE_E001]: 3 packages are neither vendored nor in the cache, and this command is offline
      left@1.0.0
      remote@0.1.0
      right@1.0.0
    hint: run \`mochi pkg fetch\` or \`mochi pkg vendor\` once without \`--offline\`, \`--frozen\` and \`MOCHI_OFFLINE\`"
  `);
  for (const MOCHI_OFFLINE of ['soft', 'hard'])
    expect(await large.withEnv({ MOCHI_OFFLINE }).run('fetch')).toBe(missed);
  expect(large.exists('.mochi/deps')).toBe(false);

  rmSync(small.path('.mochi'), { recursive: true });
  await small.must('fetch');
  expect(server.requests).toEqual([]);

  const lock = small.read('mochi.lock');
  small.declare({ name: 'small' });
  expect(await small.run('fetch', '--frozen')).toMatch(/^exit 1\n.*M057_(LOCK_E001|OFFLINE_E002)/);
  expect(small.read('mochi.lock')).toBe(lock);
  expect(await small.withEnv({ MOCHI_OFFLINE: 'hard' }).run('vendor')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_OFFLINE_E003]: \`vendor\` is refused while \`MOCHI_OFFLINE\` is \`hard\`
    hint: unset \`MOCHI_OFFLINE\`, or set it to \`soft\`, which only keeps commands off the network"
  `);
});

test('with no index file, vendored tarballs let a lock keep its pins, and never choose a version', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  await sandbox.registry.addAll({ 'left 1.0.0': { below: '1' }, 'below 1.0.0': {}, 'right 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir);
  const online = sandbox.project({ dependencies: { left: '1', right: '1' } }).withEnv({ MOCHI_REGISTRY: server.url });
  await online.must('vendor');
  const sealed = online.withEnv({ MOCHI_HOME: sandbox.folder('empty').dir, MOCHI_OFFLINE: 'soft' });

  await sealed.declare({ version: '0.2.0', dependencies: { left: '1' } }).must('fetch');
  expect(sealed.locked()).toEqual(['below@1.0.0', 'left@1.0.0']);
  await online.must('lock', '--check');
  expect((await sealed.json('update', 'left')).error.code).toBe('M057_OFFLINE_E001');
  expect((await sealed.declare({ dependencies: { left: '2' } }).json('lock')).error.code).toBe('M057_OFFLINE_E001');
});
