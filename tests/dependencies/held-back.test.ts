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

test("answers name the user's own ranges, and `add` offers to undo itself last", async () => {
  const { app } = await scene(
    {
      'ui 1.0.0': { text: '^1' },
      'ui 2.0.0': { text: '^2' },
      'web 1.0.0': { text: '^1' },
      'web 2.0.0': { text: '^2' },
      'extra 1.0.0': { text: '^1' },
      'extra 2.0.0': { text: '^2' },
      'text 1.0.0': {},
      'text 2.0.0': {},
    },
    { dependencies: { ui: '=1.0.0', web: '^1' } },
  );
  await app.must('lock');
  expect(await app.run('why-not', 'text')).toMatch(
    /manifest depends on ui =1.*manifest depends on web \^1.*Fix options/s,
  );
  expect(await app.run('outdated')).toMatch(/^text +1.*^ui \(direct\) /ms);
  expect(await app.run('upgrade')).toContain('hint: `mochi pkg upgrade ui` raises your range for it');
  const { fixes } = (await app.json('add', 'extra@2')).error;
  expect(fixes.at(-2).diff).toContain('+ui = "=2.0.0"');
  expect(fixes.at(-1).title).toMatch(/^lower `extra`/);
  expect(fixes.map(({ title }) => title).join()).not.toContain('remove `extra`');
});

test('an update says when it lowers a direct dependency, or keeps the lowest versions', async () => {
  const { app, publish } = await scene(
    { 'a 1.0.0': {}, 'b 1.0.0': {}, 'b 1.1.0': {} },
    { dependencies: { a: '^1', b: '^1' } },
  );
  await app.must('lock');
  await publish({ 'a 1.1.0': { b: '=1.0.0' } });
  for (const verb of ['update', 'upgrade'])
    expect(await app.run(verb, '--dry-run')).toContain(
      '`b` goes down from 1.1.0 to 1.0.0: a 1.1.0 depends on b =1.0.0',
    );
  expect(await app.run('update', '--resolution', 'lowest')).not.toContain('warning');
  expect(await app.run('update')).toContain('the lock was made with `--resolution lowest`');
});

test('a folded tree keeps direct, renamed and dev-dependencies apart', async () => {
  const names = Array.from({ length: 32 }, (_, index) => `pkg${index}`);
  const releases: Releases = {
    'base 1.0.0': {},
    'check 1.0.0': { base: '^1', deep: '^1' },
    'deep 1.0.0': {},
    'web 1.0.0': Object.fromEntries(['base', ...names].map((name) => [name, '^1'])),
  };
  for (const name of names) releases[`${name} 1.0.0`] = { base: '^1', deep: '^1' };
  const { app } = await scene(releases, {
    dependencies: { site: { package: 'web', version: '^1' } },
    more: '[dev-dependencies]\ncheck = "^1"',
  });
  expect(await app.run('tree')).toMatch(/web 1.0.0 \(as site\).*deep 1.0.0.*└── check 1.0.0 \(dev\)\neach package/s);
  expect(await app.run('tree', '-i', 'base')).toContain(
    ['├── check 1.0.0', '│   └── app 0.1.0 (dev)', '├── web 1.0.0', '│   └── app 0.1.0', '└── pkg0'].join('\n'),
  );
});
