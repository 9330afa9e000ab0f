import { expect, test } from 'vitest';
import type { Project } from '../support/project';
import { scenes } from './scenes';

const scene = scenes();
const explanation = async (app: Project, ...flags: string[]) => (await app.json('lock', ...flags)).error.message;

test('an unknown package is called so, with the nearest name', async () => {
  const { app } = await scene({ 'strings 1.0.0': {} }, { dependencies: { stirngs: '^1' } });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependency on \`stirngs\` cannot be met
      Because your manifest depends on stirngs ^1, which is not in the registry, version solving failed.
     --> mochi.toml:6:11
    6 | stirngs = "^1"
      |           ^^^^
    hint: did you mean \`strings\`?
          each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. remove \`stirngs\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -stirngs = "^1""
  `);
});

test('a range that nothing matches lists what there is', async () => {
  const { app } = await scene({ 'a 1.0.0': {}, 'a 3.0.0': {} }, { dependencies: { a: '^2' } });
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^2, which no release matches (the nearest are 1.0.0 and 3.0.0),
      version solving failed."
  `);
});

test('a yanked release is called yanked, and still installs once it is locked', async () => {
  const { app, publish } = await scene(
    { 'a 1.1.0': {}, 'a 1.2.0': {}, 'a 2.0.0': {} },
    { dependencies: { a: '^1.2' } },
  );
  await app.must('lock');
  await publish({ 'a 1.2.0': { is: { yanked: 'corrupts data' } } });
  expect(await app.run('fetch')).toMatchInlineSnapshot(`
    "exit 0
    + a 1.2.0
    Fetched 1 package (1 downloaded)
    warning: \`a@1.2.0\` is yanked: "corrupts data"
    hint: move off it with \`mochi pkg upgrade a\`"
  `);
  expect(await app.run('lock', '--check')).toMatchInlineSnapshot(`
    "exit 0
    The lock is up to date (1 package)
    warning: \`a@1.2.0\` is yanked: "corrupts data"
    hint: move off it with \`mochi pkg upgrade a\`"
  `);
  app.remove('mochi.lock');
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1.2
      and a 1.2.0 is yanked ("corrupts data"; the nearest are 1.1.0 and 2.0.0), version solving failed."
  `);
  await app.declare({ dependencies: { a: '=1.2.0' } }).must('lock');
  expect(app.locked()).toEqual(['a@1.2.0']);
});

test('forty releases that fail for one reason take one line', async () => {
  const releases = Array.from({ length: 40 }, (_, minor) => [`a 1.${minor}.0`, { is: { mochi: '>=2' } }]);
  const { app } = await scene(Object.fromEntries(releases), { dependencies: { a: '^1' } });
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1
      and every version of a needs Mochi >=2 (this is 0.10.0), version solving failed."
  `);
});

test('a pre-release that nobody asked for is called so', async () => {
  const { app } = await scene({ 'a 1.0.0': {}, 'a 1.1.0-beta.1': {} }, { dependencies: { a: '>1.0.0' } });
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a >1.0.0, which only a pre-release matches (1.1.0-beta.1, and no range names one),
      version solving failed."
  `);
});

test('a stable package may pin a beta, and others stay stable', async () => {
  const { app } = await scene(
    { 'a 2.0.0': { b: '=1.0.0-beta.1' }, 'b 1.0.0-beta.1': {}, 'c 1.0.0': {}, 'c 1.1.0-beta.1': {} },
    { dependencies: { a: '^2', c: '^1' } },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['a@2.0.0', 'b@1.0.0-beta.1', 'c@1.0.0']);
});

test('of releases that differ only in build metadata, the plain one wins, else the last', async () => {
  const { app } = await scene(
    { 'a 1.0.1+y': {}, 'a 1.0.1+x': {}, 'b 1.0.1+x': {}, 'b 1.0.1': {} },
    { dependencies: { a: '^1', b: '^1' } },
  );
  await app.must('fetch');
  expect(app.locked()).toEqual(['a@1.0.1+y', 'b@1.0.1']);
  expect(app.read('.mochi/deps/a/src/main.mochi')).toContain('a 1.0.1+y');
});

test('a release that is too young is skipped, and named when it is the only one', async () => {
  const young = { is: { releasedAt: new Date().toISOString() } };
  const more = '[workspace]\nmin-release-age = "7d"';
  const { app } = await scene(
    { 'a 1.0.0': { is: { releasedAt: '2020-01-01T00:00:00Z' } }, 'a 1.1.0': young },
    { dependencies: { a: '^1' }, more },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['a@1.0.0']);
  expect(await explanation(app.declare({ dependencies: { a: '^1.1' }, more }))).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1.1
      and a 1.1.0 is too new for min-release-age, version solving failed."
  `);
  await app.must('lock', '--fix', '2');
  expect(app.read('mochi.toml')).toContain('min-release-age-exclude = ["a"]');
});

test('--exclude-newer stays in force until it is lifted', async () => {
  const on = (date: string) => ({ is: { releasedAt: `${date}T00:00:00Z` } });
  const { app } = await scene(
    { 'a 1.0.0': on('2024-01-01'), 'a 1.1.0': on('2025-06-01') },
    { dependencies: { a: '^1' } },
  );
  expect(await explanation(app, '--exclude-newer', '2023-01-01')).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1
      and every version of a is too new for exclude-newer, version solving failed."
  `);
  await app.must('lock', '--exclude-newer', '2025-01-01');
  await app.must('update');
  expect(app.locked()).toEqual(['a@1.0.0']);
  await app.must('update', '--exclude-newer', 'none');
  expect(app.locked()).toEqual(['a@1.1.0']);
  expect(await app.run('lock', '--exclude-newer', '2025-02-30')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`--exclude-newer\` cannot be \`2025-02-30\`
    hint: give a date such as \`2026-05-01\`, a time such as \`2026-05-01T12:00:00Z\`, or \`none\`"
  `);
});

test('a release that lacks a feature does not fit', async () => {
  const { app } = await scene(
    { 'a 1.0.0': { is: { features: { fast: [] } } }, 'a 1.1.0': {} },
    { dependencies: { a: { version: '^1', features: ['fast'] } } },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['a@1.0.0']);
  expect(
    await explanation(app.declare({ dependencies: { a: { version: '^1', features: ['fats'] } } })),
  ).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1 with the feature fats
      and every version of a lacks the feature fats, version solving failed."
  `);
});

test('a release from a later schema does not fit, and the explanation says so', async () => {
  const { app } = await scene({ 'a 1.0.0': { is: { line: { sv: 2 } } } }, { dependencies: { a: '^1' } });
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependency on \`a\` cannot be met
    Because your manifest depends on a ^1
      and a 1.0.0 uses index schema 2, which this version of mochi does not know,
      version solving failed."
  `);
});

test('a broken index line is an error, never a reason to take an older release', async () => {
  const { app, sandbox } = await scene({ 'a 1.0.0': {} }, { dependencies: { a: '^1' } });
  sandbox.registry.write({ 'a/-/-/a': `{"v":"1.1.0",\n${sandbox.registry.read('a/-/-/a')}` });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_INDEX_E002]: line 1 of the index of \`a\` is malformed: it is not valid JSON
     --> ../registry/a/-/-/a:1:1
    1 | {"v":"1.1.0",
      | ^^^^^^^^^^^^^
    hint: fix the line, or tell whoever runs the registry"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('a long proof is summed up, and printed whole with --verbose', async () => {
  const chain = Array.from({ length: 120 }, (_, index) => [`p${index} 1.0.0`, { [`p${index + 1}`]: '^1' }]);
  const { app } = await scene(Object.fromEntries(chain), { dependencies: { p0: '^1' } });
  const [short, whole] = [await explanation(app), await explanation(app, '--verbose')];
  expect(short.split('\n').length).toBeLessThanOrEqual(40);
  expect(short).toContain('--verbose');
  for (const index of chain.keys()) expect(whole).toContain(`p${index} `);
});

test('a misspelt feature gets the nearest one', async () => {
  const { app } = await scene(
    { 'a 1.0.0': { is: { features: { small: [] } } } },
    { dependencies: { a: { version: '^1', features: ['smal'] } } },
  );
  expect((await app.json('lock')).error.hint).toContain('did you mean `small`?');
});

test('a conflict through default features says so', async () => {
  const { app } = await scene(
    {
      'json 1.0.0': {
        is: { dependencies: { log: { version: '^2', optional: true } }, features: { default: ['log'] } },
      },
      'log 1.0.0': {},
      'log 2.0.0': {},
    },
    { dependencies: { json: '^1', log: '^1' } },
  );
  expect(await explanation(app)).toMatchInlineSnapshot(`
    "the dependencies on \`json\` and \`log\` conflict
    Because your manifest depends on json ^1 with its default features, which depends on log ^2,
      log ^2 is required.
    So, because your manifest depends on log ^1, version solving failed."
  `);
});
