import { expect, test } from 'vitest';
import { parseManifest } from '../../daemon/core/manifest/parse-manifest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const parse = (more: string) =>
  parseManifest({
    path: '/mochi.toml',
    encoding: 'utf-8',
    text: `[package]\nname = "a"\nversion = "1.0.0"\n${more}\n`,
  });
const dots = 'a.'.repeat(80);

test.each([
  'id = -9223372036854775808',
  'at = 2016-12-31T23:59:60Z',
  `notes = """\n${dots}\n"""`,
  `notes = 'x, ${dots}' # [${dots}`,
])('%s is valid TOML', (line) => {
  expect(parse(`[package.metadata]\n${line}`)).toMatchObject({ problems: [], warnings: [] });
});

test.each([
  ['private = true', 'write `publish = false`'],
  ['[dependencies]\nb = { version = "1", extras = ["c"] }', 'did you mean `features`?'],
  ['[workspace.package]\nlicence = "MIT"', 'did you mean `license`?'],
  ['[patch]', 'use `[workspace.overrides]`'],
])('`%s` is answered with our key', (more, hint) => {
  const { problems, warnings } = parse(more);
  expect([...problems, ...warnings]).toMatchObject([{ hint }]);
});

test('an unknown key in the lock is pointed out, also where it explains a missing one', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('json', '1.0.0');
  const app = sandbox.project({ dependencies: { json: '1' } });
  await app.must('lock');
  const lock = app.read('mochi.lock');
  app.write({ 'mochi.lock': lock.replace('source = "registry"', '$&\nsinger = "me"') });
  expect((await app.json('tree')).warnings).toMatchObject([
    { hint: 'did you mean `signer`?', excerpt: { text: 'singer = "me"' } },
  ]);
  app.write({ 'mochi.lock': lock.replace('sha256 =', 'sha265 =') });
  expect((await app.json('fetch')).error.related).toMatchObject([{ hint: 'did you mean `sha256`?' }]);
});

test('text from a package draws no line of its own, and JSON keeps it whole', async () => {
  await using sandbox = await startSandbox();
  const forged = 'x`\nFORGED \ufdd4\n';
  await sandbox.registry.add('base', '1.0.0');
  await sandbox.registry.add('lib', '1.0.0', { description: forged, license: 'MIT', line: { lk: forged } });
  await sandbox.registry.add('lib', '1.1.0', { yanked: forged, line: { cf: { [forged]: [] }, c: [forged] } });
  await sandbox.registry.add('lib', '2.0.0', { dependencies: { base: { version: '1', features: [forged] } } });
  const app = sandbox.project({ dependencies: { lib: '=1.0.0' } });
  for (const line of ['info lib@1.0.0', 'info lib@1.1.0', 'licenses', 'add lib@2', 'add lib@=1.1.0']) {
    const { stdout, stderr } = await app.withEnv({ FORCE_COLOR: '1' }).exec(...line.split(' '));
    expect(stdout + stderr, line).toContain('FORGED');
    expect(stdout + stderr, line).not.toMatch(/^\W*FORGED|FORGED .\[31m/m);
  }
  expect((await app.json('info', 'lib@1.1.0')).yankReason).toBe(forged);
});
