import { expect, test } from 'vitest';
import { tokenOriginOf } from '../../daemon/io/registry/token-origin';
import { feedFiles } from '../audit/scene';
import { startEditor } from '../editor/fake-editor';
import { publishable } from '../publish/packages';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { alternate, askedOf, userOf } from './scene';

const startSandbox = sharingOneDaemon();

test('the default registry hears no private name from a solve, a question, an audit or the editor', async () => {
  await using sandbox = await startSandbox();
  const corp = sandbox.newRegistry('corp');
  const inDefault = { version: '1', registry: 'default' };
  await corp.addAll({
    '@corp/billing 1.0.0': { json: inDefault, '@corp/skunkworks': inDefault, moonshot: inDefault },
    '@corp/skunkworks 1.0.0': { payroll: '1' },
    'payroll 1.0.0': {},
    'moonshot 1.0.0': {},
  });
  await sandbox.registry.add('json', '1.0.0');
  for (const registry of [corp, sandbox.registry]) registry.write(feedFiles());
  const open = await serveFolder(sandbox.registry.dir);
  const settings = alternate('corp', (await serveFolder(corp.dir)).url, ['@corp'], 'registry.alternate');
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: open.url });
  const app = sandbox.project({
    dependencies: { '@corp/billing': '1' },
    more: `[workspace.overrides]\nmoonshot = { version = "1", registry = "corp" }\n${settings}`,
  });

  for (const method of ['resolve', 'outdated', 'audit']) await me.must(app, method);
  expect((await me.must(app, 'info', { package: 'payroll' })).registry).toBe('corp');
  for (const query of ['@corp', '@corp/skunk', 'payroll']) await me.call(app, 'search', { query });
  expect((await me.call(app, 'add', { packages: ['@corp/skunkwork'] })).error.code).toBe('M057_INDEX_E008');

  const editor = await startEditor(app.withEnv({ MOCHI_REGISTRY: open.url }));
  for (const typed of ['payro', 'moonshot', '"@corp', 'jso']) {
    await editor.open('mochi.toml', app.read('mochi.toml').replace('[dependencies]\n', `[dependencies]\n${typed}\n`));
    await editor.at('completion', 'mochi.toml', `[dependencies]\n${typed}|`);
    await editor.close('mochi.toml');
  }
  expect(askedOf(open)).toContain('q=jso');
  expect(askedOf(open)).not.toMatch(/corp|skunk|payro|moon/);
});

test('`MOCHI_TOKEN` goes to one registry, whatever scope a manifest gives its package', async () => {
  await using sandbox = await startSandbox();
  const [own, partner] = [await serveFolder(sandbox.registry.dir), await serveFolder(sandbox.registry.dir)];
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: own.url, MOCHI_TOKEN: 'meant-for-one' });
  me.configure(alternate('partner', partner.url, ['@partner']));
  const publish = (name: string) => sandbox.project(publishable(name)).withEnv(me.env).run('publish', '--unsigned');
  const hasToken = ({ requests }) => requests.some(({ headers }) => headers.authorization?.includes('meant-for-one'));
  await publish('tools');
  expect(await publish('@partner/tools')).toContain('`MOCHI_TOKEN` is not sent to');
  expect([hasToken(own), hasToken(partner)]).toEqual([true, false]);
});

test('a package in a scope that is misspelt in its manifest is not published to the default registry', async () => {
  await using sandbox = await startSandbox();
  const more = `[[registry.alternate]]\nname = "corp"\nurl = "${sandbox.newRegistry('corp').url}"\nscope = ["@corp"]`;
  expect(await sandbox.project(publishable('@corp/tools', '1.0.0', { more })).run('publish')).toContain('LOCK_E012');
  expect(sandbox.registry.list()).toEqual([]);
});

test.each([
  [
    'the flag',
    { registryFlag: 'https://flag.example/a', MOCHI_REGISTRY: 'https://env.example' },
    [],
    'https://flag.example',
  ],
  ['the variable', { MOCHI_REGISTRY: 'https://env.example' }, ['default'], 'https://env.example'],
  ['nobody, with a folder in the variable', { MOCHI_REGISTRY: './registry' }, ['default'], undefined],
  ['the default registry in user config', {}, ['default', 'corp'], 'https://default.example'],
  ['its only alternate that is no mirror', {}, ['corp', 'mirror'], 'https://corp.example'],
  ['nobody, with two of those', {}, ['corp', 'partner'], undefined],
])('the token belongs to %s', async (_, { registryFlag, ...env }, names, origin) => {
  await using sandbox = await startSandbox();
  const tableOf = (name: string) =>
    name === 'default'
      ? '[default]\nurl = "https://default.example"'
      : alternate(name, `https://${name}.example`, name === 'mirror' ? [] : [`@${name}`]);
  const home = sandbox.folder();
  home.write({ 'config/registries.toml': names.map(tableOf).join('\n') });
  expect(tokenOriginOf({ cwd: home.dir, env: { ...env, MOCHI_HOME: home.dir }, registryFlag })).toBe(origin);
});
