import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeSource, encodeSource } from '../../../daemon/core/manifest/encoding';
import { parseManifest } from '../../../daemon/core/manifest/parse-manifest';

const head = '[package]\nname = "app"\nversion = "1.0.0"\n';
const parse = (text, name = 'mochi.toml') => parseManifest({ path: `/p/${name}`, text, encoding: 'utf-8' });
const blamed = ({ location, excerpt }) => excerpt.text.substr(location.column - 1, excerpt.width);
const names = ({ manifest }) => manifest.package.release.dependencies.map(({ name }) => name);

describe('the schema', () => {
  test('a table for each target, features and registries', () => {
    const { manifest, problems, warnings } = parse(`${head}mochi = ">=0.7, <1.0"
license = "Apache-2.0 OR MIT"
[dependencies]
"@mochi/json" = { version = "^1.2", capabilities = ["fs.read"], default-features = false, targets = ["python"] }
datalog = { version = "1", optional = true, registry = "corp" }
[features]
default = ["@mochi/json/streaming"]
datalog = ["datalog"]
[targets]
jvm = { entrypoint = "./src/jvm.mochi", ffi = ["java.util"] }
[targets.python.overrides]
"src/clock.mochi" = "src/clock_python.mochi"
[targets.linux-arm64.dependencies]
epoll = "0.2"
[workspace]
min-release-age = "7d"
[workspace.allow-multi-version]
members = ["datalog"]
[[registry.alternate]]
name = "corp"
url = "https://corp.example"
scopes = ["@corp"]
`);
    expect([...problems, ...warnings]).toEqual([]);
    expect(manifest.package.release).toMatchObject({
      targets: ['jvm'],
      dependencies: [
        { name: '@mochi/json', capabilities: ['fs.read'], defaultFeatures: false, only: ['python'] },
        { name: 'datalog', optional: true, origin: { kind: 'registry', registry: 'corp' } },
        { name: 'epoll', condition: 'linux-arm64' },
      ],
    });
    expect(manifest.package.targetSettings.get('jvm').entrypoint).toBe('src/jvm.mochi');
    expect(manifest.workspace).toMatchObject({ minReleaseAgeMs: 7 * 86_400_000, allowMultiVersion: ['datalog'] });
    expect(manifest.registry.alternates).toMatchObject([{ name: 'corp', scopes: ['@corp'] }]);
  });

  test('`supports`, `min-mochi-version` and packages of other ecosystems', () => {
    const { manifest, problems, warnings } = parse(`mochi-manifest = 1\n${head}min-mochi-version = "0.10"
[build-dependencies]
gen = { git = "https://me:secret@git.example/gen", tag = "v2" }
[targets]
supports = ["vm3", "python"]
defaults = ["python"]
[targets.overrides.python]
dependencies = { numpy = "^2.0" }
`);
    expect([...problems, ...warnings]).toEqual([]);
    expect(manifest.package).toMatchObject({ edition: '2026', defaultTargets: ['python'] });
    expect(manifest.package.release).toMatchObject({
      compiler: { text: '>=0.10' },
      targets: ['python', 'vm3'],
      dependencies: [{ kind: 'build', origin: { url: 'https://git.example/gen', ref: { kind: 'tag', name: 'v2' } } }],
    });
    expect([...manifest.package.targetSettings.get('python').foreignDependencies]).toEqual([['numpy', '^2.0']]);
  });

  test('an unknown key below the top is a warning with the nearest right name', () => {
    const { problems, warnings } = parse(
      `${head}licence = "MIT"\n[dependencies]\na = { version = "1", optinal = true }\n`,
    );
    expect(problems).toEqual([]);
    expect(warnings.map((warning) => [blamed(warning), warning.hint])).toEqual([
      ['licence', 'did you mean `license`?'],
      ['optinal', 'did you mean `optional`?'],
    ]);
  });

  test('a workspace file holds no package and must list members', () => {
    const codes = (text) => parse(text, 'mochi.workspace.toml').problems.map(({ code }) => code);
    expect(codes('[workspace]\nmembers = []\n')).toEqual([]);
    expect(codes('[workspace]\n')).toEqual(['M057_MANIFEST_E002']);
    expect(codes(`[workspace]\nmembers = []\n${head}`)).toEqual(['M057_MANIFEST_E012']);
  });
});

const dependency = (line) => `${head}[dependencies]\n${line}\n`;

test.each([
  ['E001', dependency('a = 1.2.3'), 5, '1.2.3', 'write `"1.2.3"`'],
  ['E001', dependency('a = ^1.2'), 5, '^1.2', 'write `"^1.2"`'],
  ['E001', dependency('a = { version = ~1.2 }'), 5, '~1.2', 'write `"~1.2"`'],
  ['E001', dependency('a = “1”'), 5, '“', 'straight'],
  ['E001', dependency('@s/a = "1"'), 5, '@s/a', 'write `"@s/a"`'],
  ['E001', dependency('a = { path = "..\\lib" }'), 5, '"..\\lib"', 'single quotes'],
  ['E001', dependency('a = "1"\na = "2"'), 6, 'a = "2"', 'remove one'],
  ['E001', dependency('a = { version = "1"\nb = "1"'), 5, 'a = { version = "1"', 'closing'],
  ['E001', `${head}keywords = ["a",\n`, 4, 'keywords = ["a",', 'closing'],
  ['E002', '[package]\nname = "app"\n', 1, 'package', 'version = "0.1.0"'],
  ['E002', '', 1, '', '`name`'],
  ['E002', dependency('a = { optional = true }'), 5, 'a', 'version ='],
  ['E003', head.replace('app', 'App'), 2, '"App"', 'write `app`'],
  ['E003', dependency('"../a" = "1"'), 5, '"../a"', '@scope/name'],
  ['E004', head.replace('1.0.0', 'v1.0'), 3, '"v1.0"', 'write `"1.0.0"`'],
  ['E005', `${head}license = "apache 2"\n`, 4, '"apache 2"', 'Apache-2.0'],
  ['E006', dependency('a = "1 || 2"'), 5, '"1 || 2"', 'one range'],
  ['E006', dependency('a = 1.2'), 5, '1.2', '"^1.2"'],
  ['E007', `${head}[capabilities]\nrequired = ["env", "fs.reed"]\n`, 5, '"fs.reed"', 'fs.read'],
  ['E008', `${head}[targets.pyton]\nentrypoint = "a"\n`, 4, 'targets.pyton', 'python'],
  ['E008', `${head}[targets]\nsupports = ["wasm"]\n`, 5, '"wasm"', 'use one of'],
  ['E010', `${dependency('json = "1"')}[features]\na = ["jsno/b"]\n`, 7, '"jsno/b"', 'json'],
  ['E012', `${head}[dependancies]\n`, 4, 'dependancies', 'dependencies'],
  ['E013', `${head}authors = "me"\n`, 4, '"me"', 'square brackets'],
  ['E013', `${head}[targets.c]\nentrypoint = "../x"\n`, 5, '"../x"', '`..`'],
  ['E013', dependency('a = { path = "a", git = "/a" }'), 5, 'git', 'keep one'],
  ['E013', dependency('a = { git = "ext::sh -c id" }'), 5, '"ext::sh -c id"', 'https://'],
  ['E013', dependency('a = { git = "--upload-pack=x:y" }'), 5, '"--upload-pack=x:y"', 'https://'],
  ['E013', dependency('a = { git = "ssh://-oProxyCommand=x/y" }'), 5, '"ssh://-oProxyCommand=x/y"', 'https://'],
  ['E013', dependency('a = { git = "/a", rev = "--output=x" }'), 5, '"--output=x"', 'commit id'],
  ['E013', dependency('a = { git = "/a", branch = "a:b" }'), 5, '"a:b"', 'git branch'],
  ['E014', `${head}edition = "2030"\n`, 4, '"2030"', 'upgrade'],
  ['E015', `${head}x = ${'['.repeat(5000)}\n`, 4, '[', 'flatten'],
  ['E015', `${head}x${'.x'.repeat(50_000)} = 1\n`, 4, 'x', 'flatten'],
])('fault %#: %s points at its cause', (code, text, line, cause, hint) => {
  for (const variant of [text, text.replaceAll('\n', '\r\n')]) {
    const { problems } = parse(variant);
    expect(problems.map((problem) => [problem.code, problem.location.line, blamed(problem)])).toEqual([
      [`M057_MANIFEST_${code}`, line, cause],
    ]);
    expect(problems[0].hint).toContain(hint);
  }
});

test('a manifest past the size limit is refused unread', () => {
  expect(parse(head + '#'.repeat(1024 * 1024))).toMatchObject({ problems: [{ code: 'M057_MANIFEST_E015' }] });
});

test('a password on a faulty line is masked', () => {
  const parsed = parse(dependency('a = { git = "https://me:secret@git.example/a", tag = 1, x = 1 }'));
  expect([parsed.problems.length, parsed.warnings.length]).toEqual([1, 1]);
  expect(JSON.stringify([parsed.problems, parsed.warnings])).not.toContain('secret');
});

describe('broken input', () => {
  test('a line cut off anywhere costs only itself', () => {
    const line = '"@s/m" = { version = "^1.2", features = ["x", "y"] }';
    for (let length = 1; length < line.length; length++) {
      const parsed = parse(dependency(`a = "1"\n${line.slice(0, length)}\nz = "1"`));
      expect([names(parsed), parsed.problems.map(({ location }) => location.line)]).toEqual([['a', 'z'], [6]]);
    }
  });

  test('a broken header costs only its table', () => {
    const parsed = parse(`${head}[dev-dependencies\nb = "1"\n[dependencies]\na = "1"\n`);
    expect([names(parsed), parsed.problems.length, parsed.warnings]).toEqual([['a'], 1, []]);
  });

  test('any damage gives problems inside the file, never an exception', () => {
    const whole = dependency('a = { version = "1", features = [\n  "x", # é\n] }\n[targets.c]\nffi = ["""m"""]');
    const noise = fc.string({ unit: fc.constantFrom(...'"\'[]{}=.,#\\\n\r a1\0😀'), maxLength: 6 });
    const damage = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(8), noise), { minLength: 1, maxLength: 3 });
    const property = fc.property(damage, (cuts) => {
      const text = cuts.reduce((all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length), whole);
      for (const { location, excerpt } of parse(text).problems) {
        expect(text.split(/\r?\n/)[location.line - 1]).toBe(excerpt.text);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('encodings', () => {
  test.each(['utf-8', 'utf-8-bom', 'utf-16le', 'utf-16be'])('%s is read and written back', (encoding) => {
    const file = { path: '/p/mochi.toml', text: `${head}# é😀\r\n`, encoding };
    expect(decodeSource(file.path, encodeSource(file))).toEqual(file);
  });

  test('a legacy code page is named, with the place', () => {
    expect(() => decodeSource('/p/mochi.toml', Buffer.from(`${head}# café\n`, 'latin1'))).toThrow(
      expect.objectContaining({
        problem: expect.objectContaining({
          message: 'the file is not UTF-8; it may be in a legacy code page',
          location: { file: '/p/mochi.toml', line: 4, column: 6 },
        }),
      }),
    );
  });
});
