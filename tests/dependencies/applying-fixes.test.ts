import { expect, test } from 'vitest';
import { kindsThatWork, scenes } from './scenes';

const scene = scenes();

test('a fix holds several edits where one is not enough', async () => {
  const { app } = await scene(
    { 'kit 1.0.0': { a: '^2', b: '^2' }, 'a 1.0.0': {}, 'a 2.0.0': {}, 'b 1.0.0': {}, 'b 2.0.0': {} },
    { dependencies: { a: '^1', b: '^1', kit: '^1' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependencies on \`b\` and \`kit\` conflict
      Because your manifest depends on b ^1,
        and your manifest depends on kit ^1, which depends on b ^2,
      no version of b satisfies both.
     --> mochi.toml:7:5
    7 | b = "^1"
      |     ^^^^
    note: \`kit\` is required here
     --> mochi.toml:8:7
    8 | kit = "^1"
      |       ^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. raise \`a\` from ^1 to ^2.0.0, and raise \`b\` from ^1 to ^2.0.0
         --- mochi.toml
         +++ mochi.toml
         @@ -5,4 +5,4 @@
          [dependencies]
         -a = "^1"
         -b = "^1"
         +a = "^2.0.0"
         +b = "^2.0.0"
          kit = "^1"
      2. remove \`kit\`
         --- mochi.toml
         +++ mochi.toml
         @@ -7,2 +7,1 @@
          b = "^1"
         -kit = "^1""
  `);
  expect((await kindsThatWork(app))[0]).toBe('relax-range');
});

test('raising two ranges together is offered beside a second major', async () => {
  const { app } = await scene(
    {
      'a 1.0.0': { log: '^1' },
      'a 2.0.0': { log: '^2' },
      'b 1.0.0': { log: '^1' },
      'b 2.0.0': { log: '^2' },
      'kit 1.0.0': { log: '^2' },
      'log 1.0.0': {},
      'log 2.0.0': {},
    },
    { dependencies: { a: '^1', b: '^1', kit: '^1' } },
  );
  expect((await app.json('lock')).error.fixes.map(({ title }) => title)).toEqual([
    'allow several majors of `log`',
    'raise `a` from ^1 to ^2.0.0, and raise `b` from ^1 to ^2.0.0',
    'remove `kit`',
  ]);
});

test('a fix that does not exist, or a dry run, changes nothing', async () => {
  const { app } = await scene({ 'a 2.0.0': {} }, { dependencies: { a: '^1' } });
  const manifest = app.read('mochi.toml');
  expect((await app.json('lock', '--fix', '0')).error.message).toBe(
    '`fix` is not valid: fix options are counted from 1',
  );
  expect(await app.run('lock', '--fix', '7')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: there is no fix option 7: the dependency on \`a\` cannot be met
      Because your manifest depends on a ^1, which no release matches (the nearest is 2.0.0),
        version solving failed.
     --> mochi.toml:6:5
    6 | a = "^1"
      |     ^^^^
    hint: choose one of the options below

    Fix options:
      1. raise \`a\` from ^1 to ^2.0.0
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,2 @@
          [dependencies]
         -a = "^1"
         +a = "^2.0.0"
      2. remove \`a\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -a = "^1""
  `);
  expect(await app.run('lock', '--fix', '1', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
    Would apply the fix: raise \`a\` from ^1 to ^2.0.0
    --- mochi.toml
    +++ mochi.toml
    @@ -5,2 +5,2 @@
     [dependencies]
    -a = "^1"
    +a = "^2.0.0"
    Would lock 1 package
    + a 2.0.0"
  `);
  expect([app.read('mochi.toml'), app.exists('mochi.lock')]).toEqual([manifest, false]);
});

test('a conflict in JSON has its code, its place and its fixes', async () => {
  const { app, sandbox } = await scene({ 'a 2.0.0': {} }, { dependencies: { a: '^1' } });
  expect(sandbox.mask(JSON.stringify(await app.json('lock'), null, 1))).toMatchInlineSnapshot(`
    "{
     "error": {
      "code": "M057_SOLVER_E002",
      "message": "the dependency on \`a\` cannot be met\\nBecause your manifest depends on a ^1, which no release matches (the nearest is 2.0.0),\\n  version solving failed.",
      "hint": "each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`",
      "location": {
       "file": "[ROOT]/app/mochi.toml",
       "line": 6,
       "column": 5
      },
      "excerpt": {
       "text": "a = \\"^1\\"",
       "width": 4
      },
      "fixes": [
       {
        "kind": "relax-range",
        "title": "raise \`a\` from ^1 to ^2.0.0",
        "diff": "--- mochi.toml\\n+++ mochi.toml\\n@@ -5,2 +5,2 @@\\n [dependencies]\\n-a = \\"^1\\"\\n+a = \\"^2.0.0\\"\\n"
       },
       {
        "kind": "remove-dependency",
        "title": "remove \`a\`",
        "diff": "--- mochi.toml\\n+++ mochi.toml\\n@@ -5,2 +5,1 @@\\n [dependencies]\\n-a = \\"^1\\"\\n"
       }
      ]
     }
    }"
  `);
});
