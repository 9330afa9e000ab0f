import fc from 'fast-check';
import { satisfies } from 'semver';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { fits, rangeOf } from '../../daemon/core/model/range';
import { parseVersion } from '../../daemon/core/model/version';
import { drivers } from '../../daemon/services/fanout/drivers/drivers';
import { elixirString, erlangTerm, swiftString, xml } from '../../daemon/services/fanout/drivers/escape';
import { npmSyntax } from '../../daemon/services/fanout/drivers/npm/build';
import { build, dependency, identity, orRefusal } from './lowered';
import { awkward } from './strings';

const eight = ['npm', 'jsr', 'pypi', 'maven', 'nuget', 'crates', 'hex', 'swiftpm'];

/** What each of the eight makes of something, with `-` for a refusal. */
async function row(spell: (ecosystem: string) => unknown) {
  const cells = await Promise.all(eight.map((ecosystem) => orRefusal(() => spell(ecosystem))));
  return cells.map((cell) => `${cell}`.replace(/^refused: .*/s, '-')).join(' | ');
}

test.each([
  [
    '@acme/text_utils',
    '@acme/text_utils | @acme/text-utils | acme-text-utils | io.github.example:text_utils | Acme.TextUtils | acme-text_utils | acme_text_utils | acme.text_utils',
  ],
  [
    'json-path',
    'json-path | - | json-path | io.github.example:json-path | JsonPath | json-path | json_path | json-path',
  ],
  ['http', '- | - | http | io.github.example:http | Http | http | http | http'],
  ['@3d/x', '@3d/x | - | 3d-x | io.github.example:x | 3d.X | - | - | 3d.x'],
])('the name %s', async (name, expected) => {
  expect(await row((ecosystem) => drivers[ecosystem].nameOf(identity(name)))).toBe(expected);
});

test('a name that is set is taken as it is, and checked', async () => {
  const named = (name) => row((ecosystem) => drivers[ecosystem].nameOf(identity('x', { [ecosystem]: { name } })));
  expect(await named('other')).toBe('other | - | other | - | other | other | other | other');
  for (const name of ['../up', '--flag', 'a"b', 'a\nb', ''])
    expect(await named(name)).toBe('- | - | - | - | - | - | - | -');
});

test.each([
  ['1.0.0+build.42', '1.0.0 | 1.0.0 | 1.0.0 | 1.0.0 | 1.0.0 | 1.0.0 | 1.0.0 | 1.0.0'],
  [
    '1.0.0-beta.2',
    '1.0.0-beta.2 | 1.0.0-beta.2 | 1.0.0b2 | 1.0.0-beta.2 | 1.0.0-beta.2 | 1.0.0-beta.2 | 1.0.0-beta.2 | 1.0.0-beta.2',
  ],
  ['1.0.0-pre.1', '1.0.0-pre.1 | 1.0.0-pre.1 | - | - | 1.0.0-pre.1 | 1.0.0-pre.1 | 1.0.0-pre.1 | 1.0.0-pre.1'],
  ['1.0.0-1', '1.0.0-1 | 1.0.0-1 | - | - | 1.0.0-1 | 1.0.0-1 | 1.0.0-1 | 1.0.0-1'],
])('the version %s', async (version, expected) => {
  expect(await row((ecosystem) => drivers[ecosystem].versionOf(parseVersion(version)))).toBe(expected);
});

test.each([
  [
    '1.2.3',
    '^1.2.3 | ^1.2.3 | >=1.2.3,<2.0.0 | [1.2.3,2.0.0) | [1.2.3,2.0.0) | ^1.2.3 | >= 1.2.3 and < 2.0.0 | "1.2.3"..<"2.0.0"',
  ],
  ['1.2.*', '~1.2.0 | ~1.2.0 | >=1.2.0,<1.3.0 | [1.2.0,1.3.0) | [1.2.0,1.3.0) | ~1.2.0 | ~> 1.2.0 | "1.2.0"..<"1.3.0"'],
  [
    '=1.0.0-rc.1',
    '1.0.0-rc.1 | 1.0.0-rc.1 | ==1.0.0rc1 | [1.0.0-rc.1] | [1.0.0-rc.1] | =1.0.0-rc.1 | == 1.0.0-rc.1 | exact: "1.0.0-rc.1"',
  ],
  [
    '>1.0.0, <=3.1.4',
    '>1.0.0 <=3.1.4 | - | >1.0.0,<=3.1.4 | (1.0.0,3.1.4] | (1.0.0,3.1.4] | >1.0.0, <=3.1.4 | > 1.0.0 and <= 3.1.4 | -',
  ],
  ['<2', '<2.0.0 | - | <2.0.0 | [0.0.0,2.0.0) | [0.0.0,2.0.0) | <2.0.0 | < 2.0.0 | "0.0.0"..<"2.0.0"'],
  ['*', '* | - |  | [0.0.0,) | [0.0.0,) | - | >= 0.0.0 | -'],
])('the range %s', async (range, expected) => {
  const dependencies = [dependency('@acme/core', range)];
  expect(await row(async (ecosystem) => (await build(ecosystem, { dependencies })).requirements[0].range)).toBe(
    expected,
  );
});

test("npm's own matcher finds the same releases in a translated range", () => {
  const numbers = (minLength) => fc.array(fc.nat(2), { minLength, maxLength: 3 }).map((parts) => parts.join('.'));
  const comparator = fc
    .tuple(fc.constantFrom('', '^', '~', '=', '<', '<=', '>', '>='), numbers(1))
    .map((parts) => parts.join(''));
  const property = fc.property(
    fc.array(comparator, { minLength: 1, maxLength: 2 }),
    numbers(3),
    (comparators, version) => {
      const range = rangeOf(comparators.join(', '));
      expect(satisfies(version, npmSyntax.rangeOf(range))).toBe(fits(range, parseVersion(version)));
    },
  );
  fc.assert(property, { seed: 8, numRuns: 1000 });
});

test.each([
  ['npm', ['@types/node@>=20 || 18', 'ms'], { undici: '7' }, ['@types/node >=20 || 18', 'ms *', 'undici 7']],
  [
    'pypi',
    ['psycopg[binary]>=3.2,<4', 'tomli; python_version<"3.11"'],
    { numpy: '^2.0' },
    ['numpy >=2.0.0,<3.0.0', 'psycopg[binary] >=3.2,<4', 'tomli ; python_version<"3.11"'],
  ],
  [
    'maven',
    ['org.postgresql:postgresql:42.7.4'],
    { 'a.b:c': '^1.2' },
    ['a.b:c [1.2.0,2.0.0)', 'org.postgresql:postgresql 42.7.4'],
  ],
  ['nuget', ['Newtonsoft.Json@13.0.3'], { Serilog: '[4.0,5.0)' }, ['Newtonsoft.Json 13.0.3', 'Serilog [4.0,5.0)']],
  ['crates', ['serde@1.0'], { itoa: '>=1, <3' }, ['itoa >=1.0.0, <3.0.0', 'serde 1.0']],
  ['hex', ['jason ~> 1.4'], { plug: '^1.2' }, ['jason ~> 1.4', 'plug ~> 1.2']],
  ['npm', ['a@1.x || 3'], { b: '>=1.2, <3' }, ['a 1.x || 3', 'b >=1.2.0 <3.0.0']],
  ['pypi', ['a@^1.2'], {}, ['a >=1.2.0,<2.0.0']],
  ['maven', ['org.a:b:1.x'], {}, ['org.a:b [1.0.0,2.0.0)']],
  ['nuget', [], { A: '1.2.x' }, ['A [1.2.0,1.3.0)']],
  ['crates', ['serde@1.0'], { serde: '1.0' }, ['serde 1.0']],
])('packages of %s itself keep its spelling, or are given it', async (ecosystem, ffi, foreign, expected) => {
  const { requirements } = await build(ecosystem, { ffi, foreign });
  expect(requirements.map(({ name, range }) => `${name} ${range}`)).toEqual(expected);
});

test('text stays text in each syntax', async () => {
  expect(xml(['a', awkward, { b: '"\n' }]).split('\n')[1]).toBe(
    '<a b="&quot;&#10;">Say &quot;hi&quot; &amp; &lt;b&gt;]]&gt;&lt;/b&gt; \\(x) #{y} \\x \'é\' 日本 😀 \\</a>',
  );
  expect(erlangTerm({ a: ['">>}.\n', 'é\\', true] })).toBe(
    String.raw`[{<<"a">>,[<<"\042>>}.\012"/utf8>>,<<"é\134"/utf8>>,true]}]`,
  );
  expect(swiftString('"\\(x)\n😀')).toBe(String.raw`"\"\\(x)\u{a}\u{1f600}"`);
  expect(elixirString('"#{x}')).toBe(String.raw`"\"\#{x}"`);

  const description = `${awkward}"""\nRequires-Dist: other\n[dependencies]`;
  const cargo = parse((await build('crates', { description })).contents.get('Cargo.toml'));
  expect([cargo.package.description, cargo.dependencies]).toEqual([description, {}]);
  const { contents } = await build('pypi', {
    description,
    authors: [description],
    keywords: [description],
    homepage: description,
  });
  expect(contents.get('acme_strings-1.2.3.dist-info/METADATA')).not.toMatch(/^Requires-Dist/m);
});

const onLinux = [dependency('@acme/core', '1', { platforms: ['linux-x86_64'] })];

test('a dependency for one platform keeps its condition, where there are conditions', async () => {
  const wheel = await build('pypi', { dependencies: onLinux });
  expect(wheel.contents.get('acme_strings-1.2.3.dist-info/METADATA')).toContain(
    'Requires-Dist: acme-core>=1.0.0,<2.0.0; (sys_platform == "linux" and platform_machine == "x86_64")\n',
  );
  const crate = await build('crates', { dependencies: onLinux });
  expect(parse(crate.contents.get('Cargo.toml')).target).toEqual({
    'cfg(any(all(target_os = "linux", target_arch = "x86_64")))': {
      dependencies: { 'acme-core': { version: '^1.0.0' } },
    },
  });
});

test.each([
  ['npm', { dependencies: onLinux }, 'npm cannot limit the dependency `@acme/core` to linux-x86_64'],
  ['npm', { code: { 'index.ts': '' } }, 'the lowered code has no `index.js`'],
  ['jsr', { code: { 'index.js': '', 'a.cjs': '' } }, 'JSR takes only ES modules, and `a.cjs` is CommonJS'],
  ['jsr', { license: undefined }, 'JSR requires `license`'],
  [
    'pypi',
    { dependencies: [dependency('@a/b-c', '1'), dependency('@a-b/c', '1')] },
    '`@a/b-c` and `@a-b/c` are both `a-b-c` on PyPI',
  ],
  [
    'pypi',
    { ffi: ['x @ https://example.com/x.whl'] },
    '`x @ https://example.com/x.whl` is not a dependency that PyPI understands',
  ],
  ['pypi', { code: { 'a.py': '', 'b.so': '' } }, 'a wheel for every platform cannot hold `b.so`'],
  ['maven', { authors: [] }, 'Maven Central requires `authors`'],
  ['maven', { repository: undefined }, '`@acme/strings` has no `repository` URL to take a Maven group from'],
  [
    'maven',
    { description: `$\{env.HOME}` },
    `Maven would read \`$\{env.HOME}\` as a property, and has no way to quote it`,
  ],
  ['maven', { code: { 'A.java': '' } }, 'the lowered code has no `.class` file'],
  ['nuget', { description: 'bell\u0007' }, 'XML cannot hold a control character in "bell\\u0007"'],
  ['nuget', { license: 'LicenseRef-own' }, 'NuGet takes the licence `LicenseRef-own` only as text'],
  ['crates', { keywords: ['two words'] }, 'crates.io cannot take the keyword `two words`'],
  ['crates', { description: 'x'.repeat(1001) }, 'crates.io takes at most 1000 bytes of `description`'],
  ['hex', { ffi: ['jason"}]. ~> 1'] }, '`jason"}]. ~> 1` is not a dependency that Hex understands'],
  [
    'swiftpm',
    { dependencies: [dependency('core', '1')] },
    'SwiftPM cannot find `core`, which has neither a scope nor a git repository',
  ],
])('%s refuses what it cannot express (%#)', async (ecosystem, change, reason) => {
  expect(await orRefusal(() => build(ecosystem, change))).toBe(`refused: ${reason}`);
});

test('the Swift manifest', async () => {
  const code = { 'Sources/A/a.swift': '', 'Sources/B (x)/b.swift': '' };
  const ffi = ['https://example.com/swift-log.git#Logging@^1.5'];
  const { contents } = await build('swiftpm', { code, ffi, dependencies: [dependency('@acme/core', '=0.4.7')] });
  expect(contents.get('Package.swift')).toMatchInlineSnapshot(`
    "// swift-tools-version:5.9
    import PackageDescription

    let package = Package(
        name: "Strings",
        products: [.library(name: "Strings", targets: ["A", "B (x)"])],
        dependencies: [
            .package(id: "acme.core", exact: "0.4.7"),
            .package(url: "https://example.com/swift-log.git", "1.5.0"..<"2.0.0"),
        ],
        targets: [
            .target(name: "A", dependencies: [.product(name: "Core", package: "acme.core"), .product(name: "Logging", package: "swift-log")]),
            .target(name: "B (x)", dependencies: [.product(name: "Core", package: "acme.core"), .product(name: "Logging", package: "swift-log")]),
        ]
    )
    "
  `);
});
