import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { serveFolder } from '../registries/scripted-server';
import { manifest, watched } from '../relock/watched';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';
import { alternate, askedOf, lockedKey, saveAndRelock, userOf } from './scene';

const startSandbox = sharingOneDaemon();
const refused = { error: { code: 'M057_LOCK_E012' } };

/** A private registry, and a public one that has a namesake of each of its packages. */
async function withNamesakes(sandbox: Sandbox) {
  const corp = sandbox.newRegistry('corp');
  await corp.addAll({
    '@corp/billing 1.0.0': {},
    'billing 1.0.0': { ledger: '1' },
    'billing 1.1.0': { ledger: '1' },
    'ledger 1.0.0': {},
  });
  await sandbox.registry.addAll({
    '@corp/billing 1.9.0': {},
    '@corp/new 1.9.0': {},
    'billing 1.9.0': { ledger: '1' },
    'ledger 1.9.0': {},
    'other 1.0.0': {},
  });
  const server = await serveFolder(sandbox.registry.dir);
  const [insider, outsider] = [
    await userOf(sandbox, 'insider', { MOCHI_REGISTRY: server.url }),
    await userOf(sandbox, 'outsider', { MOCHI_REGISTRY: server.url }),
  ];
  insider.configure(alternate('corp', corp.url, ['@corp']));
  return { corp, server, insider, outsider };
}

test('no verb swaps a private package where its scope is not configured, until the flag says so', async () => {
  await using sandbox = await startSandbox();
  const { corp, server, insider, outsider } = await withNamesakes(sandbox);
  const app = sandbox.project({ dependencies: { '@corp/billing': '1' } });
  await insider.must(app, 'resolve');
  const before = app.read('mochi.lock');

  for (const config of ['', alternate('corp', corp.url), alternate('company', corp.url, ['@corp'])]) {
    outsider.configure(config);
    for (const method of ['resolve', 'update', 'upgrade', 'outdated'])
      expect(await outsider.call(app, method)).toMatchObject(refused);
    for (const name of ['other', '@corp/new'])
      expect(await outsider.call(app, 'add', { packages: [name] })).toMatchObject(refused);
  }
  outsider.configure('');
  expect(JSON.stringify(await outsider.must(app, 'why', { package: '@corp/billing' }))).toContain('1.0.0');
  expect(await app.withEnv(outsider.env).run('lock', '--no-daemon')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E012]: \`@corp/billing\` would be replaced by a namesake from another source
      \`@corp/billing\` is locked from \`registry:corp\`, and would come from \`registry\`
     --> mochi.toml:6:19
    6 | "@corp/billing" = "1"
      |                   ^^^
    hint: to keep it, run \`mochi pkg config registry alternate add corp <URL> --scope @corp\`
          if you want the change, run the command again with \`--accept-sources=@corp/billing\`"
  `);
  expect([app.read('mochi.lock'), askedOf(server)]).toEqual([before, expect.not.stringContaining('corp')]);

  await outsider.must(app, 'resolve', { acceptSources: ['@corp/billing'] });
  expect(app.locked()).toEqual(['@corp/billing@1.9.0']);
  // The way back is a change of source as well.
  expect(await insider.call(app, 'resolve')).toMatchObject(refused);
});

test('auto-relock does not swap one either, nor an indirect one', async () => {
  await using sandbox = await startSandbox();
  const { server, insider } = await withNamesakes(sandbox);
  await sandbox.registry.addAll({ 'shop 1.0.0': { '@corp/billing': '1' } });
  const app = sandbox.project({ dependencies: { shop: '1' } });
  const watcher = await watched(sandbox, app, { ...insider.env, MOCHI_AUTO_RELOCK: '1' });
  insider.configure('');
  expect(await saveAndRelock(watcher, app, { other: '1', shop: '1' })).toMatchObject({
    kind: 'failed',
    problem: refused.error,
  });
  expect(askedOf(server)).not.toContain('corp');
});

test('a private package that is cut and pasted does not come back as its namesake', async () => {
  await using sandbox = await startSandbox();
  const { insider } = await withNamesakes(sandbox);
  const dependencies = { '@corp/billing': '1' };
  const app = sandbox.project({ dependencies });
  const watcher = await watched(sandbox, app, { ...insider.env, MOCHI_AUTO_RELOCK: '1' });
  insider.configure('');
  expect(await saveAndRelock(watcher, app, {})).toMatchObject({ written: true });
  expect(await saveAndRelock(watcher, app, dependencies)).toMatchObject({ problem: refused.error });
});

test('an edit of its source moves a package, together with what it brings', async () => {
  await using sandbox = await startSandbox();
  const { insider } = await withNamesakes(sandbox);
  const app = sandbox.project({ files: { 'copy/mochi.toml': manifest('billing') } });
  const lockWith = async (billing: unknown) => {
    await insider.must(app.declare({ dependencies: { billing } }), 'resolve');
    return ['billing', 'ledger'].map((name) => lockedKey(app, name, 'source'));
  };
  const inCorp = { version: '1', registry: 'corp' };
  expect(await lockWith('1')).toEqual(['registry', 'registry']);
  expect(await lockWith(inCorp)).toEqual(['registry:corp', 'registry:corp']);
  expect(await lockWith('1')).toEqual(['registry', 'registry']);
  expect(await lockWith({ path: 'copy' })).toEqual(['path', undefined]);
  expect(await lockWith(inCorp)).toEqual(['registry:corp', 'registry:corp']);
});

test("a dependent's new release, or a missing member, does not change a source", async () => {
  await using sandbox = await startSandbox();
  const { corp, insider } = await withNamesakes(sandbox);
  const app = sandbox.project({ dependencies: { billing: { version: '1', registry: 'corp' } } });
  await insider.must(app, 'resolve');
  await corp.addAll({ 'billing 1.2.0': { ledger: { version: '1', registry: 'default' } } });
  expect((await insider.call(app, 'update')).error.message).toContain('`ledger` is locked from `registry:corp`');
  await insider.must(app, 'update', { acceptSources: true });

  const root = sandbox.project({
    name: 'root',
    dependencies: { other: '*' },
    more: '[workspace]\nmembers = ["libs/*"]',
  });
  root.write({ 'libs/other/mochi.toml': manifest('other') });
  await insider.must(root, 'resolve');
  root.remove('libs/other');
  expect((await insider.call(root, 'fetch')).error.hint).toContain("restore the member's folder `libs/other`");
});

test('`add` keeps the keys that it is not told about, and takes a known name from where it is', async () => {
  await using sandbox = await startSandbox();
  const { server, insider } = await withNamesakes(sandbox);
  const shared = '[workspace.dependencies]\nbilling = { version = "1", registry = "corp" }';
  const root = sandbox.project({ more: `[workspace]\nmembers = ["shop"]\n${shared}` });
  root.write({
    'shop/mochi.toml': manifest('shop', 'billing = { workspace = true }\nutil = { path = "../util", optional = true }'),
    'util/mochi.toml': manifest('util'),
  });
  const shop = root.at('shop');
  await insider.must(root, 'resolve');
  await insider.must(shop, 'add', { packages: ['billing@1.1', 'util@0.1', 'ledger'] });
  await insider.must(shop, 'add', { packages: ['billing@latest'] });
  await insider.must(root, 'add', { packages: ['billing@1', 'util'], dev: true });
  expect(shop.read('mochi.toml') + root.read('mochi.toml')).toMatchInlineSnapshot(`
    "[package]
    name = "shop"
    version = "0.1.0"

    [dependencies]
    billing = { version = "^1.1.0", registry = "corp" }
    ledger = { version = "^1.0.0", registry = "corp" }
    util = { path = "../util", optional = true, version = "0.1" }
    [package]
    name = "app"
    version = "0.1.0"

    [workspace]
    members = ["shop"]
    [workspace.dependencies]
    billing = { version = "1", registry = "corp" }

    [dev-dependencies]
    billing = { version = "1", registry = "corp" }
    util = { path = "util" }

    "
  `);
  await insider.must(root, 'resolve', { check: true });
  expect(askedOf(server)).toBe('');
});

test('a first lock takes no namesake of what a git or path dependency has from a private registry', async () => {
  await using sandbox = await startSandbox();
  const { corp, server, insider, outsider } = await withNamesakes(sandbox);
  const registry = alternate('corp', corp.url, ['@corp'], 'registry.alternate');
  const repository = new GitRepository(sandbox);
  repository.commit({
    'mochi.workspace.toml': `[workspace]\nmembers = ["charts"]\n${registry}`,
    'charts/mochi.toml': manifest('charts', '"@corp/billing" = "1"'),
  });
  const app = sandbox.project();
  for (const charts of [{ git: repository.url }, { path: '../repo/charts' }]) {
    app.declare({ dependencies: { charts } }).remove('mochi.lock');
    expect((await outsider.call(app, 'resolve')).error.hint).toContain('alternate add corp <URL> --scope @corp');
    await insider.must(app, 'resolve');
    expect(app.locked()).toContain('@corp/billing@1.0.0');
  }

  sandbox.project({ name: 'tools', dependencies: { ledger: '1' }, more: `[registry]\ndefault = "${corp.url}"` });
  app.declare({ dependencies: { tools: { path: '../tools' } } });
  expect((await insider.call(app, 'resolve')).error.message).toContain('`tools` has another default registry');
  expect(askedOf(server)).toBe('');
});

test.each([
  ['a key in user config', 'user', '[[alternate]]\nname = "corp"\nurl = "URL"\nscope = ["@corp"]'],
  ['a table in user config', 'user', '[[alternates]]\nname = "corp"\nurl = "URL"\nscopes = ["@corp"]'],
  ['a key in the manifest', 'manifest', '[[registry.alternate]]\nname = "corp"\nurl = "URL"\nscope = "corp"'],
])('misspelling %s lets no namesake in', async (_, file, text) => {
  await using sandbox = await startSandbox();
  const { corp, server, outsider } = await withNamesakes(sandbox);
  const settings = text.replace('URL', corp.url);
  outsider.configure(file === 'user' ? settings : '');
  const app = sandbox.project({ dependencies: { '@corp/billing': '1' }, more: file === 'manifest' ? settings : '' });
  for (const [method, params] of [['resolve'], ['info', { package: '@corp/new' }], ['search', { query: '@corp/new' }]])
    expect((await outsider.call(app, method, params)).error.code).toMatch(/LOCK_E012|CONFIG_E001/);
  expect(askedOf(server)).toBe('');
});

test('nor does misspelling the key that says where a package is', async () => {
  await using sandbox = await startSandbox();
  const { corp, server, insider } = await withNamesakes(sandbox);
  const app = sandbox.project({ dependencies: { billing: { version: '1', registry: 'corp' } } });
  await insider.must(app, 'resolve');
  for (const keys of [{ registy: 'corp' }, { index: 'corp' }, { paht: '../billing' }]) {
    app.declare({ dependencies: { billing: { version: '1', ...keys } } });
    expect(await insider.call(app, 'resolve')).toMatchObject(refused);
  }

  const atHome = await userOf(sandbox, 'at-home', { MOCHI_REGISTRY: undefined });
  atHome.configure(`[default]\nurl = "${server.url}"`);
  const more = `[registry]\ndefualt = "${corp.url}"`;
  const other = sandbox.project({ name: 'shop', dependencies: { billing: '1' }, more });
  expect((await atHome.call(other, 'resolve')).error.hint).toBe('did you mean `default`?');
  expect(askedOf(server)).toBe('');
});
