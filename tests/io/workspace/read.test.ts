import { statSync, symlinkSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { portableRelative } from '../../../daemon/core/model/path';
import { inspectWorkspace } from '../../../daemon/io/workspace/read-workspace';
import { startSandbox } from '../../support/sandbox';
import { pkg, umbrella } from './manifests';

async function scratch(files) {
  const sandbox = await startSandbox();
  const folder = sandbox.folder('ws');
  folder.write(files);
  const inspect = (path = '.') => inspectWorkspace(folder.path(path), sandbox.env);
  return {
    folder,
    inspect,
    read(path = '.') {
      const { workspace, problems } = inspect(path);
      expect(problems).toEqual([]);
      return workspace;
    },
    [Symbol.asyncDispose]: () => sandbox[Symbol.asyncDispose](),
  };
}

const names = (packages) => packages.map(({ name }) => name);

test('any subfolder finds the workspace, and a package that is no member stands alone', async () => {
  await using ws = await scratch({
    'mochi.toml': pkg('top', '[workspace]\nmembers = ["libs/*"]\nexclude = ["libs/old"]'),
    'libs/a/mochi.toml': pkg('a'),
    'libs/a/src/main.mochi': '',
    'libs/old/mochi.toml': pkg('old'),
    'libs/leftover/.mochi/cache': '',
  });
  expect(ws.read('libs/a/src')).toMatchObject({ root: ws.folder.dir, current: { name: 'a' } });
  expect(names(ws.read('libs/leftover').members)).toEqual(['a', 'top']);
  expect(names(ws.read('libs/old').members)).toEqual(['old']);
});

test('`**` skips link loops and installed, vendored and hidden folders', async () => {
  const hidden = ['pkgs/a/.mochi/deps/x', 'pkgs/node_modules/x', 'pkgs/.git/x', 'vendor/x'];
  await using ws = await scratch({
    ...umbrella('pkgs/**', '*/x'),
    'pkgs/a/mochi.toml': pkg('a'),
    'pkgs/deep/er/b/mochi.toml': pkg('b'),
    ...Object.fromEntries(hidden.map((folder) => [`${folder}/mochi.toml`, pkg('x')])),
  });
  symlinkSync(ws.folder.path('pkgs'), ws.folder.path('pkgs/deep/loop'), 'junction');
  expect(names(ws.read().members)).toEqual(['a', 'b']);
});

test('a member inherits range and source, and adds its own features', async () => {
  await using ws = await scratch({
    'mochi.workspace.toml': `[workspace]
members = ["a", "b"]
targets.default = ["python"]
[workspace.dependencies]
json = { version = "^1.2", features = ["x"], default-features = false }
near = { path = "near" }`,
    'a/mochi.toml': pkg(
      'a',
      '[dependencies]\njson = { workspace = true, features = ["a"], optional = true }\nnear.workspace = true\nb = "^1"',
    ),
    'b/mochi.toml': pkg(
      'b',
      '[dependencies]\njson = { workspace = true, default-features = true }\n[targets]\nsupports = ["c"]',
    ),
    'near/mochi.toml': pkg('near'),
  });
  const { members, rootManifest } = ws.read();
  const [a, b] = members;
  expect(a.release.dependencies).toMatchObject([
    { name: 'b', origin: { kind: 'workspace' }, range: { text: '^1' } },
    { name: 'json', range: { text: '^1.2' }, features: ['a', 'x'], optional: true, defaultFeatures: false },
    { name: 'near', origin: { kind: 'path', path: '../near' } },
  ]);
  expect(a.declarations.get(a.release.dependencies[1]).manifest).toBe(rootManifest);
  expect(b.release.dependencies[0].defaultFeatures).toBe(true);
  expect([a.askedTargets, b.askedTargets]).toEqual([['python'], ['c']]);
});

test('path dependencies are followed, through the workspace that they belong to', async () => {
  await using ws = await scratch({
    'app/mochi.toml': pkg('app', '[dependencies]\na = { path = "../other/a" }'),
    'other/mochi.workspace.toml': '[workspace]\nmembers = ["*"]\ndependencies.json = "2"',
    'other/a/mochi.toml': pkg('a', '[dependencies]\nb.workspace = true\n[dev-dependencies]\ngone = { path = "gone" }'),
    'other/b/mochi.toml': pkg('b', '[dependencies]\njson.workspace = true'),
  });
  expect(ws.read('app').pathPackages).toMatchObject([
    { name: 'a', release: { dependencies: [{ origin: { kind: 'path', path: '../b' } }] } },
    { name: 'b', release: { dependencies: [{ range: { text: '2' } }] } },
  ]);
});

test('an edit that keeps size and time is seen', async () => {
  await using ws = await scratch({ 'mochi.toml': pkg('aa') });
  const { mtime } = statSync(ws.folder.path('mochi.toml'));
  expect(names(ws.read().members)).toEqual(['aa']);
  ws.folder.write({ 'mochi.toml': pkg('bb') });
  utimesSync(ws.folder.path('mochi.toml'), mtime, mtime);
  expect(names(ws.read().members)).toEqual(['bb']);
});

test('a dev-dependency closes no loop', async () => {
  await using ws = await scratch({
    ...umbrella('*'),
    'a/mochi.toml': pkg('a', '[dependencies]\nb = "1"'),
    'b/mochi.toml': pkg('b', '[dev-dependencies]\na = "1"'),
  });
  expect(names(ws.read().members)).toEqual(['a', 'b']);
});

const needs = (line) => pkg('a', `[dependencies]\n${line}`);

test.each([
  ['WORKSPACE_E001', 'b/mochi.toml:2', 'both named `a`', { 'b/mochi.toml': pkg('a') }],
  [
    'WORKSPACE_E001',
    'a/mochi.toml:5',
    'both in',
    { 'a/mochi.toml': needs('b.path = "b"'), 'a/b/mochi.toml': pkg('b'), 'b/mochi.toml': pkg('b') },
  ],
  [
    'WORKSPACE_E003',
    'a/mochi.toml:5',
    'a -> b -> a',
    { 'a/mochi.toml': needs('b = "1"'), 'b/mochi.toml': pkg('b', '[dependencies]\na.path = "../a"') },
  ],
  ['WORKSPACE_E004', 'mochi.workspace.toml:2', 'leaves', umbrella('a', '../*')],
  ['WORKSPACE_E005', 'b/mochi.toml:4', 'itself a workspace', { 'b/mochi.toml': pkg('b', '[workspace]') }],
  ['WORKSPACE_E006', 'mochi.workspace.toml:2', '`gone` has no', umbrella('a', 'gone')],
  ['WORKSPACE_E006', 'a/mochi.toml:5', '`b` is not in', { 'a/mochi.toml': needs('b.path = "b"') }],
  [
    'WORKSPACE_E007',
    'a/mochi.toml:5',
    'is `c`, not `b`',
    { 'a/mochi.toml': needs('b.path = "b"'), 'a/b/mochi.toml': pkg('c') },
  ],
  ['MANIFEST_E009', 'a/mochi.toml:5', 'neither a member', { 'a/mochi.toml': needs('b.workspace = true') }],
  [
    'MANIFEST_E011',
    'a/mochi.toml:5',
    '`c.mochi`',
    { 'a/mochi.toml': pkg('a', '[targets.c.overrides]\n"./x.mochi" = "c.mochi"') },
  ],
  [
    'MANIFEST_E001',
    'mochi.workspace.toml:2',
    'not closed',
    { 'mochi.workspace.toml': '[workspace]\nmembers = ["a"\n' },
  ],
])('from a member, %s at %s says %s', async (code, place, words, files) => {
  await using ws = await scratch({ ...umbrella('*'), 'a/mochi.toml': pkg('a'), ...files });
  const found = ws
    .inspect('a')
    .problems.map(({ code, message, location: { file, line } }) => [
      code,
      `${portableRelative(ws.folder.dir, file)}:${line}`,
      message,
    ]);
  expect(found).toEqual([[`M057_${code}`, place, expect.stringContaining(words)]]);
});
