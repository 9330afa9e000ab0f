// The six graphs with which the PubGrub write-up explains the algorithm.

import { expect, test } from 'vitest';
import { scenes } from './scenes';

const scene = scenes();

test('no conflicts', async () => {
  const { app } = await scene(
    { 'foo 1.0.0': { bar: '^1.0.0' }, 'bar 1.0.0': {}, 'bar 2.0.0': {} },
    { dependencies: { foo: '^1.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 0
    Locked 2 packages
    + bar 1.0.0
    + foo 1.0.0"
  `);
});

test('a conflict is avoided while deciding', async () => {
  const { app } = await scene(
    { 'foo 1.0.0': {}, 'foo 1.1.0': { bar: '^2.0.0' }, 'bar 1.0.0': {}, 'bar 1.1.0': {}, 'bar 2.0.0': {} },
    { dependencies: { foo: '^1.0.0', bar: '^1.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 0
    Locked 2 packages
    + bar 1.1.0
    + foo 1.0.0"
  `);
});

test('a conflict is resolved', async () => {
  const { app } = await scene(
    { 'foo 1.0.0': {}, 'foo 2.0.0': { bar: '^1.0.0' }, 'bar 1.0.0': { foo: '^1.0.0' } },
    { dependencies: { foo: '>=1.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 0
    Locked 1 package
    + foo 1.0.0"
  `);
});

test('a conflict with a partial satisfier is resolved', async () => {
  const { app } = await scene(
    {
      'foo 1.0.0': {},
      'foo 1.1.0': { left: '^1.0.0', right: '^1.0.0' },
      'left 1.0.0': { shared: '>=1.0.0' },
      'right 1.0.0': { shared: '<2.0.0' },
      'shared 1.0.0': { target: '^1.0.0' },
      'shared 2.0.0': {},
      'target 1.0.0': {},
      'target 2.0.0': {},
    },
    { dependencies: { foo: '^1.0.0', target: '^2.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 0
    Locked 2 packages
    + foo 1.0.0
    + target 2.0.0"
  `);
});

test('a linear proof has no numbered lines', async () => {
  const { app } = await scene(
    { 'foo 1.0.0': { bar: '^2.0.0' }, 'bar 2.0.0': { baz: '^3.0.0' }, 'baz 1.0.0': {}, 'baz 3.0.0': {} },
    { dependencies: { foo: '^1.0.0', baz: '^1.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependencies on \`baz\` and \`foo\` conflict
      Because your manifest depends on baz ^1.0.0,
        and your manifest depends on foo ^1.0.0,
          which depends on bar ^2.0.0,
          which depends on baz ^3.0.0,
      no version of baz satisfies both.
     --> mochi.toml:7:7
    7 | baz = "^1.0.0"
      |       ^^^^^^^^
    note: \`foo\` is required here
     --> mochi.toml:6:7
    6 | foo = "^1.0.0"
      |       ^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options (\`--verbose\` shows their whole diffs):
      1. raise \`baz\` from ^1.0.0 to ^3.0.0
         -baz = "^1.0.0"
         +baz = "^3.0.0"
      2. allow several majors of \`baz\`
         +
         +[workspace]
         +allow-multi-version = ["baz"]
      3. remove \`baz\`
         -baz = "^1.0.0"
      4. remove \`foo\`
         -foo = "^1.0.0""
  `);
  expect(await app.run('lock', '--brief')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependencies on \`baz\` and \`foo\` conflict
      - your manifest depends on foo ^1.0.0
      - your manifest depends on baz ^1.0.0
      - foo 1.0.0 depends on bar ^2.0.0
      - bar 2.0.0 depends on baz ^3.0.0
     --> mochi.toml:7:7
    7 | baz = "^1.0.0"
      |       ^^^^^^^^
    note: \`foo\` is required here
     --> mochi.toml:6:7
    6 | foo = "^1.0.0"
      |       ^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options (\`--verbose\` shows their whole diffs):
      1. raise \`baz\` from ^1.0.0 to ^3.0.0
         -baz = "^1.0.0"
         +baz = "^3.0.0"
      2. allow several majors of \`baz\`
         +
         +[workspace]
         +allow-multi-version = ["baz"]
      3. remove \`baz\`
         -baz = "^1.0.0"
      4. remove \`foo\`
         -foo = "^1.0.0""
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('a branching proof numbers the line that it comes back to', async () => {
  const { app } = await scene(
    {
      'foo 1.0.0': { a: '^1.0.0', b: '^1.0.0' },
      'foo 1.1.0': { x: '^1.0.0', y: '^1.0.0' },
      'a 1.0.0': { b: '^2.0.0' },
      'b 1.0.0': {},
      'b 2.0.0': {},
      'x 1.0.0': { y: '^2.0.0' },
      'y 1.0.0': {},
      'y 2.0.0': {},
    },
    { dependencies: { foo: '^1.0.0' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependency on \`foo\` cannot be met
          Because foo 1.0.0 depends on a ^1.0.0, which depends on b ^2.0.0, foo 1.0.0 requires b ^2.0.0.
      (1) And because foo 1.0.0 depends on b ^1.0.0, foo 1.0.0 cannot be used.

          Because foo 1.1.0 depends on x ^1.0.0, which depends on y ^2.0.0, foo 1.1.0 requires y ^2.0.0.
          And because foo 1.1.0 depends on y ^1.0.0, foo 1.1.0 cannot be used.
          So, because foo 1.0.0 cannot be used (1)
            and your manifest depends on foo ^1.0.0, version solving failed.
     --> mochi.toml:6:7
    6 | foo = "^1.0.0"
      |       ^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. allow several majors of \`b\`
         --- mochi.toml
         +++ mochi.toml
         @@ -6,1 +6,4 @@
          foo = "^1.0.0"
         +
         +[workspace]
         +allow-multi-version = ["b"]
      2. allow several majors of \`y\`
         --- mochi.toml
         +++ mochi.toml
         @@ -6,1 +6,4 @@
          foo = "^1.0.0"
         +
         +[workspace]
         +allow-multi-version = ["y"]
      3. remove \`foo\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -foo = "^1.0.0""
  `);
});
