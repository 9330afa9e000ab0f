import { expect, test } from 'vitest';
import { kindsThatWork, scenes } from './scenes';

const scene = scenes();

test('a range is relaxed, the smallest step first', async () => {
  const { app } = await scene(
    { 'web 1.0.0': { http: '^2.1' }, 'http 1.4.0': {}, 'http 2.1.0': {}, 'http 3.0.0': {} },
    { manifest: '[package]\nname = "app"\nversion = "0.1.0"\n\n[dependencies]\nweb = "^1"\nhttp = "^1" # stay\n' },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependencies on \`http\` and \`web\` conflict
      Because your manifest depends on http ^1,
        and your manifest depends on web ^1, which depends on http ^2.1,
      no version of http satisfies both.
     --> mochi.toml:7:8
    7 | http = "^1" # stay
      |        ^^^^
    note: \`web\` is required here
     --> mochi.toml:6:7
    6 | web = "^1"
      |       ^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. raise \`http\` from ^1 to ^2.1.0
         --- mochi.toml
         +++ mochi.toml
         @@ -6,2 +6,2 @@
          web = "^1"
         -http = "^1" # stay
         +http = "^2.1.0" # stay
      2. allow several majors of \`http\`
         --- mochi.toml
         +++ mochi.toml
         @@ -7,1 +7,4 @@
          http = "^1" # stay
         +
         +[workspace]
         +allow-multi-version = ["http"]
      3. remove \`http\`
         --- mochi.toml
         +++ mochi.toml
         @@ -6,2 +6,1 @@
          web = "^1"
         -http = "^1" # stay
      4. remove \`web\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,3 +5,2 @@
          [dependencies]
         -web = "^1"
          http = "^1" # stay"
  `);
  expect(await app.run('lock', '--fix', '1')).toMatchInlineSnapshot(`
    "exit 0
    Applied the fix: raise \`http\` from ^1 to ^2.1.0
    --- mochi.toml
    +++ mochi.toml
    @@ -6,2 +6,2 @@
     web = "^1"
    -http = "^1" # stay
    +http = "^2.1.0" # stay
    Locked 2 packages
    + http 2.1.0
    + web 1.0.0"
  `);
  expect(app.read('mochi.toml')).toContain('http = "^2.1.0" # stay\n');
});

test('two majors are allowed side by side', async () => {
  const { app } = await scene(
    { 'old 1.0.0': { log: '^1' }, 'new 1.0.0': { log: '^2' }, 'log 1.0.0': {}, 'log 2.0.0': {} },
    { dependencies: { old: '^1', new: '^1' } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependencies on \`new\` and \`old\` conflict
      Because your manifest depends on new ^1, which depends on log ^2,
        and your manifest depends on old ^1, which depends on log ^1,
      no version of log satisfies both.
     --> mochi.toml:7:7
    7 | new = "^1"
      |       ^^^^
    note: \`old\` is required here
     --> mochi.toml:6:7
    6 | old = "^1"
      |       ^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. allow several majors of \`log\`
         --- mochi.toml
         +++ mochi.toml
         @@ -7,1 +7,4 @@
          new = "^1"
         +
         +[workspace]
         +allow-multi-version = ["log"]
      2. remove \`new\`
         --- mochi.toml
         +++ mochi.toml
         @@ -6,2 +6,1 @@
          old = "^1"
         -new = "^1"
      3. remove \`old\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,3 +5,2 @@
          [dependencies]
         -old = "^1"
          new = "^1""
  `);
  expect(await kindsThatWork(app)).toEqual(['allow-multi-version', 'remove-dependency', 'remove-dependency']);
});

test('a target is swapped', async () => {
  const { app } = await scene(
    { 'dom 1.0.0': { is: { targets: ['typescript'] } } },
    { dependencies: { dom: '^1' }, more: '[targets]\nsupports = ["python", "typescript"]' },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E004]: the dependency on \`dom\` cannot be met
      Because your manifest depends on dom ^1
        and dom 1.0.0 lacks the target python, which your manifest builds for, version solving failed.
     --> mochi.toml:6:7
    6 | dom = "^1"
      |       ^^^^
    note: \`python\` is asked for here
     --> mochi.toml:9:12
    9 | supports = ["python", "typescript"]
      |            ^^^^^^^^^^^^^^^^^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. stop building for \`python\`
         --- mochi.toml
         +++ mochi.toml
         @@ -8,2 +8,2 @@
          [targets]
         -supports = ["python", "typescript"]
         +supports = ["typescript"]
      2. remove \`dom\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,3 +5,2 @@
          [dependencies]
         -dom = "^1""
  `);
  expect(await kindsThatWork(app)).toContain('swap-target');
});

test('a capability is added to a pin', async () => {
  const { app } = await scene(
    { 'http 1.0.0': { is: { capabilities: ['fs.read', 'net.dial'] } } },
    { dependencies: { http: { version: '^1', capabilities: ['fs.read'] } } },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E003]: the dependency on \`http\` cannot be met
      Because your manifest depends on http ^1
        and http 1.0.0 requires the capability net.dial, which your manifest does not grant it,
        version solving failed.
     --> mochi.toml:6:8
    6 | http = { version = "^1", capabilities = ["fs.read"] }
      |        ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. grant \`net.dial\` to \`http\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,2 @@
          [dependencies]
         -http = { version = "^1", capabilities = ["fs.read"] }
         +http = { version = "^1", capabilities = ["fs.read", "net.dial"] }
      2. remove \`http\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -http = { version = "^1", capabilities = ["fs.read"] }"
  `);
  expect(await kindsThatWork(app)).toContain('add-capability');
});

test('a capability is added to those of the whole tree', async () => {
  const { app } = await scene(
    { 'web 1.0.0': { http: '^1' }, 'http 1.0.0': { is: { capabilities: ['net.dial'] } } },
    { dependencies: { web: '^1' }, more: '[capabilities]\nallowed = ["fs.read"]' },
  );
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E003]: the dependency on \`web\` cannot be met
      Because web 1.0.0 depends on http ^1
        and http 1.0.0 requires the capability net.dial, which [capabilities] allowed leaves out,
        web ^1 cannot be used.
      So, because your manifest depends on web ^1, version solving failed.
     --> mochi.toml:6:7
    6 | web = "^1"
      |       ^^^^
    note: the allowed capabilities are listed here
     --> mochi.toml:9:11
    9 | allowed = ["fs.read"]
      |           ^^^^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. allow \`net.dial\` in the whole tree
         --- mochi.toml
         +++ mochi.toml
         @@ -8,2 +8,2 @@
          [capabilities]
         -allowed = ["fs.read"]
         +allowed = ["fs.read", "net.dial"]
      2. remove \`web\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,3 +5,2 @@
          [dependencies]
         -web = "^1""
  `);
  expect(await kindsThatWork(app)).toContain('add-capability');
});

test('the compiler is upgraded', async () => {
  const scenery = await scene(
    { 'fresh 1.0.0': { is: { mochi: '>=0.12' } } },
    { package: { mochi: '>=0.10, <0.11' }, dependencies: { fresh: '^1' } },
  );
  const app = scenery.app.withEnv({ MOCHI_VERSION: undefined, PATH: '' });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E005]: the dependency on \`fresh\` cannot be met
      Because your manifest needs Mochi ^0.10.0 while fresh 1.0.0 needs Mochi >=0.12
        and your manifest depends on fresh ^1, version solving failed.
     --> mochi.toml:7:9
    7 | fresh = "^1"
      |         ^^^^
    note: the compiler is limited here
     --> mochi.toml:4:9
    4 | mochi = ">=0.10, <0.11"
      |         ^^^^^^^^^^^^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. move to Mochi 0.12.0
         --- mochi.toml
         +++ mochi.toml
         @@ -3,3 +3,3 @@
          version = "0.1.0"
         -mochi = ">=0.10, <0.11"
         +mochi = ">=0.12.0"
      2. remove \`fresh\`
         --- mochi.toml
         +++ mochi.toml
         @@ -6,2 +6,1 @@
          [dependencies]
         -fresh = "^1""
  `);
  expect(await kindsThatWork(app)).toContain('upgrade-mochi');
});

test('a compiler that the environment names has to be changed there too', async () => {
  const { app } = await scene({ 'fresh 1.0.0': { is: { mochi: '>=0.12' } } }, { dependencies: { fresh: '^1' } });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E005]: the dependency on \`fresh\` cannot be met
      Because your manifest depends on fresh ^1
        and fresh 1.0.0 needs Mochi >=0.12 (this is 0.10.0), version solving failed.
     --> mochi.toml:6:9
    6 | fresh = "^1"
      |         ^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. move to Mochi 0.12.0
         --- mochi.toml
         +++ mochi.toml
         @@ -3,2 +3,3 @@
          version = "0.1.0"
         +mochi = ">=0.12.0"
      2. remove \`fresh\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -fresh = "^1""
  `);
  expect((await app.exec('lock', '--fix', '1')).stderr).toContain('`MOCHI_VERSION` still names the old compiler');
});

test('a dependency is removed as the last resort', async () => {
  const { app } = await scene({ 'broken 1.0.0': { gone: '^1' } }, { dependencies: { broken: '^1' } });
  expect(await app.run('lock')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SOLVER_E002]: the dependency on \`broken\` cannot be met
      Because your manifest depends on broken ^1, which depends on gone ^1, which is not in the registry,
        version solving failed.
     --> mochi.toml:6:10
    6 | broken = "^1"
      |          ^^^^
    hint: each option below is proven to resolve; apply one with \`mochi pkg lock --fix N\`

    Fix options:
      1. remove \`broken\`
         --- mochi.toml
         +++ mochi.toml
         @@ -5,2 +5,1 @@
          [dependencies]
         -broken = "^1""
  `);
  expect(await kindsThatWork(app)).toEqual(['remove-dependency']);
});
