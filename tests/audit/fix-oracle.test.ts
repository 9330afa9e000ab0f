// Holds `audit fix` against trying every choice of versions, on small random registries.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { feedFiles } from './scene';

const newSandbox = sharingOneDaemon();
const names = ['a', 'b', 'c', 'd'];
const minors = [0, 1, 2];

/** Both ends are minors of 1.x, and both are included. */
const span = fc.tuple(fc.nat(2), fc.nat(2)).map((ends) => ends.toSorted());
const rangeOf = ([low, high]) => `>=1.${low}.0, <=1.${high}.0`;
const holds = ([low, high], minor) => low <= minor && minor <= high;
const needs = fc.dictionary(fc.constantFrom('c', 'd'), span, { maxKeys: 2 });
const worlds = fc.record({
  /** What each release of `a`, `b` and `c` needs. The first ones need the first `c` and `d`. */
  later: fc.array(needs, { minLength: 6, maxLength: 6 }),
  advisories: fc.array(fc.tuple(fc.constantFrom(...names), span), { minLength: 2, maxLength: 4 }),
});

function needsOf({ later }, name, minor) {
  if (name === 'd') return {};
  const all = minor === 0 ? { c: [0, 1], d: [0, 2] } : later[names.indexOf(name) * 2 + minor - 1];
  return Object.fromEntries(Object.entries(all).filter(([other]) => other > name));
}

function hasCleanSolution(world) {
  const choices = names.reduce(
    (all, name) => all.flatMap((some) => minors.map((minor) => ({ ...some, [name]: minor }))),
    [{}],
  );
  const isSound = (choice, name) =>
    !world.advisories.some(([about, range]) => about === name && holds(range, choice[name])) &&
    Object.entries(needsOf(world, name, choice[name])).every(
      ([other, range]) => holds(range, choice[other]) && isSound(choice, other),
    );
  return choices.some((choice) => isSound(choice, 'a') && isSound(choice, 'b'));
}

test('every hit is cleared where some choice clears them all, and else only the blocked ones stay', async () => {
  await using sandbox = await newSandbox();
  const daemon = await sandbox.connect();
  const outcomes = new Set();
  for (const [index, world] of fc.sample(worlds, { seed: 7, numRuns: 16 }).entries()) {
    const registry = sandbox.newRegistry(`registry-${index}`);
    const app = sandbox.project({ name: `app-${index}`, dependencies: { a: '1', b: '1' } });
    const call = (method, params) =>
      daemon.sendRequest(method, { cwd: app.dir, env: sandbox.env, registry: registry.url, ...params });
    for (const minor of minors) {
      for (const name of names) {
        const ranges = Object.entries(needsOf(world, name, minor)).map(([other, range]) => [other, rangeOf(range)]);
        await registry.add(name, `1.${minor}.0`, {
          dependencies: Object.fromEntries(ranges),
          tarball: Buffer.from(name),
        });
      }
      if (minor === 0) await call('resolve');
    }
    registry.write(
      feedFiles(
        ...world.advisories.map(([name, range], n) => ({ id: `A-${n}`, package: name, versions: rangeOf(range) })),
      ),
    );

    const { fixed, blocked } = await call('audit/fix', { apply: true });
    const left = (await call('audit')).hits.map(({ advisory_id }) => advisory_id);
    const story = JSON.stringify(world);
    expect(blocked.flatMap(({ advisories }) => advisories).sort(), story).toEqual(left.sort());
    expect(left.length === 0, story).toBe(hasCleanSolution(world));
    expect(await call('resolve', { check: true }), story).toMatchObject({ changed: false });
    outcomes.add(`${fixed.length > 0} ${blocked.length > 0}`);
  }
  expect(outcomes.size).toBe(4);
});
