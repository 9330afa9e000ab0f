import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { affects, isVulnerability, isWithdrawn, patchedRanges } from '../../daemon/core/advisories/advisory';
import { parseFeedIndex } from '../../daemon/core/advisories/feed-index';
import { parseAdvisory } from '../../daemon/core/advisories/parse';
import { parseVersion } from '../../daemon/core/model/version';
import { ProblemError } from '../../protocol/problem';

const parse = (text) => parseAdvisory(Buffer.from(text), '/feed/a.yaml');
const yaml = (rest) => parse(`id: A-1\npackage: text\n${rest}\n`);
const osv = (entry, rest = {}) =>
  parse(
    JSON.stringify({
      id: 'A-1',
      affected: [{ package: { ecosystem: 'Mochi', name: 'text' }, ...entry }],
      ...rest,
    }),
  );
const versions = ['0.9.0', '1.0.0', '1.2.3-rc.1', '1.2.3', '1.10.0', '2.0.0-rc.1', '2.0.1', '2.0.5'];
const hitBy = (advisory) => versions.filter((version) => affects(advisory, 'text', parseVersion(version))).join(' ');

function faultOf(read) {
  try {
    read();
  } catch ({ problem }) {
    expect(problem.code).toBe('M057_ADV_E003');
    return `${problem.location?.line ?? '-'}: ${problem.message.replace(/.* is malformed: /, '')}`;
  }
}

test.each([
  ['versions: ">= 1.0.0, < 1.2.3"', '1.0.0 1.2.3-rc.1'],
  ['affected:\n  - range: "^1.2.3"\n  - range: "=0.9.0"', '0.9.0 1.2.3 1.10.0'],
  ['versions: "<1 || >=2.0.2"', '0.9.0 2.0.5'],
  ['versions: 1.10', '1.10.0'],
  ['patched: [">=1.2.3"]\nunaffected: ["<1.0.0"]', '1.0.0 1.2.3-rc.1'],
  ['versions: "<2.0.5"\npatched: ["^1.10"]', '0.9.0 1.0.0 1.2.3-rc.1 1.2.3 2.0.0-rc.1 2.0.1'],
  ['affected: [">=1, <1.2", ">=2.0.0, <2.0.5"]\npatched: [">=1.2", ">=2.0.5"]', '1.0.0 2.0.1'],
  ['versions: "=1.0.0"\nremediation: use another package', '1.0.0'],
  ['eol: true', versions.join(' ')],
])('%j affects %s', (rest, expected) => {
  expect(hitBy(yaml(rest))).toBe(expected);
});

test('severity is the word, else that of the CVSS vector, else unknown', () => {
  const rated = (rest) => {
    const { severity, cvssScore } = yaml(`versions: "*"\n${rest}`);
    return [severity, cvssScore];
  };
  expect(rated('cvss: CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H')).toEqual(['critical', 9.8]);
  expect(rated('cvss: CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:N/VI:N/VA:H/SC:N/SI:N/SA:N')).toEqual(['high', 8.7]);
  expect(rated('cvss: AV:N/AC:L/Au:N/C:N/I:N/A:P')).toEqual(['medium', 5]);
  expect(rated('cvss: 9.1\nseverity: Moderate')).toEqual(['medium', 9.1]);
  expect(rated('severity:\ncvss: null')).toEqual(['unknown', undefined]);
});

test('withdrawals, end of life, aliases and references are read', () => {
  const now = Date.parse('2026-06-01');
  const withdrawn = (rest) => isWithdrawn(yaml(`versions: "*"\n${rest}`), now);
  expect(['withdrawn: true', 'withdrawn: 2026-01-01', 'withdrawn-after: "2026-05-31"'].map(withdrawn)).not.toContain(
    false,
  );
  expect(['withdrawn: false', 'withdrawn: ~', 'withdrawn-after: "2026-09-01"'].map(withdrawn)).not.toContain(true);
  expect([yaml('eol: true'), yaml('eol: true\nseverity: high')].map(isVulnerability)).toEqual([false, true]);
  expect(
    yaml('versions: "*"\ncve: CVE-1\naliases: [G-1]\nreferences: [{url: "https://a.example/"}, "javascript:x()"]'),
  ).toMatchObject({ aliases: ['CVE-1', 'G-1'], references: ['https://a.example/'] });
});

test('any encoding and line end that people save is read alike', () => {
  const text = 'id: A-1\npackage: text\nversions: "<2"\ntitle: Zoë 😀\ndescription: |\n  one\n  two\n';
  const saved = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  for (const bytes of [Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()]) {
    expect(parse(bytes)).toEqual(parse(text));
  }
  expect(parseFeedIndex(Buffer.from('\ufeff{"id":"A-1","package":"a"}\r\n\r\n', 'utf16le'), 'index')).toEqual([
    { id: 'A-1', packages: ['a'] },
  ]);
});

const nested = (levels) => `versions: "*"\nx: ${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}`;

test('a fault is named, with its line', () => {
  const laughs = Array.from({ length: 12 }, (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n}, `.repeat(9)}]`).join('\n');
  const faults = [
    () => yaml(''),
    () => yaml('versions: >= 1.0'),
    () => yaml('versions: "soon"'),
    () => yaml('versions: "*"\nseverity: hgih'),
    () => yaml('versions: "*"\ncvss: CVSS:3.1/AV:N'),
    () => yaml('versions: "*"\nwithdrawn: maybe'),
    () => yaml('versions: "*"\n---\nid: A-2'),
    () => parse('id: ../x'),
    () => parse('id: A-1\npackage: Text'),
    () => parse(''),
    () => parse(Buffer.from('id: \xe9', 'latin1')),
    () => yaml(nested(65)),
    () => yaml(`x:\n ${'- '.repeat(100_000)}`),
    () => yaml(`k0: &k0 x\n${laughs}`),
    () => yaml('x: &x [*x]'),
    () => yaml(`title: ${'x'.repeat(1 << 20)}`),
    () => osv({ ranges: [{ type: 'SEMVER', events: [{ fixed: '1.0.0' }] }] }),
    () => osv({}),
    () => yaml('versions: "*"\nx: {a: 1, a: 2}'),
    () => yaml(`x: &x y\nz: [${'*x, '.repeat(201)}]`),
    () => parseFeedIndex(Buffer.from('{"id":"A-1"}\n{"id":"../x"}'), 'index'),
  ];
  expect(faults.map(faultOf)).toMatchInlineSnapshot(`
    [
      "1: it names no affected versions",
      "3: block scalar header includes extra characters: >=",
      "3: \`soon\` is not a range: \`soon\` is not a version or a comparison",
      "4: unknown severity \`hgih\`",
      "4: \`CVSS:3.1/AV:N\` is not a CVSS vector",
      "4: \`maybe\` is not a date",
      "4: it holds several documents",
      "1: \`../x\` is not an advisory id",
      "2: \`Text\` is not a package name",
      "1: it is not a mapping of keys to values",
      "-: it is not text in UTF-8 or UTF-16",
      "1: it nests deeper than the limit of 64 levels",
      "1: it nests deeper than the limit of 64 levels",
      "1: its aliases cannot be expanded",
      "1: its aliases cannot be expanded",
      "-: it is larger than the limit of 1 MiB",
      "1: this range has no \`introduced\` event",
      "1: it names no affected versions of \`text\`",
      "4: the key \`a\` is there twice",
      "4: it has more than the limit of 200 aliases",
      "-: line 2 of \`index\` is malformed",
    ]
  `);
  expect(yaml(nested(64)).id).toBe('A-1');
});

test('an OSV record speaks for Mochi packages alone', () => {
  const events = [{ fixed: '2.0.5' }, { introduced: '0' }, { introduced: '2.0.0' }, { fixed: '1.2.3' }];
  const ranges = [{ type: 'SEMVER', events }];
  const severity = [{ type: 'CVSS_V3', score: 'CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:H' }];
  const advisory = osv({ ranges, versions: ['1.10.0'] }, { severity, aliases: null });
  expect(hitBy(advisory)).toBe('0.9.0 1.0.0 1.2.3-rc.1 1.10.0 2.0.1');
  expect([advisory.severity, patchedRanges(advisory, 'text')]).toEqual(['high', ['>=1.2.3', '>=2.0.5']]);

  const npm = { ranges, package: { ecosystem: 'npm', name: 'text' } };
  expect(hitBy(osv(npm))).toBe('');
  expect(hitBy(osv(npm, { id: 'x_MOCHI-2026-0001' }))).toContain('1.0.0');
});

test('OSV events give what walking them version by version gives', () => {
  const kind = fc.constantFrom('introduced', 'fixed', 'last_affected', 'limit');
  const timeline = fc
    .array(fc.tuple(kind, fc.constantFrom(...versions)))
    // The format allows a range only one of the two kinds of end.
    .chain((events) =>
      fc.constantFrom('fixed', 'last_affected').map((other) => events.filter(([kind]) => kind !== other)),
    );
  const walk = (events, version) => {
    const limits = events.filter(([kind]) => kind === 'limit');
    let isOn = true;
    for (const [kind, at] of events.toSorted(([, a], [, b]) => semver.compare(a, b))) {
      if (kind === 'introduced' && semver.gte(version, at)) isOn = true;
      if ((kind === 'fixed' && semver.gte(version, at)) || (kind === 'last_affected' && semver.gt(version, at)))
        isOn = false;
    }
    return isOn && (limits.length === 0 || limits.some(([, at]) => semver.lt(version, at)));
  };
  fc.assert(
    fc.property(timeline, (events) => {
      const written = [...events.map(([kind, at]) => ({ [kind]: at })), { introduced: '0' }];
      expect(hitBy(osv({ ranges: [{ type: 'SEMVER', events: written }] }))).toBe(
        versions.filter((version) => walk(events, version)).join(' '),
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('an OSV record is used for what can be read of it, until the time of its withdrawal', () => {
  const commits = { type: 'GIT', events: [{ introduced: 'abc' }, { fixed: 'def' }] };
  const tagged = osv({ ranges: [commits], versions: ['v1.0', 'v1.2.3'] }, { withdrawn: '2030-01-01T00:00:00Z' });
  expect([hitBy(tagged), tagged.affected[0].unreadable]).toEqual(['1.2.3', ['v1.0']]);
  expect(osv({ ranges: [commits] }).affected[0]).toMatchObject({ ranges: [], unreadable: ['abc..def'] });
  expect(['2029-12-31', '2030-01-01'].map((day) => isWithdrawn(tagged, Date.parse(day)))).toEqual([false, true]);
});

test('any value under any key is either read or refused with a problem', () => {
  const keys = 'id package versions affected patched remediation cvss severity references withdrawn eol modified';
  const changes = fc.dictionary(fc.constantFrom(...keys.split(' ')), fc.jsonValue({ maxDepth: 3 }), { maxKeys: 2 });
  fc.assert(
    fc.property(changes, (changed) => {
      try {
        parse(JSON.stringify({ id: 'A-1', package: 'text', versions: '*', ...changed }));
      } catch (error) {
        expect(error).toBeInstanceOf(ProblemError);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
