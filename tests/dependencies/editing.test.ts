import { expect, test } from 'vitest';
import { scenes } from './scenes';

const scene = scenes();
const header = '[package]\nname = "app"\nversion = "0.1.0"\n\n[dependencies]\n';

test('add takes the newest version that works with the rest, and remove undoes it', async () => {
  const manifest = `${header}http = "^1" # pinned for the proxy\n`;
  const { app } = await scene(
    { 'http 1.0.0': {}, 'web 1.2.0': { http: '^1' }, 'web 2.0.0': { http: '^2' } },
    { manifest },
  );
  await app.must('lock');
  const lock = app.read('mochi.lock');
  expect(await app.run('add', 'web')).toMatchInlineSnapshot(`
    "exit 0
    Added web ^1.2.0 to [dependencies] in mochi.toml
    Locked 2 packages
    + web 1.2.0
    warning: \`web\` stays below its newest, 2.0.0: web 2.0.0 depends on http ^2, but your manifest on ^1
    hint: \`mochi pkg why-not web\` says what it would take"
  `);
  expect(await app.run('remove', 'web')).toMatchInlineSnapshot(`
    "exit 0
    Removed web from [dependencies] in mochi.toml
    Locked 1 package
    - web 1.2.0"
  `);
  expect([app.read('mochi.toml'), app.read('mochi.lock')]).toEqual([manifest, lock]);
});

test('add pins a pre-release exactly', async () => {
  const { app, publish } = await scene({ 'a 3.0.0-beta.2': {} });
  await app.must('add', 'a@3.0.0-beta.2');
  await publish({ 'a 3.0.0-beta.5': {} });
  await app.must('lock', '--refresh');
  expect(app.locked()).toEqual(['a@3.0.0-beta.2']);
});

test('add writes features, pins, tables and paths', async () => {
  const { app, sandbox } = await scene({
    'a 1.0.0': { is: { features: { fast: [] } } },
    'check 0.3.0': {},
    'dom 1.0.0': {},
  });
  sandbox.project({ name: 'util' });
  await app.must('add', 'a', '--features', 'fast', '--no-default-features', '--capabilities', 'none');
  await app.must('add', '--dev', 'check');
  await app.must('add', 'dom', '--target', 'typescript');
  await app.must('add', '--path', '../util');
  expect(app.read('mochi.toml')).toMatchInlineSnapshot(`
    "[package]
    name = "app"
    version = "0.1.0"

    [dependencies]
    a = { version = "^1.0.0", features = ["fast"], default-features = false, capabilities = [] }
    util = { path = "../util" }


    [dev-dependencies]
    check = "^0.3.0"


    [targets.typescript.dependencies]
    dom = "^1.0.0"

    "
  `);
  await app.must('lock', '--check');
});

test('CRLF stays in the manifest, and never makes a lock stale', async () => {
  const manifest = `${header}b = "^1"\n`.replaceAll('\n', '\r\n');
  const { app } = await scene({ 'a 1.0.0': {}, 'b 1.0.0': {} }, { manifest });
  await app.must('lock');
  const lock = app.read('mochi.lock').replaceAll('\n', '\r\n');
  app.write({ 'mochi.lock': lock });
  await app.must('lock', '--locked');
  await app.must('lock');
  expect(app.read('mochi.lock')).toBe(lock);
  await app.must('add', 'a');
  expect(app.read('mochi.toml').replace('a = "^1.0.0"\r\n', '')).toBe(manifest);
  await app.must('lock', '--locked');
});

test('remove takes its own line and comment, and no other', async () => {
  const { app } = await scene(
    { 'a 1.0.0': {}, 'b 1.0.0': {} },
    { manifest: `${header}a = "^1" # first\nb = "^1" # second\n` },
  );
  await app.must('remove', 'b');
  expect(app.read('mochi.toml')).toBe(`${header}a = "^1" # first\n`);
});

test('a failed or dry edit leaves manifest and lock as they were', async () => {
  const { app } = await scene(
    { 'json 1.0.0': {}, 'a 1.0.0': { json: '^2' }, 'b 1.0.0': {} },
    { dependencies: { json: '^1' } },
  );
  await app.must('lock');
  const before = [app.read('mochi.toml'), app.read('mochi.lock')];
  expect((await app.json('add', 'a')).error.code).toBe('M057_SOLVER_E002');
  expect(await app.run('add', 'jsno')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_INDEX_E008]: the registry has no package \`jsno\`
    hint: did you mean \`json\`?"
  `);
  expect(await app.run('add', 'b@1 || 2')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_MANIFEST_E006]: \`b@1 || 2\` has no valid range: \`||\` is not supported
    hint: write one range that spans the versions, such as \`>=1.2, <3\`"
  `);
  expect(await app.run('remove', 'jsno')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E009]: \`app\` has no dependency on \`jsno\`
    hint: did you mean \`json\`?"
  `);
  expect(await app.run('add', 'b', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
    Would add b ^1.0.0 to [dependencies] in mochi.toml
    --- mochi.toml
    +++ mochi.toml
    @@ -5,2 +5,3 @@
     [dependencies]
    +b = "^1.0.0"
     json = "^1"
    Would lock 2 packages
    + b 1.0.0"
  `);
  expect((await app.json('add', 'b', '--locked')).error.code).toBe('M057_LOCK_E001');
  expect([app.read('mochi.toml'), app.read('mochi.lock')]).toEqual(before);
});

test('update moves what is named and what that forces, and says why', async () => {
  const { app, publish } = await scene(
    { 'a 1.0.0': {}, 'b 1.0.0': {}, 'c 1.0.0': { base: '^1' }, 'base 1.0.0': {} },
    { dependencies: { a: '^1', b: '^1', c: '^1' } },
  );
  await app.must('lock');
  await publish({ 'a 1.1.0': {}, 'b 1.2.0': {}, 'b 1.3.0': {}, 'c 1.1.0': { base: '^1.5' }, 'base 1.5.0': {} });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 0
    The lock is up to date (4 packages)"
  `);
  expect(await app.run('update', 'c', 'b@1.2')).toMatchInlineSnapshot(`
    "exit 0
    Locked 4 packages
    ~ b 1.0.0 -> 1.2.0
    ~ base 1.0.0 -> 1.5.0 (c 1.1.0 depends on base ^1.5)
    ~ c 1.0.0 -> 1.1.0
    \`b@1.2\` is taken as \`1.2.x\` (>=1.2.0, <1.3.0)"
  `);
  expect(await app.run('update', 'd')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E009]: the project does not depend on \`d\`
    hint: \`mochi pkg tree\` shows what it depends on"
  `);
  expect(await app.run('update')).toMatchInlineSnapshot(`
    "exit 0
    Locked 4 packages
    ~ a 1.0.0 -> 1.1.0
    ~ b 1.2.0 -> 1.3.0"
  `);
});

test('upgrade raises ranges as far as they work together, and leaves a pin alone', async () => {
  const { app } = await scene(
    { 'a 1.0.0': {}, 'a 2.0.0': {}, 'a 3.0.0': { pin: '^2' }, 'pin 1.0.0': {}, 'pin 2.0.0': {} },
    { dependencies: { a: '^1', pin: '=1.0.0' } },
  );
  await app.must('lock');
  expect(await app.run('upgrade')).toMatchInlineSnapshot(`
    "exit 0
    Changed a from ^1 to ^2.0.0 under [dependencies] in mochi.toml
    Locked 2 packages
    ~ a 1.0.0 -> 2.0.0
    Nothing that this project uses has changed in a 2.0.0
    warning: \`a\` stays below its newest, 3.0.0: a 3.0.0 depends on pin ^2, but your manifest on =1.0.0
    hint: \`mochi pkg why-not a\` says what it would take
    warning: \`pin\` stays below its newest, 2.0.0: your manifest depends on pin =1.0.0
    hint: \`mochi pkg upgrade pin\` raises your range for it"
  `);
});

test('the lowest versions can be preferred, everywhere or in the manifest, and the lock remembers', async () => {
  const { app } = await scene(
    { 'a 1.0.0': { b: '^1' }, 'a 1.1.0': { b: '^1' }, 'b 1.0.0': {}, 'b 1.1.0': {} },
    { dependencies: { a: '^1' } },
  );
  await app.must('lock');
  await app.must('lock', '--resolution', 'lowest');
  expect(app.locked()).toEqual(['a@1.0.0', 'b@1.0.0']);
  await app.must('lock', '--resolution', 'lowest-direct');
  await app.must('update');
  expect(app.locked()).toEqual(['a@1.0.0', 'b@1.1.0']);
});

test('add leaves a dependency that is there, unless the latest is asked for', async () => {
  const { app } = await scene({ 'a 1.0.0': {}, 'a 2.0.0': {} }, { dependencies: { a: '=1.0.0' } });
  await app.must('lock');
  expect(await app.run('add', 'a')).toMatchInlineSnapshot(`
    "exit 0
    The lock is up to date (1 package)
    \`a\` =1.0.0 is already a dependency"
  `);
  expect(await app.run('add', 'a@1', 'a@2')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`a\` is named twice
    hint: give one range for it"
  `);
  expect(await app.run('add', 'a@latest')).toMatchInlineSnapshot(`
    "exit 0
    Changed a from =1.0.0 to ^2.0.0 under [dependencies] in mochi.toml
    Locked 1 package
    ~ a 1.0.0 -> 2.0.0"
  `);
});

test('upgrade names the package that holds a range back', async () => {
  const { app } = await scene(
    { 'old 1.0.0': { log: '^1' }, 'log 1.0.0': {}, 'log 2.0.0': {} },
    { dependencies: { old: '^1', log: '^1' } },
  );
  expect((await app.json('upgrade')).warnings[0].message).toBe(
    '`log` stays below its newest, 2.0.0: old 1.0.0 depends on log ^1',
  );
});
