import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatIndexFile, indexLineOf, parseIndexFile } from '../../daemon/io/registry/index-file';
import { indexPath, nameAtIndexPath } from '../../daemon/io/registry/layout';
import { ProblemError } from '../../protocol/problem';

const digests = { b3: 'b'.repeat(64), s2: '5'.repeat(64) };
const textOf = (lines) =>
  lines.map((line) => (typeof line === 'string' ? line : JSON.stringify({ ...digests, ...line }))).join('\n');
const parse = (...lines) => parseIndexFile('a', Buffer.from(textOf(lines)), '/registry/a/-/-/a');
const versions = (index) => index.releases.map((release) => release.version.text);

function problemOf(...lines) {
  try {
    parse(...lines);
  } catch (error) {
    return error.problem;
  }
  throw new Error('the file was accepted');
}

test.each([
  ['@mochi/strings', 'st/ri/mochi/strings'],
  ['datalog', 'da/ta/-/datalog'],
  ['abc', 'ab/ab/-/abc'],
  ['x', 'x/-/-/x'],
])('the index of %s is at %s', (name, path) => {
  expect([indexPath(name), nameAtIndexPath(path), nameAtIndexPath(`z${path}`)]).toEqual([path, name, undefined]);
});

test('releases rise from pre-releases to stable ones, whatever the order, line ends or byte-order mark', () => {
  const text = `\uFEFF${textOf([{ v: '1.10.0' }, '', { v: '2.0.0-rc.1' }, { v: '1.9.0' }]).replaceAll('\n', '\r\n')}`;
  expect(versions(parseIndexFile('a', Buffer.from(text), '/a'))).toEqual(['2.0.0-rc.1', '1.9.0', '1.10.0']);
});

test('of versions that differ only in build metadata, the bare one wins, else the last in byte order', () => {
  const twins = [{ v: '1.0.1+y', b3: 'c'.repeat(64) }, { v: '1.0.1+x' }, { v: '2.0.0+z' }, { v: '2.0.0' }];
  for (const lines of [twins, twins.toReversed()]) {
    const index = parse(...lines);
    expect(versions(index)).toEqual(['1.0.1+y', '2.0.0']);
    expect(index.releases[0].published.blake3).toBe('c'.repeat(64));
  }
});

test('equal dependencies are one object across releases, and distinct across tables', () => {
  const d = { b: '^1', constructor: { version: '^2', optional: true } };
  const [old, recent] = parse({ v: '1.0.0', d }, { v: '1.1.0', d, bd: { b: '^1' } }).releases;
  expect(recent.dependencies.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    'b normal',
    'b build',
    'constructor normal',
  ]);
  expect(recent.dependencies[0]).toBe(old.dependencies[0]);
  expect(recent.dependencies[2]).toBe(old.dependencies[1]);
});

test('unknown keys, unknown targets and nulls are skipped', () => {
  const line = { v: '1.0.0', zz: [1], d: null, t: ['python', 'zig'], td: { zig: { b: '*' } } };
  expect(parse(line).releases).toMatchObject([{ targets: ['python'], dependencies: [] }]);
});

test.each([
  [{ sv: 2, d: ['another', 'shape'] }, 'uses index schema 2'],
  [{ c: ['fs.read', 'gpu'] }, 'uses the capability `gpu`'],
  [{ oc: ['gpu'] }, 'uses the capability `gpu`'],
  [{ d: { b: { version: '*', capabilities: ['gpu'] } } }, 'unknown capability `gpu`'],
])('%j makes a release unsupported, and only that one', (extra, reason) => {
  const { releases } = parse({ v: '3.0.0', ...extra }, { v: '2.0.0', ...extra }, { v: '1.0.0' });
  const reasons = releases.map(({ published }) => published.unsupported);
  expect(reasons).toEqual([undefined, expect.stringContaining(reason), expect.stringContaining(reason)]);
});

test.each([
  ['{"v":"2.0.0","b3":"ab', 'not valid JSON'],
  ['[]', 'not a JSON object'],
  [{}, '`v` is missing'],
  [{ v: '2.0' }, '`v` must be a version'],
  [{ v: '2.0.0', b3: '../../etc/passwd' }, '`b3` must be 64 hexadecimal digits'],
  [{ v: '2.0.0', r: '2026-01-01T00:00:00' }, '`r` must be an RFC 3339 time'],
  [{ v: '2.0.0', y: 'no' }, '`y` must be `true` or `false`'],
  [{ v: '2.0.0', pr: 'me' }, '`pr` must be a table'],
  [{ v: '2.0.0', d: { b: '1 || 2' } }, '`||` is not supported'],
  [{ v: '2.0.0', d: { '../b': '*' } }, 'not a valid package name'],
  [{ v: '2.0.0', d: { b: { path: '../b' } } }, 'has a path source'],
  [{ v: '2.0.0', bd: { b: { git: 'https://example.test/b' } } }, 'has a git source'],
  [{ v: '2.0.0', d: { b: { version: '*', registry: 'corp' } } }, 'names another registry'],
  [{ v: '1.0.0', y: true }, '`1.0.0` is listed twice'],
  [`{"x":${'['.repeat(64)}${']'.repeat(64)}}`, 'limit of 64 levels'],
])('the line %j is refused at its place', (line, fault) => {
  expect(problemOf({ v: '1.0.0' }, line)).toMatchObject({
    code: 'M057_INDEX_E002',
    message: expect.stringContaining(fault),
    location: { file: '/registry/a/-/-/a', line: 2 },
  });
});

test('brackets inside a string do not count as nesting', () => {
  expect(versions(parse({ v: '1.0.0', yr: `\\"${'['.repeat(100)}` }))).toEqual(['1.0.0']);
});

test('a file over 64 MiB is refused', () => {
  expect(() => parseIndexFile('a', Buffer.alloc((64 << 20) + 1), '/a')).toThrow('limit of 64 MiB');
});

test('a line over 2 MiB is refused unparsed, and blank lines before it count', () => {
  const problem = problemOf('\n'.repeat(1 << 20), { v: '1.0.0', padding: 'x'.repeat(2 << 20) });
  expect(problem).toMatchObject({ message: expect.stringContaining('2 MiB'), location: { line: (1 << 20) + 2 } });
});

describe('on random lines', () => {
  const range = fc.constantFrom('*', '^1.2', '>=0.3, <2', '=1.0.0-beta.1');
  const some = (...words) => fc.subarray(words, { minLength: 1 });
  const details = { registry: fc.constant('default'), features: some('x', 'y'), targets: some('c', 'jvm') };
  const table = fc.record(
    { version: range, optional: fc.constant(true), 'default-features': fc.constant(false), ...details },
    { requiredKeys: ['version', 'optional'] },
  );
  const keyed = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { minKeys: 1, maxKeys: 2 });
  const dependencies = keyed(['b', '@s/c', 'd'], fc.oneof(range, table));
  const line = fc.record(
    {
      v: fc.constantFrom('1.0.0', '0.2.0-rc.1+x'),
      r: fc.constantFrom('2026-05-20T12:00:00Z', '2026-05-20T12:00:00.123Z'),
      y: fc.constant(true),
      yr: fc.string({ minLength: 1 }),
      c: some('clock', 'fs.read'),
      oc: some('env', 'net.dial'),
      d: dependencies,
      bd: dependencies,
      td: keyed(['python', 'linux-arm64'], dependencies),
      cf: keyed(['default', 'x'], fc.subarray(['b', 'd/y'])),
      t: some('jvm', 'python'),
      mp: range,
      lk: fc.constant('MIT'),
      pr: fc.record({ signer: fc.string({ minLength: 1 }) }),
    },
    { requiredKeys: ['v'] },
  );

  test('writing a release gives back the line that it was read from', () => {
    const roundTrips = (written) => {
      const text = formatIndexFile(parse(written).releases.map((release) => indexLineOf(release)));
      expect(JSON.parse(text)).toEqual({ ...digests, ...written });
    };
    fc.assert(fc.property(line, roundTrips), { seed: 1, numRuns: 200 });
  });

  test('a file that is cut or changed anywhere is read, or refused at the line that was hit', () => {
    const locatesTheFault = (written, place, byte, isCut) => {
      const bytes = Buffer.from(textOf([{ v: '9.0.0' }, written]));
      const at = place % bytes.length;
      const hit = bytes.subarray(0, at).includes('\n') ? 2 : 1;
      try {
        parseIndexFile('a', isCut ? bytes.subarray(0, at) : bytes.fill(byte, at, at + 1), '/a');
      } catch (error) {
        expect(error.problem).toMatchObject({ code: 'M057_INDEX_E002', location: { line: hit } });
      }
    };
    fc.assert(fc.property(line, fc.nat(), fc.nat(255), fc.boolean(), locatesTheFault), { seed: 3, numRuns: 500 });
  });

  test('any value under any key is either read or refused with a problem', () => {
    const key = fc.constantFrom(...'v r b3 y yr c oc d bd td cf t mp lk pr sv'.split(' '));
    const value = fc.oneof(fc.jsonValue({ maxDepth: 3 }), keyed(['b', 'python'], fc.jsonValue({ maxDepth: 2 })));
    const neverCrashes = (written, key, value) => {
      try {
        parse({ ...written, [key]: value });
      } catch (error) {
        expect(error).toBeInstanceOf(ProblemError);
      }
    };
    fc.assert(fc.property(line, key, value, neverCrashes), { seed: 2, numRuns: 500 });
  });
});
