import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLock } from '../../../daemon/core/lockfile/parse';
import { formatLock } from '../../../daemon/core/lockfile/write';
import { ProblemError } from '../../../protocol/problem';
import { lockOf, resolverFor } from './solve-world';
import { worldOf } from './worlds';

const verdicts = await Promise.all(Array.from({ length: 60 }, (_, seed) => resolverFor(worldOf(seed, true)).solve()));
const locks = verdicts.flatMap((verdict) => ('resolution' in verdict ? formatLock(lockOf(verdict.resolution)) : []));
const rewritten = (text: string) => formatLock(parseLock({ path: '/mochi.lock', text }));

test('a lock reads back as itself, also with CRLF', () => {
  expect(locks.length).toBeGreaterThan(10);
  for (const text of locks) expect([rewritten(text), rewritten(text.replaceAll('\n', '\r\n'))]).toEqual([text, text]);
});

test('a damaged lock is an error with a place, or a lock that reads back as itself', () => {
  const scrap = fc.constantFrom(
    '',
    '"',
    '[',
    ']',
    '{',
    '\n',
    '=',
    '@',
    '7',
    'true',
    '[]',
    '{}',
    '""',
    '\0',
    '../',
    '\n[[package]]\n',
  );
  fc.assert(
    fc.property(fc.constantFrom(...locks), fc.noBias(fc.nat()), fc.nat(12), scrap, (text, where, length, put) => {
      const start = where % text.length;
      let once: string;
      try {
        once = rewritten(text.slice(0, start) + put + text.slice(start + length));
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        expect(error.problem.location.line).toBeGreaterThan(0);
        return;
      }
      expect(rewritten(once)).toBe(once);
    }),
    { seed: 57, numRuns: 1000 },
  );
});
