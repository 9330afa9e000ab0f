import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { feedFiles, lockedApp, overflow } from './scene';

const newSandbox = sharingOneDaemon();
const advisory = (id, name, versions) => ({ id, package: name, versions });

/** Locks with the `first` releases. The `later` ones and the advisories come out afterwards. */
async function afterDisclosure(sandbox, { first, later = {}, advisories = [overflow], ...description }) {
  await sandbox.registry.addAll(first);
  const scene = await lockedApp(sandbox, description);
  await sandbox.registry.addAll(later);
  sandbox.registry.write(feedFiles(...advisories));
  return scene;
}

const releases = (name, versions, dependencies = {}) =>
  Object.fromEntries(versions.split(' ').map((version) => [`${name} ${version}`, dependencies]));

test('the lock takes the smallest step, and only with `--apply`', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await afterDisclosure(sandbox, {
    dependencies: { web: '1' },
    first: { 'text 1.0.0': {}, 'web 1.0.0': { text: '^1' } },
    later: { ...releases('text', '1.0.1 1.0.2 1.0.3 1.0.4 1.1.0'), 'web 1.1.0': { text: '^1' } },
    advisories: [overflow, advisory('A-2', 'text', '=1.0.2')],
  });
  await sandbox.registry.add('text', '1.0.3', { yanked: true });
  const files = [app.read('mochi.toml'), app.read('mochi.lock')];
  expect(await app.run('audit', 'fix')).toMatchInlineSnapshot(`
    "exit 0
    fixable MCHI-2026-0001: text 1.0.0 -> 1.0.4

    \`mochi pkg audit fix --apply\` would change in the lock:
    ~ text 1.0.0 -> 1.0.4 (text 1.0.0 is affected by MCHI-2026-0001)"
  `);
  expect((await call('audit/fix', { apply: true, dryRun: true })).applied).toBe(false);
  expect((await call('audit/fix', { apply: true, locked: true })).error.code).toBe('M057_LOCK_E002');
  expect([app.read('mochi.toml'), app.read('mochi.lock')]).toEqual(files);

  await app.must('audit', 'fix', '--apply');
  expect([app.read('mochi.toml'), app.locked()]).toEqual([files[0], ['text@1.0.4', 'web@1.0.0']]);
  expect(await call('resolve', { check: true })).toMatchObject({ changed: false });
  expect(await call('audit')).toMatchObject({ hits: [], exit_code: 0 });
  expect(await call('audit/fix')).toMatchObject({ fixed: [], blocked: [] });
});

test.each([
  {
    story: 'the parent that holds it back moves too',
    dependencies: { web: '1' },
    first: { 'text 1.0.0': {}, 'web 1.0.0': { text: '=1.0.0' } },
    later: { 'text 1.0.2': {}, 'web 1.0.1': { text: '=1.0.0' }, ...releases('web', '1.1.0 1.2.0', { text: '^1' }) },
    locked: ['text@1.0.2', 'web@1.1.0'],
  },
  {
    story: 'a parent that has dropped it will do',
    dependencies: { web: '1' },
    first: { 'text 1.0.0': {}, 'web 1.0.0': { text: '^1' } },
    later: { 'web 1.1.0': { fresh: '^1' }, ...releases('fresh', '1.0.0 1.5.0') },
    locked: ['fresh@1.5.0', 'web@1.1.0'],
  },
  {
    story: 'the last sound release is the last resort',
    dependencies: { text: '1' },
    first: releases('text', '1.0.0 1.0.1 1.0.2'),
    advisories: [advisory('A-1', 'text', '>=1.0.2')],
    locked: ['text@1.0.1'],
  },
  {
    story: 'an advisory without a patch does not hold up one with a patch',
    dependencies: { text: '1' },
    first: { 'text 1.0.0': {} },
    later: { 'text 1.0.2': {} },
    advisories: [overflow, advisory('A-2', 'text', '*')],
    locked: ['text@1.0.2'],
    blocked: ['A-2'],
  },
  {
    story: 'no parent goes back in time to be rid of it',
    dependencies: { web: '1' },
    first: { 'text 1.0.0': {}, 'web 1.0.0': {}, 'web 1.1.0': { text: '^1' } },
    locked: ['text@1.0.0', 'web@1.1.0'],
    blocked: [overflow.id],
  },
  {
    story: 'the other majors stay where they are',
    dependencies: { text: '2', web: '1' },
    more: '[workspace]\nallow-multi-version = ["text"]',
    first: { ...releases('text', '1.0.0 2.0.0 2.1.0'), 'web 1.0.0': { text: '^1' } },
    later: releases('text', '1.0.2 1.1.0 2.2.0'),
    locked: ['text@1.0.2', 'text@2.1.0', 'web@1.0.0'],
  },
  {
    story: 'only the hits that are named are cleared',
    dependencies: { text: '1', web: '1' },
    first: { 'text 1.0.0': {}, 'web 1.0.0': {} },
    later: { 'text 1.0.2': {}, 'web 1.0.1': {} },
    advisories: [overflow, advisory('A-2', 'web', '=1.0.0')],
    only: ['CVE-2026-1111'],
    locked: ['text@1.0.2', 'web@1.0.0'],
  },
])('$story', async ({ locked, blocked = [], only, ...scene }) => {
  await using sandbox = await newSandbox();
  const { app, call } = await afterDisclosure(sandbox, scene);
  const result = await call('audit/fix', { apply: true, only });
  expect([app.locked(), result.blocked.flatMap(({ advisories }) => advisories)]).toEqual([locked, blocked]);
  expect(await call('resolve', { check: true })).toMatchObject({ changed: false });
});

test('without a lock, the fix is told against the lock that there would be', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await afterDisclosure(sandbox, {
    dependencies: { text: '1', web: '1' },
    first: { ...releases('text', '1.0.0 1.1.0'), ...releases('web', '1.0.0 1.1.0') },
    advisories: [advisory('A-1', 'text', '>=1.1')],
  });
  rmSync(app.path('mochi.lock'));
  expect((await call('audit/fix', { apply: true })).changes).toMatchObject([{ name: 'text', to: '1.0.0' }]);
  expect(app.locked()).toEqual(['text@1.0.0', 'web@1.1.0']);
});

test('a range is raised no further than it must be, and what blocks a hit is named', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await afterDisclosure(sandbox, {
    dependencies: { json: '^1', lone: '1', web: '1' },
    first: { 'json 1.0.0': {}, 'lone 1.0.0': {}, 'text 1.0.0': {}, 'web 1.0.0': { text: '=1.0.0' } },
    later: { ...releases('json', '2.0.0 2.0.1 2.1.0 3.0.0'), 'text 1.0.2': {} },
    advisories: [overflow, advisory('A-2', 'json', '<2.0.1'), advisory('A-3', 'lone', '*')],
  });
  expect(await app.run('audit', 'fix', '--apply')).toMatchInlineSnapshot(`
    "exit 1
    fixed A-2: json 1.0.0 -> 2.0.1

    --- mochi.toml
    +++ mochi.toml
    @@ -5,3 +5,3 @@
     [dependencies]
    -json = "^1"
    +json = "^2.0.1"
     lone = "1"

    Changed in the lock:
    ~ json 1.0.0 -> 2.0.1 (your manifest depends on json ^2.0.1)

    blocked MCHI-2026-0001: text 1.0.0
      Because your manifest depends on web ^1, which depends on text =1.0.0, text =1.0.0 is required.
      So, because text 1.0.0 is affected by MCHI-2026-0001, version solving failed.
      hint: if its dependents work with a newer one, try \`"text" = "^1.0.2"\` in \`[workspace.overrides]\`; if the fault cannot reach you, list \`MCHI-2026-0001\` under \`ignore\` in \`[workspace.audit]\`

    blocked A-3: lone 1.0.0
      No newer release of lone that can be installed is free of A-3.
      hint: if the fault cannot reach you, list \`A-3\` under \`ignore\` in \`[workspace.audit]\`"
  `);
  expect(app.read('mochi.toml')).toContain('json = "^2.0.1"');
  expect(await call('resolve', { check: true })).toMatchObject({ changed: false });
  expect((await call('audit/fix', { only: ['txet'] })).error.hint).toBe('did you mean `text`?');
});

test('a fix neither gains a capability unasked nor loosens a rule of the project', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await afterDisclosure(sandbox, { dependencies: { text: '1' }, first: { 'text 1.0.0': {} } });
  await sandbox.registry.add('text', '1.1.0', { capabilities: ['net.dial'] });
  expect((await call('audit/fix')).warnings[0].hint).toContain('--accept-capabilities=text');
  expect((await call('audit/fix', { apply: true })).error.code).toBe('M057_LOCK_E006');

  app.declare({ dependencies: { text: { version: '1', capabilities: [] } } });
  expect((await call('audit/fix', { apply: true, acceptCapabilities: true })).blocked).toMatchObject([
    { explanation: expect.stringContaining('net.dial'), options: [{ kind: 'add-capability' }] },
  ]);
  expect(app.locked()).toEqual(['text@1.0.0']);

  app.declare({ dependencies: { text: '1' } });
  await call('audit/fix', { apply: true, acceptCapabilities: true });
  expect(app.locked()).toEqual(['text@1.1.0']);
});

test('of many hits, each is cleared by the lock, a range or a parent, or else proven blocked', async () => {
  await using sandbox = await newSandbox();
  const each = (make) => Object.assign({}, ...[0, 1, 2, 3].map(make));
  const { app, call } = await afterDisclosure(sandbox, {
    dependencies: each((n) => ({ [`patch${n}`]: '1', [`major${n}`]: '1', [`old${n}`]: '1', [`live${n}`]: '1' })),
    first: each((n) => ({
      ...Object.fromEntries(['patch', 'major', 'stuck', 'under'].map((name) => [`${name}${n} 1.0.0`, {}])),
      [`old${n} 1.0.0`]: { [`stuck${n}`]: '^1' },
      [`live${n} 1.0.0`]: { [`under${n}`]: '^1' },
    })),
    later: each((n) => ({
      ...Object.fromEntries(['major', 'stuck', 'under'].map((name) => [`${name}${n} 2.0.0`, {}])),
      [`patch${n} 1.0.1`]: {},
      [`live${n} 2.0.0`]: { [`under${n}`]: '^2' },
    })),
    advisories: ['patch', 'major', 'stuck', 'under'].flatMap((name) =>
      [0, 1, 2, 3].map((n) => advisory(`A-${name}${n}`, `${name}${n}`, '=1.0.0')),
    ),
  });
  const { fixed, blocked } = await call('audit/fix', { apply: true });
  expect(fixed).toHaveLength(12);
  expect(blocked.map((hits) => hits.package)).toEqual(['stuck0', 'stuck1', 'stuck2', 'stuck3']);
  expect(blocked[3].explanation).toMatch(/old3 .*depends on stuck3 \^1[\s\S]*affected by A-stuck3/);
  expect((await call('audit')).hits.map((hit) => hit.package)).toEqual(blocked.map((hits) => hits.package));
  expect(app.locked()).toEqual(expect.arrayContaining(['old3@1.0.0', 'live3@2.0.0', 'patch3@1.0.1']));
});
