// Shapes that have made other solvers slow. Work is counted in the solver's steps, so no test depends on a clock.

import { expect, test } from 'vitest';
import { rangeOf } from '../../../daemon/core/model/range';
import { explain } from '../../../daemon/core/resolver/explanation/conflict';
import { searchFixes } from '../../../daemon/core/resolver/explanation/fix-search';
import { resolve } from '../../../daemon/core/resolver/resolve';
import { providerOf } from '../../../daemon/project/locking/provider';
import { type Graph, lockStep, pigeonholes, problemOf, releases } from './graphs';
import { idsOf } from './solve-world';

async function solved(graph: Graph, root: Record<string, string>) {
  const { request, indexes, reads } = problemOf(graph, root);
  let steps = 0;
  const verdict = await resolve(request, { ...indexes, pause: () => void steps++ });
  const proof = 'failure' in verdict ? (await explain(request, verdict.failure, () => undefined)).proof : undefined;
  return { ids: 'resolution' in verdict ? idsOf(verdict.resolution) : undefined, proof, steps, reads };
}

test('a lock-step family gives its newest workable pair, in steps that grow no faster than its releases', async () => {
  const root = { sdk: '*', http: '<2' };
  const [small, large] = [await solved(lockStep(150), root), await solved(lockStep(1500), root)];
  expect(large.ids).toEqual(['core@100.0.0', 'http@1.0.0', 'sdk@100.0.0']);
  expect(large.reads.toSorted()).toEqual(['core', 'http', 'sdk']);
  expect((large.steps - small.steps) / (1500 - 150)).toBeLessThan(5);
});

test.each([
  { a: '*', b: '*' },
  { b: '*', a: '*' },
])('a package that keeps clashing is decided first, and not rolled back (%o)', async (root) => {
  const graph = { a: releases(5, () => ({})), b: releases(200, (major) => (major > 1 ? { a: '<5' } : {})) };
  const { ids, steps } = await solved(graph, root);
  expect(ids).toEqual(['a@4.0.0', 'b@200.0.0']);
  expect(steps).toBeLessThan(20);
});

test('five hundred releases that need one missing package fail in one step and one sentence', async () => {
  const { proof, steps } = await solved({ foo: releases(500, () => ({ bad: '*' })) }, { foo: '*' });
  expect(steps).toBeLessThan(3);
  expect(proof).toMatchInlineSnapshot(`
    [
      "Because your manifest depends on foo, which depends on bad, which is not in the registry,",
      "  version solving failed.",
    ]
  `);
});

test('five hundred releases that each need another version of it are explained as one', async () => {
  const { proof, steps } = await solved({ foo: releases(500, (major) => ({ bad: `>=${major}` })) }, { foo: '*' });
  expect(steps).toBeLessThanOrEqual(500);
  expect(proof).toMatchInlineSnapshot(`
    [
      "Because your manifest depends on foo, which depends on bad >=1.0.0, which is not in the registry,",
      "  version solving failed.",
    ]
  `);
});

test('a fix that has to raise a hundred ranges takes a few solves, and leaves the other ranges alone', async () => {
  const named = (prefix: string, value) => Array.from({ length: 100 }, (_, number) => [prefix + number, value]);
  const graph = Object.fromEntries([
    ...named(
      'plugin',
      releases(2, (major) => ({ core: `^${major}` })),
    ),
    ...named(
      'other',
      releases(2, () => ({})),
    ),
    ['core', releases(2, () => ({}))],
  ]);
  const root = Object.fromEntries([...named('plugin', '^1'), ...named('other', '^1'), ['core', '^2']]);
  const { request, indexes, reads } = problemOf(graph, root);
  const provider = { ...indexes, pause: () => undefined };
  const asked = { ...request, updates: [{ name: 'core', range: rangeOf('^2') }] };
  const { suspects } = await explain(asked, (await resolve(asked, provider)).failure, provider.pause);
  let solves = 0;
  const fixes = await searchFixes(asked, suspects, (changed) => {
    solves++;
    return resolve(changed, provider);
  });
  const fix = fixes.find(([{ kind }]) => kind === 'relax-range');
  expect(fix.map(({ name, to }) => [name, to.text]).sort()).toEqual(named('plugin', '^2.0.0').sort());
  expect(solves).toBeLessThan(20);
  expect(reads).toHaveLength(201);
});

test('the watchdog ends a solve that would not end', async () => {
  const { graph, root } = pigeonholes(30);
  const { request, indexes } = problemOf(graph, root);
  const provider = providerOf({ signal: new AbortController().signal, report() {} }, indexes, 50);
  await expect(resolve(request, provider)).rejects.toMatchObject({ problem: { code: 'M057_SOLVER_E001' } });
});
