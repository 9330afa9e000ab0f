// What a registry would refuse after the upload is settled before it.

import { expect, test } from 'vitest';
import { build, dependency, orRefusal } from './lowered';

const texts = (...names: string[]) => new Map(names.map((name) => [name, `${name} terms\n`]));

test.each([
  ['MIT', [], 'MIT'],
  ['MIT OR Apache-2.0', ['LICENSE.md'], undefined],
  ['LicenseRef-Own', ['LICENSE'], undefined],
  ['MIT OR Apache-2.0', ['LICENSE-MIT'], 'refused: JSR takes the id of one licence, and not `MIT OR Apache-2.0`'],
])('JSR: %s with %j', async (license, files, expected) => {
  const built = () => build('jsr', { license, licenseFiles: texts(...files) });
  expect(await orRefusal(async () => JSON.parse((await built()).contents.get('deno.json')).license)).toBe(expected);
});

test.each([
  ['MIT OR Apache-2.0', [], 'expression MIT OR Apache-2.0'],
  ['GPL-3.0', ['LICENSE'], 'file LICENSE: LICENSE terms\n'],
  ['MIT AND BUSL-1.1', ['LICENSE.rst'], 'file LICENSE.txt: LICENSE.rst terms\n'],
  ['MIT OR BUSL-1.1', ['LICENSE-A', 'LICENSE-B'], 'file LICENSE.txt: LICENSE-A terms\n\nLICENSE-B terms\n'],
  ['BUSL-1.1', [], 'refused: NuGet takes the licence `BUSL-1.1` only as text'],
])('NuGet: %s with %j', async (license, files, expected) => {
  const shown = await orRefusal(async () => {
    const { contents } = await build('nuget', { license, licenseFiles: texts(...files) });
    const [, type, value] = /<license type="(\w+)">(.+)</.exec(contents.get('Acme.Strings.nuspec'));
    return type === 'file' ? `file ${value}: ${contents.get(value)}` : `${type} ${value}`;
  });
  expect(shown).toBe(expected);
});

test.each([
  ['git@example.com:acme/strings.git', 'https://example.com/acme/strings'],
  ['ssh://git@example.com:2222/acme/strings', 'https://example.com/acme/strings'],
  ['http://example.com/strings', 'http://example.com/strings'],
  ['/srv/git/strings', undefined],
])("NuGet: the project's page for %s", async (repository, expected) => {
  const { contents } = await build('nuget', { repository });
  expect(/<projectUrl>(.+)</.exec(contents.get('Acme.Strings.nuspec'))?.[1]).toBe(expected);
});

test.each([
  ['^1.2', '~> 1.2'],
  ['^0.4.7', '~> 0.4.7'],
  ['^0', '~> 0.0'],
  ['~1.2.3', '~> 1.2.3'],
  ['^1.2.3', '>= 1.2.3 and < 2.0.0'],
  ['^0.0.3', '>= 0.0.3 and < 0.0.4'],
])('Hex: %s is %s, with a warning if rebar3 before 3.26 cannot read that', async (range, expected) => {
  const warnings = [];
  const built = await build('hex', {
    dependencies: [dependency('core', range)],
    report: (each) => warnings.push(each),
  });
  const isOneClause = /^([<>]=?|~>|==)? *\d+\.\d+(\.\d+)?$/.test(expected);
  expect([built.requirements[0].range, warnings.length]).toEqual([expected, isOneClause ? 0 : 1]);
});

test('a renamed dependency keeps the name that the code imports, so two majors can stand side by side', async () => {
  const dependencies = [dependency('@acme/core', '^2'), dependency('@acme/core', '^1', { alias: 'old' })];
  const file = async (ecosystem, path) => (await build(ecosystem, { dependencies })).contents.get(path);
  expect(JSON.parse(await file('npm', 'package.json')).dependencies).toEqual({
    '@acme/core': '^2.0.0',
    old: 'npm:@acme/core@^1.0.0',
  });
  expect(JSON.parse(await file('jsr', 'deno.json')).imports.old).toBe('jsr:@acme/core@^1.0.0');
  expect(await file('crates', 'Cargo.toml')).toContain('[dependencies.old]\npackage = "acme-core"');
  expect(await orRefusal(() => build('pypi', { dependencies }))).toMatch(/^refused: .* are both `acme-core` on PyPI/);
});
