import { expect, test } from 'vitest';
import { type Releases, scenes } from './scenes';

const scene = scenes();

test('outdated, why-not and upgrade name the same blocker, the one at the root', async () => {
  const { app } = await scene(
    {
      'legacy 1.0.0': { shim: '^1' },
      'shim 1.0.0': { http: '^1' },
      'web 1.0.0': { http: '^1' },
      'web 2.0.0': { http: '^2' },
      'http 1.0.0': { text: '^1' },
      'http 2.0.0': { text: '^2' },
      'text 1.0.0': {},
      'text 2.0.0': {},
      'free 1.0.0': {},
      'free 2.0.0': {},
      'pin 1.0.0': {},
      'pin 2.0.0': {},
    },
    { dependencies: { legacy: '^1', web: '^1', free: '^1', pin: '=1.0.0' } },
  );
  const root = 'shim 1.0.0 depends on http ^1 (and comes with legacy)';
  const { packages } = await app.json('outdated');
  expect(packages.map(({ name, reachable, heldBy, blocker }) => [name, reachable, heldBy, blocker])).toEqual([
    ['free', '2.0.0', 'manifest', 'your manifest depends on free ^1'],
    ['http', '1.0.0', 'dependencies', root],
    ['pin', '1.0.0', 'manifest', 'your manifest depends on pin =1.0.0'],
    ['text', '1.0.0', 'dependencies', root],
    ['web', '1.0.0', 'dependencies', root],
  ]);
  expect(await app.json('why-not', 'text')).toMatchObject({ causes: [root], chain: ['http 1.0.0 depends on text ^1'] });
  const { warnings } = await app.json('upgrade');
  expect(warnings.map(({ message }) => message)).toContain(`\`web\` stays below its newest, 2.0.0: ${root}`);
  expect(app.locked()).toEqual(expect.arrayContaining(packages.map(({ name, reachable }) => `${name}@${reachable}`)));
});

test('on a large graph every answer fits a screen, and a flag or JSON gives the rest', async () => {
  const names = Array.from({ length: 40 }, (_, index) => `pkg${index}`);
  const needing = (some: string[], range: string) => Object.fromEntries(some.map((name) => [name, range]));
  const releases: Releases = { 'legacy 1.0.0': { pkg39: '^1' }, 'modern 1.0.0': { pkg0: '^2' } };
  for (const [index, name] of names.entries()) {
    for (const major of [1, 2])
      releases[`${name} ${major}.0.0`] = needing(names.slice(index + 1, index + 4), `^${major}`);
  }
  const { app } = await scene(releases, { dependencies: { legacy: '^1', ...needing(names.slice(0, 12), '^1') } });
  const linesOf = async (...words: string[]) => (await app.run(...words)).split('\n');

  for (const words of [['lock'], ['outdated'], ['why', 'pkg39'], ['why-not', 'pkg20'], ['licenses'], ['add', 'modern']])
    expect((await linesOf(...words)).length, words.join(' ')).toBeLessThanOrEqual(36);
  const tree = await linesOf('tree');
  expect(tree.length).toBeLessThanOrEqual(30);
  for (const name of names) expect(tree.join('\n')).toContain(`${name} 1.0.0`);
  expect((await linesOf('tree', '--all')).length).toBeGreaterThan(100);
  const { packages } = await app.json('outdated');
  expect(packages.map(({ blocker }) => blocker)).toEqual(names.map(() => 'legacy 1.0.0 depends on pkg39 ^1'));
});
