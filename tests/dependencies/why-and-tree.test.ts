import { expect, test } from 'vitest';
import { scenes } from './scenes';

const scene = scenes();

const shop = () =>
  scene(
    {
      'web 1.0.0': { is: { license: 'MIT', dependencies: { json: '^1', text: '^0.4' } } },
      'json 1.0.0': { is: { license: 'Apache-2.0', dependencies: { text: '>=0.4' } } },
      'json 2.0.0': {},
      'text 0.4.0': { is: { license: 'MIT' } },
      'text 0.5.0': {},
      'check 1.0.0': { text: '*' },
      'check 2.0.0': {},
    },
    { dependencies: { web: '^1' }, devDependencies: { check: '^1' } },
  );

test('why shows the shortest chain through each dependent, and leaves the lock alone', async () => {
  const { app } = await shop();
  expect(await app.run('why', 'text')).toMatchInlineSnapshot(`
    "exit 0
    text 0.4.0
    ├── because check 1.0.0 -> text *
    │   └── because your manifest [dev-dependencies] -> check ^1
    ├── because web 1.0.0 -> text ^0.4
    │   └── because your manifest [dependencies] -> web ^1
    └── because json 1.0.0 -> text >=0.4
        └── because web 1.0.0 -> json ^1
            └── because your manifest [dependencies] -> web ^1"
  `);
  expect(await app.run('why', 'txet')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E009]: the project does not depend on \`txet\`
    hint: did you mean \`text\`?"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('why and tree stay short where a package is reached by a million million paths', async () => {
  const layers = Array.from({ length: 40 }, (_, depth) =>
    depth < 39 ? { [`l${depth + 1}`]: '^1', [`r${depth + 1}`]: '^1' } : { base: '^1' },
  );
  const releases = layers.flatMap((needs, depth) => ['l', 'r'].map((side) => [`${side}${depth} 1.0.0`, needs]));
  const { app } = await scene(
    { ...Object.fromEntries(releases), 'base 1.0.0': {} },
    { dependencies: { l0: '^1', r0: '^1' } },
  );
  const { versions } = await app.json('why', 'base');
  expect(versions[0].chains.map((chain) => chain.length)).toEqual([41, 41]);
  expect((await app.must('tree')).split('\n').length).toBeLessThan(2 * releases.length + 5);
});

test('tree is drawn to a depth, inverted, and as a picture', async () => {
  const { app } = await shop();
  expect(await app.run('tree')).toMatchInlineSnapshot(`
    "exit 0
    app 0.1.0
    ├── check 1.0.0 (dev)
    │   └── text 0.4.0
    └── web 1.0.0
        ├── json 1.0.0
        │   └── text 0.4.0
        └── text 0.4.0"
  `);
  expect(await app.run('tree', '--depth', '1', '--no-dev')).toMatchInlineSnapshot(`
    "exit 0
    app 0.1.0
    └── web 1.0.0"
  `);
  expect(await app.run('tree', '--invert', 'json')).toMatchInlineSnapshot(`
    "exit 0
    json 1.0.0
    └── web 1.0.0
        └── app 0.1.0"
  `);
  expect(await app.run('tree', 'json', '--format=dot')).toMatchInlineSnapshot(`
    "exit 0
    digraph dependencies {
      rankdir=LR;
      node [shape=box];
      "json@1.0.0" [label="json 1.0.0"];
      "text@0.4.0" [label="text 0.4.0"];
      "json@1.0.0" -> "text@0.4.0";
    }"
  `);
  expect(await app.run('tree', 'json', '--format=mermaid')).toMatchInlineSnapshot(`
    "exit 0
    flowchart LR
      n0["json 1.0.0"]
      n1["text 0.4.0"]
      n0 --> n1"
  `);
});

test('licenses groups the tree by licence', async () => {
  const { app } = await shop();
  expect(await app.run('licenses')).toMatchInlineSnapshot(`
    "exit 0
    Apache-2.0 (1)
      json 1.0.0
    MIT (2)
      text 0.4.0
      web 1.0.0
    No licence given (1)
      check 1.0.0"
  `);
});

test('why-not and outdated tell the lock, the manifest and a dependency apart', async () => {
  const { app, publish } = await shop();
  await app.must('lock');
  await publish({ 'web 1.1.0': { json: '^1', text: '^0.4' } });
  expect(await app.run('outdated')).toMatchInlineSnapshot(`
    "exit 0
    Package         Current  Allowed  Reachable  Newest  Held back by
    check (direct)  1.0.0    1.0.0    2.0.0      2.0.0   your manifest depends on check ^1
    json            1.0.0    1.0.0    1.0.0      2.0.0   web 1.1.0 depends on json ^1
    text            0.4.0    0.4.0    0.4.0      0.5.0   web 1.1.0 depends on text ^0.4
    web (direct)    1.0.0    1.1.0    1.1.0      1.1.0   the lock
    Allowed: within your ranges, by \`mochi pkg update\`. Reachable: with them raised, by \`mochi pkg upgrade\`."
  `);
  expect(await app.run('why-not', 'web')).toMatchInlineSnapshot(`
    "exit 0
    Only the lock holds web at 1.0.0
    \`mochi pkg update web@1.1.0\` would change:
    ~ web 1.0.0 -> 1.1.0"
  `);
  expect(await app.run('why-not', 'check')).toMatchInlineSnapshot(`
    "exit 0
    check is at 1.0.0 and cannot move to 2.0.0
      your manifest depends on check ^1

    Fix options:
      1. raise \`check\` from ^1 to ^2.0.0
         --- mochi.toml
         +++ mochi.toml
         @@ -8,2 +8,2 @@
          [dev-dependencies]
         -check = "^1"
         +check = "^2.0.0"

    Apply one with \`mochi pkg update check@2.0.0 --fix N\`
    \`mochi pkg upgrade\` gets there, along with every other range that it can raise"
  `);
  expect(await app.run('why-not', 'json@2.0.0')).toMatchInlineSnapshot(`
    "exit 0
    json is at 1.0.0 and cannot move to 2.0.0
      web 1.1.0 depends on json ^1
      your manifest depends on web ^1

    No fix was found; \`--verbose\` prints the proof"
  `);
});
