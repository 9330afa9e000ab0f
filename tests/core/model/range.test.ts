import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { fits, parseRange, rangeOf, withinBounds } from '../../../daemon/core/model/range';
import { formatRange } from '../../../daemon/core/model/range-text';
import { parseVersion } from '../../../daemon/core/model/version';

const seeded = { seed: 57, numRuns: 300 };
const part = fc.nat(2);
const stableVersions = [0, 1, 2, 3].flatMap((a) =>
  [0, 1, 2, 3].flatMap((b) => [0, 1, 2, 3].map((c) => `${a}.${b}.${c}`)),
);
const comparators = fc.array(
  fc.tuple(fc.constantFrom('', '^', '~', '=', '<', '<=', '>', '>='), fc.array(part, { minLength: 1, maxLength: 3 })),
  { minLength: 1, maxLength: 3 },
);
const matching = (range) => stableVersions.filter((text) => withinBounds(range, parseVersion(text)));

test.each([
  ['1.2.3', ['1.2.3', '1.9.0', '1.2.3+build'], ['1.2.2', '2.0.0', '1.3.0-rc.1']],
  ['0.2.3', ['0.2.9'], ['0.3.0']],
  ['^0.0.3', ['0.0.3'], ['0.0.4']],
  ['1.2.*', ['1.2.9'], ['1.3.0']],
  ['1.x', ['1.9.9'], ['2.0.0']],
  ['>= 1.2 < 2', ['1.2.0'], ['1.1.9', '2.0.0', '2.0.0-rc.1']],
  ['>=1.0.0-rc.1, <2.0.0', ['1.0.0-rc.2', '1.5.0-beta'], ['1.0.0-beta', '2.0.0-rc.1']],
  ['=1.0.0+x', ['1.0.0', '1.0.0+y'], ['1.0.1']],
])('`%s` takes %j and leaves %j', (text, taken, left) => {
  expect([...taken, ...left].filter((version) => fits(rangeOf(text), parseVersion(version)))).toEqual(taken);
});

test("on stable versions a range means what npm's does, once a bare version has its caret", () => {
  fc.assert(
    fc.property(comparators, fc.constantFrom(',', ', ', ' '), (parts, joint) => {
      const ours = parts.map(([sign, numbers]) => sign + numbers.join('.')).join(joint);
      const npms = parts.map(([sign, numbers]) => (sign || '^') + numbers.join('.')).join(' ');
      expect(matching(rangeOf(ours))).toEqual(stableVersions.filter((text) => semver.satisfies(text, npms)));
    }),
    seeded,
  );
});

test('a range that is spelled anew reads back as the same range', () => {
  fc.assert(
    fc.property(comparators, (parts) => {
      const range = rangeOf(parts.map(([sign, numbers]) => sign + numbers.join('.')).join(', '));
      expect(matching(rangeOf(formatRange(range)))).toEqual(matching(range));
    }),
    seeded,
  );
});

test('any text is a range, or a fault with a hint', () => {
  const unit = fc.constantFrom(...'019.,*x^~<>=-+| aé\n', '99999999999999999999');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 10 }), (text) => {
      const parsed = parseRange(text);
      if ('fault' in parsed) expect(parsed.hint).not.toBe('');
      else expect(matching(rangeOf(parsed.text))).toEqual(matching(parsed));
    }),
    { ...seeded, numRuns: 3000 },
  );
});
