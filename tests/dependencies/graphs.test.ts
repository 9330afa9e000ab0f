import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { scenes } from './scenes';

const scene = scenes();

test('an optional dependency is resolved only when a feature asks for it', async () => {
  const optional = { version: '^1', optional: true };
  const { app } = await scene(
    {
      'web 1.0.0': {
        is: {
          dependencies: { tls: optional, zip: optional, json: '^1' },
          features: { default: ['zip'], secure: ['tls', 'json/strict'] },
        },
      },
      'json 1.0.0': { is: { dependencies: { schema: optional }, features: { strict: ['schema'] } } },
      'schema 1.0.0': {},
      'tls 1.0.0': {},
      'zip 1.0.0': {},
    },
    { dependencies: { web: '^1' } },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['json@1.0.0', 'web@1.0.0', 'zip@1.0.0']);
  await app
    .declare({ dependencies: { web: { version: '^1', 'default-features': false, features: ['secure'] } } })
    .must('lock');
  expect(app.locked()).toEqual(['json@1.0.0', 'schema@1.0.0', 'tls@1.0.0', 'web@1.0.0']);
});

test("a dependency's build-dependencies are locked", async () => {
  const { app } = await scene(
    { 'a 1.0.0': { is: { buildDependencies: { gen: '^1' } } }, 'gen 1.0.0': {} },
    { dependencies: { a: '^1' } },
  );
  expect(await app.run('tree')).toMatchInlineSnapshot(`
    "exit 0
    app 0.1.0
    └── a 1.0.0
        └── gen 1.0.0 (build)"
  `);
});

test('targets and platforms share versions where they can, and differ where they must', async () => {
  const { app } = await scene(
    { 'fs 1.0.0': {}, 'fs 1.5.0': {}, 'log 1.0.0': {}, 'log 2.0.0': {}, 'winapi 1.0.0': {} },
    {
      dependencies: { fs: '^1', log: '^1' },
      more: '[targets.python.dependencies]\nfs = "<1.5"\nlog = "^2"\n\n[targets.windows-x86_64.dependencies]\nwinapi = "^1"',
    },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['fs@1.0.0', 'log@1.0.0', 'log@2.0.0', 'winapi@1.0.0']);
  expect(await app.run('tree', '--target', 'python')).toMatchInlineSnapshot(`
    "exit 0
    app 0.1.0
    ├── fs 1.0.0
    ├── log 2.0.0 (on python)
    └── winapi 1.0.0 (on windows-x86_64)"
  `);
});

test('several majors live side by side where allowed, and a wide range keeps the one it has', async () => {
  const more = '[workspace]\nallow-multi-version = ["log"]';
  const { app, publish } = await scene(
    { 'any 1.0.0': { log: '*' }, 'log 1.0.0': {} },
    { dependencies: { any: '^1' }, more },
  );
  await app.must('lock');
  await publish({ 'log 2.0.0': {}, 'log 3.0.0': {}, 'new 1.0.0': { log: '^2' } });
  await app.must('lock', '--check');
  await app.must('add', 'new');
  expect(await app.run('tree', '--duplicates')).toMatchInlineSnapshot(`
    "exit 0
    log 1.0.0
    └── any 1.0.0
        └── app 0.1.0

    log 2.0.0
    └── new 1.0.0
        └── app 0.1.0"
  `);
});

test('an override replaces every requirement on its name, and adds none', async () => {
  const { app } = await scene(
    { 'a 1.0.0': { log: '^1' }, 'log 1.0.0': {}, 'log 2.0.0': {}, 'unused 1.0.0': {} },
    { dependencies: { a: '^1' }, more: '[workspace.overrides]\nlog = "^2"\nunused = "^1"' },
  );
  await app.must('lock');
  expect(app.locked()).toEqual(['a@1.0.0', 'log@2.0.0']);
  expect(await app.run('why', 'log')).toMatchInlineSnapshot(`
    "exit 0
    log 2.0.0
    └── because a 1.0.0 -> log ^2 (set by your override)
        └── because your manifest [dependencies] -> a ^1
    [workspace.overrides] replaces every requirement on log"
  `);
});

test('a scope is looked up in its own registry alone', async () => {
  const { app, sandbox, publish } = await scene({ '@corp/auth 9.0.0': {}, 'json 1.0.0': {} });
  const corp = sandbox.newRegistry('corp');
  await publish({ '@corp/auth 1.0.0': { json: { version: '^1', registry: 'default' } } }, corp);
  const more = `[[registry.alternate]]\nname = "corp"\nurl = "${corp.url}"\nscopes = ["@corp"]`;
  expect(await app.declare({ dependencies: { '@corp/auth': '*' }, more }).run('tree')).toMatchInlineSnapshot(`
    "exit 0
    app 0.1.0
    └── @corp/auth 1.0.0 (registry corp)
        └── json 1.0.0"
  `);

  await publish({ 'json 1.0.0': {} }, corp);
  app.declare({ dependencies: { '@corp/auth': '*', json: { version: '^1', registry: 'corp' } }, more });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E006]: \`json\` is wanted from more than one source
      its sources: \`registry\` and \`registry:corp\`
      its dependents: \`@corp/auth\` and \`app\`
     --> mochi.toml:7:8
    7 | json = { version = "^1", registry = "corp" }
      |        ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    hint: say which one counts, with an entry for \`json\` in \`[workspace.overrides]\`"
  `);
});

test('a workspace has one lock, from any folder, and a conflict points into each member', async () => {
  const { app: root } = await scene(
    { 'log 1.0.0': {}, 'log 2.0.0': {} },
    { manifest: '[workspace]\nmembers = ["libs/*"]\n' },
  );
  const core = root.at('libs/core').declare({ name: 'core', dependencies: { log: '^1' } });
  const web = root.at('libs/web').declare({ name: 'web', dependencies: { core: { path: '../core' } } });
  root.write({ 'libs/left-by-a-branch/build.log': '' });
  await core.at('src/deep').must('lock');
  expect([root.locked(), core.exists('mochi.lock')]).toEqual([['log@1.0.0'], false]);
  expect((await web.json('add', 'log@2')).error.fixes[0].title).toBe('raise `log` from ^1 to ^2.0.0 in `core`');
  expect((await web.run('add', 'log@2')).split('hint:')[0]).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the requirements on \`log\` cannot be met
      Because core depends on log ^1,
        and web depends on log ^2,
      no version of log satisfies both.
     --> ../core/mochi.toml:6:7
    6 | log = "^1"
      |       ^^^^
    note: \`log\` is required here
     --> mochi.toml:7:7
    7 | log = "2"
      |       ^^^
    "
  `);
});

test('a cycle of members is printed as a path', async () => {
  const { app: root } = await scene({ 'log 1.0.0': {} }, { manifest: '[workspace]\nmembers = ["a", "b"]\n' });
  const a = root.at('a').declare({ name: 'a', dependencies: { b: { path: '../b' } } });
  root.at('b').declare({ name: 'b', dependencies: { a: { path: '../a' } } });
  for (const words of [['add', 'log'], ['tree'], ['why', 'b']])
    expect(await a.run(...words)).toMatch(/a -> b -> a|b -> a -> b/);
});

test('a git tag that moves is followed by update alone', async () => {
  const { app, sandbox } = await scene({});
  const repository = new GitRepository(sandbox);
  const release = (text: string) => {
    repository.commit({ 'mochi.toml': '[package]\nname = "lib"\nversion = "1.0.0"\n', 'src/main.mochi': text });
    repository.git('tag', '--force', 'v1');
  };
  release('// first');
  await app.must('add', '--git', repository.url, '--tag', 'v1');
  release('// second');
  await app.must('fetch');
  expect(app.read('.mochi/deps/lib/src/main.mochi')).toBe('// first');
  expect((await app.json('outdated')).packages).toMatchObject([{ name: 'lib', heldBy: 'lock' }]);
  expect(await app.run('update', 'lib')).toMatch(/~ lib .*tag `?v1`? moved/);
  await app.must('fetch');
  expect(app.read('.mochi/deps/lib/src/main.mochi')).toBe('// second');
});

test('a locked version that the vendor folder lacks is blamed on the folder', async () => {
  const { app, publish } = await scene({ 'a 1.0.0': {} }, { dependencies: { a: '^1' } });
  await app.must('lock');
  const lock = app.read('mochi.lock');
  await publish({ 'a 1.1.0': {} });
  await app.must('update');
  await app.must('vendor');
  app.write({ 'mochi.lock': lock });
  expect(await app.run('fetch', '--locked')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_VENDOR_E001]: a locked package is absent from the vendor folder \`[ROOT]/app/vendor\`
      a@1.0.0 (it has a@1.1.0)
    hint: run \`mochi pkg vendor\` to bring it up to date"
  `);
});

test('a version names its own major, to update and to why-not', async () => {
  const { app } = await scene(
    { 'old 1.0.0': { log: '^1' }, 'log 1.0.0': {}, 'log 1.1.0': {}, 'log 2.0.0': {}, 'log 2.1.0': {} },
    { dependencies: { old: '^1', log: '^2' }, more: '[workspace]\nallow-multi-version = ["log"]' },
  );
  await app.must('update', 'log@1.0.0');
  await app.must('update', 'log@2.0.0');
  expect(app.locked()).toEqual(['log@1.0.0', 'log@2.0.0', 'old@1.0.0']);
  expect((await app.json('why-not', 'log@1.1.0')).current).toBe('1.0.0');
});

test('an override that has no effect, or that outranks a new range, is pointed out', async () => {
  const { app } = await scene(
    { 'log 1.0.0': {}, 'log 2.0.0': {} },
    { more: '[workspace.overrides]\nlog = "^1"\nlgo = "^1"' },
  );
  expect((await app.json('add', 'log@2')).warnings.map(({ message }) => message)).toMatchInlineSnapshot(`
    [
      "an override decides the version of \`log\`, whatever its range says",
      "nothing depends on \`lgo\`, so its override has no effect",
    ]
  `);
});

test('tree says so when a locked package is outside the selection', async () => {
  const { app } = await scene(
    { 'zip 1.0.0': {} },
    { dependencies: { zip: { version: '^1', optional: true } }, more: '[features]\nsmall = ["zip"]' },
  );
  expect(await app.run('tree', '--invert', 'zip')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LOCK_E009]: \`zip\` is locked, but not used with these features, targets and members
    hint: try \`--all-features\`, or see \`mochi pkg why zip\`"
  `);
});
