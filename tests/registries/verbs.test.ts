import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sharingOneDaemon, startSandbox as startOwnSandbox } from '../support/sandbox';
import { quickRetries } from './client-rig';
import { deadAddress, partly, reset, serveFolder, status } from './scripted-server';

const startSandbox = sharingOneDaemon();

test('info shows the newest usable release, or the one that is asked for', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('@mochi/json', '1.2.4', { yanked: 'it loses digits' });
  await sandbox.registry.add('@mochi/json', '2.0.0-rc.1');
  await sandbox.registry.add('@mochi/json', '1.2.5', {
    description: 'Reads \x1b[31mJSON',
    license: 'MIT',
    capabilities: ['fs.read'],
    dependencies: { strings: '^0.4', big: { version: '^1', optional: true } },
    targetDependencies: { python: { shim: '*' } },
    features: { exact: ['big'] },
  });
  const here = sandbox.folder();
  expect(await here.run('info', '@mochi/json')).toMatchInlineSnapshot(`
    "exit 0
    @mochi/json 1.2.5
      Reads �[31mJSON

    license       MIT
    released      2026-01-01
    targets       all
    capabilities  fs.read
    versions      2.0.0-rc.1, 1.2.5, 1.2.4 (yanked)

    Dependencies
      big      ^1    optional
      shim     *     for python
      strings  ^0.4

    Features
      exact  big"
  `);
  expect(await here.json('info', '@mochi/json@1.2.4')).toMatchObject({
    version: '1.2.4',
    latest: '1.2.5',
    yankReason: 'it loses digits',
  });
  expect(await here.must('info', '@mochi/json@1.2.4', 'version')).toBe('1.2.4\n');
  expect(await here.run('info', '@mochi/json@^3')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_INDEX_E008]: the registry has no \`@mochi/json@^3\`
    hint: its newest versions are 2.0.0-rc.1, 1.2.5, 1.2.4"
  `);
  expect(await here.run('info', 'jsno')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_INDEX_E008]: the registry has no package \`jsno\`
    hint: did you mean \`@mochi/json\`?"
  `);
});

test('search ranks names above descriptions, and falls back on the feed of a static server', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('yaml', '2.0.0', { description: 'A superset of JSON' });
  await sandbox.registry.addAll({ 'json-schema 0.3.0': {}, '@mochi/json 1.2.5': {}, 'strings 1.0.0': {} });
  sandbox.registry.write({ 'js/on/-/jsonl': 'broken', 'feed.jsonl': '{"name":"json-schema","v":"0.3.0"}\n' });
  expect(await sandbox.folder().run('search', 'JSON')).toMatchInlineSnapshot(`
    "exit 0
    @mochi/json  1.2.5
    json-schema  0.3.0
    yaml         2.0.0  A superset of JSON"
  `);
  const { url } = await serveFolder(sandbox.registry.dir);
  expect((await sandbox.folder().json('search', 'json', '--registry', url)).packages).toEqual([
    { name: 'json-schema', version: '0.3.0', score: 0.8 },
  ]);
});

test('a mirror answers a search for a registry that is down', async () => {
  await using sandbox = await startOwnSandbox();
  sandbox.folder('home/config').write({ 'config.toml': quickRetries });
  await sandbox.registry.add('json', '1.0.0');
  const app = sandbox.project({ more: `[registry]\nfallback = "${sandbox.registry.url}"` });
  const { stdout, stderr } = await app.exec('search', 'json', '--registry', await deadAddress(), '--no-daemon');
  expect(stdout).toMatch(/^json +1.0.0/);
  expect(stderr).toContain('the mirror `fallback`');
});

test('a release that the cache hides is found before anything is called missing', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('a', '1.3.0');
  const { url } = await serveFolder(sandbox.registry.dir);
  const app = sandbox.project({ dependencies: { a: '^1' } }).withEnv({ MOCHI_REGISTRY: url });
  expect((await app.json('add', 'b')).error).toBeDefined();
  await app.must('lock');
  await sandbox.registry.addAll({ 'a 1.3.1': {}, 'b 1.0.0': {} });
  await app.must('add', 'a@1.3.1', 'b');
  expect(app.locked()).toEqual(['a@1.3.1', 'b@1.0.0']);
});

test('config registry edits user config in place, and keeps tokens in a private file', async () => {
  await using sandbox = await startOwnSandbox({ MOCHI_REGISTRY: undefined });
  const config = sandbox.folder('home/config');
  config.write({ 'registries.toml': '# Mine.\n' });
  const daemon = await sandbox.connect();
  const call = (verb, params) =>
    daemon.sendRequest(`config/registry/${verb}`, { cwd: sandbox.root, env: sandbox.env, ...params });
  const here = sandbox.folder();

  await here.must('config', 'registry', 'default', 'registry');
  const adding = here.start(
    ...'config registry alternate add corp https://corp.test/x/ --scope corp --token -'.split(' '),
  );
  adding.child.stdin.end('hunter2\n');
  expect((await adding.ended).status).toBe(0);
  await call('alternate/add', { name: 'old', url: 'https://old.test' });
  await call('alternate/add', { name: 'near', url: 'https://far.test', priority: 5 });
  await call('alternate/add', { name: 'near', url: 'https://near.test', priority: 10 });
  await call('alternate/remove', { name: 'old' });
  await call('default', { url: 'https://never.test', dryRun: true });
  expect(sandbox.mask(config.read('registries.toml'))).toMatchInlineSnapshot(`
    "# Mine.

    [default]
    url = "[ROOT]/registry"

    [[alternate]]
    name = "corp"
    url = "https://corp.test/x"
    scopes = ["@corp"]

    [[alternate]]
    name = "near"
    url = "https://near.test"
    priority = 10
    "
  `);
  expect(await here.run('config', 'registry', 'list')).toMatchInlineSnapshot(`
    "exit 0
    default  [ROOT]/registry  from user config
    near     https://near.test                mirror, priority 10; from user config
    corp     https://corp.test/x              registry of @corp; with token; from user config"
  `);

  await call('auth', { url: 'https://corp.test', token: 'second' });
  expect(config.read('auth.toml')).toBe('[origins."https://corp.test"]\ntoken = "second"\n');
  if (process.platform !== 'win32') expect(statSync(config.path('auth.toml')).mode & 0o777).toBe(0o600);
  await call('auth', { url: 'https://corp.test', remove: true });
  expect(config.read('auth.toml')).not.toContain('second');

  const before = config.read('registries.toml');
  for (const [verb, params, code] of [
    ['default', { url: 'http://corp.test' }, 'M057_CONFIG_E002'],
    ['default', { url: 'https://me:pw@corp.test' }, 'M057_USAGE_E001'],
    ['default', { url: 'https://a.test', env: { ...sandbox.env, MOCHI_OFFLINE: 'hard' } }, 'M057_OFFLINE_E003'],
    ['alternate/add', { name: 'default', url: 'https://a.test' }, 'M057_USAGE_E001'],
    ['alternate/add', { name: 'a', url: 'https://a.test', token: 'a\r\nb' }, 'M057_USAGE_E001'],
    ['alternate/remove', { name: 'naer' }, 'M057_CONFIG_E003'],
  ]) {
    await expect(call(verb, params)).rejects.toMatchObject({ data: { code } });
  }
  expect(config.read('registries.toml')).toBe(before);
});

test('the default registry comes from the flag, the environment, the manifest, then user config', async () => {
  await using sandbox = await startSandbox();
  sandbox.folder('mine/config').write({ 'registries.toml': '[default]\nurl = "from-config"\n' });
  const app = sandbox.project({ more: '[registry]\ndefault = "from-manifest"' }).at('src');
  const daemon = await sandbox.connect();
  const chosen = async (cwd, env, registry?) => {
    const { registries } = await daemon.sendRequest('config/registry/list', {
      cwd,
      env: { HOME: sandbox.root, ...env },
      registry,
    });
    return sandbox.mask(registries[0].url).replaceAll('\\', '/');
  };
  const config = { MOCHI_HOME: sandbox.folder('mine').dir };
  const both = { ...config, MOCHI_REGISTRY: 'from-env' };
  expect(await chosen(app.dir, both, 'from-flag')).toBe('[ROOT]/app/src/from-flag');
  expect(await chosen(app.dir, both)).toBe('[ROOT]/app/src/from-env');
  expect(await chosen(app.dir, config)).toBe('[ROOT]/app/from-manifest');
  expect(await chosen(sandbox.root, config)).toBe('[ROOT]/mine/config/from-config');
  expect(await chosen(sandbox.root, {})).toBe('https://index.mochi.dev');
});

test('a failure to read the index never makes the solver settle for an older version', async () => {
  await using sandbox = await startOwnSandbox();
  sandbox.folder('home/config').write({ 'config.toml': quickRetries });
  await sandbox.registry.addAll({ 'a 1.0.0': {}, 'a 2.0.0': { b: '*' }, 'b 1.0.0': {} });
  const server = await serveFolder(sandbox.registry.dir, { maxAge: 0 });
  const app = sandbox.project({ dependencies: { a: '*' } });
  const daemon = await sandbox.connect();
  const lock = (registry) => daemon.sendRequest('resolve', { cwd: app.dir, env: sandbox.env, registry });
  const garbage = (_request, response) => response.end('<html>Sign in to the guest network</html>');
  for (const reply of [status(503), status(429), status(410), status(403), reset, partly('hang up'), garbage]) {
    server.script('b', ...Array(6).fill(reply));
    await expect(lock(server.url)).rejects.toMatchObject({ data: { code: expect.stringMatching(/_(INDEX|NET)_/) } });
  }

  const behind = sandbox.newRegistry('behind');
  await behind.addAll({ 'a 1.0.0': {}, 'a 2.0.0': { b: '*' } });
  app.declare({ dependencies: { a: '*' }, more: `[registry]\nfallback = "${behind.url}"` });
  await expect(lock(await deadAddress())).rejects.toMatchObject({ data: { code: 'M057_INDEX_E007' } });
  expect(app.exists('mochi.lock')).toBe(false);
  server.script('b', status(503));
  await lock(server.url);
  expect(app.locked()).toEqual(['a@2.0.0', 'b@1.0.0']);
});

test('doctor asks each registry and mirror once, and only a registry that is down fails it', async () => {
  await using sandbox = await startSandbox();
  const [server, dead] = [await serveFolder(sandbox.registry.dir), await deadAddress()];
  const examine = async (registry, mirror, ...flags) => {
    const app = sandbox.project({ more: `[registry]\nfallback = "${mirror}"` });
    const { status, stdout } = await app.exec('doctor', '--json', '--registry', registry, ...flags);
    const checks = JSON.parse(stdout).checks.filter(({ name }) => name === 'registry' || name === 'mirror');
    return [status, ...checks.map((check) => `${check.name} ${check.status}${check.hint ? ', with a hint' : ''}`)];
  };
  expect(await examine(server.url, dead)).toEqual([0, 'registry ok', 'mirror warning, with a hint']);
  expect(await examine(dead, server.url)).toEqual([1, 'registry failed, with a hint', 'mirror ok']);
  expect(await examine(server.url, '.', '--offline')).toEqual([0, 'registry warning, with a hint', 'mirror ok']);
  expect(server.requests).toHaveLength(2);
});
