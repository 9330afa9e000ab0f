import { expect, test } from 'vitest';
import { parseAddArgument } from '../../daemon/services/dependencies/add-argument';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const rev = (name: string) => ({ kind: 'rev', name });

test.each([
  ['@acme/json@^1', { specifier: '@acme/json@^1' }],
  ['json>=1.2,<2', { specifier: 'json@>=1.2,<2' }],
  ['json[tls, zip]==1.2.3', { specifier: 'json@=1.2.3', features: ['tls', 'zip'] }],
  ['json[tls]@1.2', { specifier: 'json@1.2', features: ['tls'] }],
  ['json~=1.2', { specifier: 'json@>=1.2, <2' }],
  ['json==1.*', { specifier: 'json@1.*' }],
  ['json@npm:@acme/json@1', { specifier: '@acme/json@1', alias: 'json' }],
  ['util@workspace:*', { specifier: 'util' }],
  ['libs/util', { path: 'libs/util' }],
  ['..\\util', { path: '..\\util' }],
  ['util@file:../util', { specifier: 'util', path: '../util' }],
  ['git@git.example:acme/util.git', { git: 'git@git.example:acme/util.git' }],
  ['github:acme/util#feature/x', { git: 'https://github.com/acme/util', ref: rev('feature/x') }],
  ['https://git.example/util#tag=v1', { git: 'https://git.example/util', ref: { kind: 'tag', name: 'v1' } }],
  [
    'util @ git+ssh://git@git.example/util@v1#subdirectory=a/b',
    { specifier: 'util', git: 'ssh://git@git.example/util', ref: rev('v1') },
  ],
])('add reads `%s`', (word, expected) => {
  expect(parseAddArgument(word)).toEqual(expected);
});

test('a workspace is made, and its members are chosen from anywhere', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.2.0': {}, 'json 1.9.0': {}, 'http 1.0.0': {} });
  const root = sandbox.folder('root');
  const server = root.at('packages/server').declare({ name: '@acme/server', dependencies: { http: '1' } });
  const report = root.at('packages/report').declare({ name: 'report' });
  sandbox.project({ name: 'layout' });
  expect(await root.must('workspace', 'init')).toContain('for packages/* (2 members)');

  expect(await root.run('add', '-r', 'json@1.2')).toMatchInlineSnapshot(`
    "exit 0
    Added json 1.2 to [dependencies] in packages/server/mochi.toml
    Added json 1.2 to [dependencies] in packages/report/mochi.toml
    Locked 2 packages
    + http 1.0.0
    + json 1.9.0
    \`json@1.2\` is taken as \`^1.2\` (>=1.2.0, <2.0.0)"
  `);
  await sandbox
    .folder()
    .must('add', '--manifest-path', 'root/packages/report/mochi.toml', './layout', '--rename', 'ui');
  expect(report.read('mochi.toml')).toContain('ui = { package = "layout", path = "../../../layout" }');

  await root.must('update', '-p', 'json', '--precise', '1.2.0');
  expect(await report.must('ls', '--filter', 'server')).toMatchInlineSnapshot(`
    "@acme/server 0.1.0
    ├── http 1.0.0
    └── json 1.2.0
    "
  `);
  expect((await server.json('why', 'http', '--exclude', '@acme/*')).error.message).toContain('does not depend on');
  const behind = async (...words: string[]) => (await root.json('outdated', ...words)).packages.map(({ name }) => name);
  expect([await behind('json', '--prod'), await behind('http')]).toEqual([['json'], []]);
  expect(await root.run('check')).toContain('`mochi pkg remove http -p @acme/server`');
  expect((await report.json('add', 'http', '--registry', 'corp')).error.message).toMatch(/registry.*`corp`/);
  const { packages } = await report.json('pack', '--workspace', '--exclude', 'report', '--out', 'out');
  expect(packages.map(({ path }) => path)).toEqual([report.path('out/acme-server-0.1.0.mochi.tar.zst')]);
});
