import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { quickRetries } from '../registries/client-rig';
import { deadAddress, serveFolder, status } from '../registries/scripted-server';
import type { Folder } from '../support/folder';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';
import { serve } from './serving';

const startSandbox = sharingOneDaemon();

/** An upstream on a static server with three releases and an advisory, and a way to call the daemon about it. */
async function scene(sandbox: Sandbox) {
  const { registry } = sandbox;
  const releases = [
    ['strings', '0.4.0', '2025-01-01T00:00:00Z'],
    ['yaml', '1.0.0', '2025-02-01T00:00:00Z'],
    ['strings', '0.4.7', '2026-03-01T00:00:00Z'],
  ];
  const added = [];
  for (const [name, version, releasedAt] of releases) added.push(await registry.add(name, version, { releasedAt }));
  writeFileSync(`${added[2].blobPath}.sigstore`, '{}');
  registry.write({
    'feed.jsonl': releases.map(([name, v, r]) => `${JSON.stringify({ name, v, r, event: 'publish' })}\n`).join(''),
    'advisories/index.jsonl': '{"id":"A-1"}\n{"id":"../../escape"}\n',
    'advisories/by-id/A-1.yaml': 'id: A-1\n',
  });
  const upstream = await serveFolder(registry.dir);
  const config = sandbox.folder('settings/config');
  config.write({ 'config.toml': quickRetries });
  const daemon = await sandbox.connect();
  const env = { ...sandbox.env, MOCHI_HOME: sandbox.folder('settings').dir, MOCHI_REGISTRY: upstream.url };
  const call = (method, params = {}) => daemon.sendRequest(method, { cwd: sandbox.root, env, ...params });
  const sync = (params = {}) => call('mirror/sync', { dest: 'mirror', ...params });
  return { upstream, config, call, sync, mirror: sandbox.newRegistry('mirror'), old: added[0], newest: added[2] };
}

const isCopied = (path: string) => !path.startsWith('.') && path !== '404.html';
const served = (folder: Folder) =>
  Object.fromEntries(
    folder
      .list()
      .filter(isCopied)
      .map((path) => [path, folder.read(path)]),
  );
const blobPathOf = ({ blake3 }) => `blobs/${blake3.slice(0, 2)}/${blake3.slice(2, 4)}/${blake3}`;

test('a sync copies the registry byte for byte, and the next one only what has changed', async () => {
  await using sandbox = await startSandbox();
  const { upstream, sync, mirror } = await scene(sandbox);
  expect(await sync({ dryRun: true })).toMatchObject({ packagesUpdated: ['strings', 'yaml'], blobsCopied: 3 });
  expect(mirror.list()).toEqual([]);
  const output = await sandbox.folder().run('mirror', 'sync', '--upstream', upstream.url, '--dest', 'mirror');
  expect(output.replace(/\d+ B/, 'SIZE')).toMatchInlineSnapshot(`
    "exit 0
    Updated 2 of 2 packages and copied 3 tarballs (SIZE) from http://127.0.0.1:[PORT] to mirror"
  `);
  expect(served(mirror)).toEqual(served(sandbox.registry));
  expect(JSON.parse(mirror.read('.last-sync.json'))).toMatchObject({ upstream: upstream.url, blobs_copied: 3 });

  const added = await sandbox.registry.add('yaml', '1.1.0');
  upstream.requests.length = 0;
  expect(await sync()).toMatchObject({ packagesChecked: 2, packagesUpdated: ['yaml'], blobsCopied: 1 });
  const sent = upstream.requests.filter(({ response }) => response.statusCode === 200).map(({ path }) => path);
  expect(sent).toEqual(['/feed.jsonl', '/ya/ml/-/yaml', `/${blobPathOf(added)}`]);
  expect(served(mirror)).toEqual(served(sandbox.registry));
});

test('a sync refuses wrong bytes, offers no release without its tarball, and goes on where it stopped', async () => {
  await using sandbox = await startSandbox();
  const { upstream, sync, mirror, old, newest } = await scene(sandbox);
  upstream.script(
    `/${blobPathOf(newest)}`,
    (_request, response) => response.end('tampered'),
    ...Array(6).fill(status(503)),
  );
  await expect(sync()).rejects.toMatchObject({ data: { code: 'M057_BLOB_E001' } });
  await expect(sync()).rejects.toMatchObject({ data: { code: 'M057_BLOB_E002' } });
  const paths = ['ya/ml/-/yaml', 'st/ri/-/strings', blobPathOf(newest), '.last-sync.json'];
  expect(paths.map((path) => mirror.exists(path))).toEqual([true, false, false, false]);

  mirror.write({ 'ya/ml/-/yaml': 'damaged on disk' });
  expect(await sync()).toMatchObject({ packagesUpdated: ['strings', 'yaml'], blobsCopied: 1 });
  expect(upstream.asked(`/${blobPathOf(old)}`)).toHaveLength(1);
  expect(mirror.list().filter(isCopied)).toEqual(sandbox.registry.list());
});

test('a sync can be limited by date or by bucket', async () => {
  await using sandbox = await startSandbox();
  const { sync, mirror, old } = await scene(sandbox);
  expect(await sync({ since: '2026-01-01' })).toMatchObject({ packagesUpdated: ['strings'], blobsCopied: 1 });
  expect([mirror.read('st/ri/-/strings'), mirror.exists(blobPathOf(old))]).toEqual([
    sandbox.registry.read('st/ri/-/strings'),
    false,
  ]);
  expect(await sync({ bucket: 'ya/ml', upstream: 'registry' })).toMatchObject({ packagesChecked: 1, blobsCopied: 1 });
  await expect(sync({ since: 'yesterday' })).rejects.toMatchObject({ data: { code: 'M057_USAGE_E001' } });
});

test('a served mirror is read-only, wants its token, fills checked tarballs on demand and tells its age', async () => {
  await using sandbox = await startSandbox();
  const { upstream, sync, mirror, old } = await scene(sandbox);
  await sync({ since: '2026-01-01' });
  sandbox.folder().write({ token: 'hunter2\n' });
  const { url, command } = await serve(
    sandbox.folder(),
    'mirror',
    'serve',
    '--root=mirror',
    '--auth=bearer-file:token',
  );
  const ask = (path, token = 'hunter2', method = 'GET') =>
    fetch(`${url}/${path}`, { method, headers: { authorization: `Bearer ${token}` } });

  const index = 'st/ri/-/strings';
  const replies = [
    await ask(index),
    await ask(index, 'guess'),
    await ask(index, 'hunter2', 'PUT'),
    await ask('.last-sync.json'),
  ];
  expect(replies.map((reply) => reply.status)).toEqual([200, 401, 405, 404]);
  expect(replies[0].headers.get('cache-control')).toContain('private');

  upstream.script(`/${blobPathOf(old)}`, (_request, response) => response.end('tampered'));
  expect([(await ask(blobPathOf(old))).status, mirror.exists(blobPathOf(old))]).toEqual([502, false]);
  for (const reply of await Promise.all([ask(blobPathOf(old)), ask(blobPathOf(old))])) {
    expect(Buffer.from(await reply.arrayBuffer())).toEqual(readFileSync(old.blobPath));
  }
  expect(upstream.asked(`/${blobPathOf(old)}`)).toHaveLength(2);

  const [open, full] = [await (await ask('metrics', 'none')).text(), await (await ask('metrics')).text()];
  expect(open).toContain('mochi_mirror_fills_total{outcome="filled"} 1');
  expect([open, full].map((text) => text.includes('{quantile="0.95",package="strings"}'))).toEqual([false, true]);

  expect((await ask('healthz', 'none')).status).toBe(200);
  mirror.write({
    '.last-sync.json': JSON.stringify({ upstream: upstream.url, finished_at: new Date(Date.now() - 25 * 3600e3) }),
  });
  const stale = await ask('healthz');
  expect([stale.status, await stale.json()]).toMatchObject([503, { status: 'stale' }]);
  const { status: exit } = await command.stop();
  if (process.platform !== 'win32') expect(exit).toBe(0);
});

test('the lock is the same bytes from the registry, from its mirror, and from a mirror that stands in', async () => {
  await using sandbox = await startSandbox();
  const { call, sync, config, mirror } = await scene(sandbox);
  await sync();
  const app = sandbox.project({ dependencies: { strings: '^0.4', yaml: '*' } });
  const lockFrom = async (registry?) => {
    rmSync(app.path('mochi.lock'), { force: true });
    await call('resolve', { cwd: app.dir, registry });
    return app.read('mochi.lock');
  };
  const direct = await lockFrom();
  expect(await lockFrom(mirror.dir)).toBe(direct);
  config.write({ 'registries.toml': `[[alternate]]\nname = "mine"\nurl = "${(await serveFolder(mirror.dir)).url}"\n` });
  expect(await lockFrom(await deadAddress())).toBe(direct);
});

test('an audit names each way in which a mirror differs', async () => {
  await using sandbox = await startSandbox();
  const { call, sync, mirror } = await scene(sandbox);
  await sync();
  expect(await call('audit/mirror', { mirror: './mirror' })).toMatchObject({ packagesChecked: 2, divergences: [] });
  expect(await call('audit/mirror', { mirror: './mirror', samples: 1 })).toMatchObject({ packagesChecked: 1 });

  await sandbox.registry.add('strings', '0.4.0', { releasedAt: '2025-01-01T00:00:00Z', yanked: true });
  await sandbox.registry.addAll({ 'strings 0.5.0': {}, 'toml 1.0.0': {} });
  await mirror.add('strings', '0.4.7', { files: { 'src/main.mochi': 'something else' } });
  await mirror.add('yaml', '1.0.0', { releasedAt: '2025-02-01T00:00:00Z', line: { d: { miner: '*' } } });
  await mirror.add('yaml', '9.0.0');
  const app = sandbox.project({ more: '[[registry.alternate]]\nname = "near"\nurl = "../mirror"' });
  expect(await app.run('audit', 'mirror', 'near')).toMatchInlineSnapshot(`
    "exit 1
    strings@0.5.0  missing   the mirror lacks it
    strings@0.4.7  hash      upstream has b3 [HASH], the mirror [HASH]
    strings@0.4.0  yank      it is yanked only upstream
    toml           missing   the mirror lacks the package
    yaml@9.0.0     extra     only the mirror has it
    yaml@1.0.0     metadata  the index lines differ in \`d\`
    error[M057_INDEX_E006]: the mirror at \`[ROOT]/mirror\` differs from its registry
    hint: being behind does not explain this: stop using the mirror, and tell whoever runs it"
  `);
});
