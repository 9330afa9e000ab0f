import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as sets from '../../../daemon/core/resolver/pubgrub/value-set';

const size = 12;
const members = fc.subarray([...Array(size).keys()]);
const setOf = (values: number[]) => sets.valuesWhere(size, (value) => values.includes(value));

test('runs of numbers behave as the plain sets that they stand for, and each set has one form', () => {
  fc.assert(
    fc.property(members, members, (a, b) => {
      const [left, right] = [setOf(a), setOf(b)];
      const both = a.filter((value) => b.includes(value));
      expect(sets.valuesOf(left)).toEqual(a);
      expect(sets.count(left)).toBe(a.length);
      expect(b.filter((value) => sets.has(left, value))).toEqual(both);
      expect(sets.intersect(left, right)).toEqual(setOf(both));
      expect(sets.unite(left, right)).toEqual(setOf([...a, ...b]));
      expect(sets.subtract(left, right)).toEqual(setOf(a.filter((value) => !b.includes(value))));
      expect(sets.isSubset(left, right)).toBe(both.length === a.length);
      expect(sets.areDisjoint(left, right)).toBe(both.length === 0);
    }),
    { seed: 57, numRuns: 500 },
  );
});
