import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { feedFiles, lockedApp, overflow } from './scene';

const newSandbox = sharingOneDaemon();
const slowness = {
  id: 'MOCHISEC-2026-0002',
  package: 'web',
  versions: '>= 1.0.0',
  severity: 'low',
  title: 'Slow\nheaders',
};

/** An app that needs `text` through `web`, and for its tests. */
async function webApp(sandbox, advisories, more = '') {
  await sandbox.registry.addAll({ 'text 1.0.0': {}, 'web 1.0.0': { text: '^1' }, 'old 1.0.0': {} });
  sandbox.registry.write(feedFiles(...advisories));
  return lockedApp(sandbox, { dependencies: { old: '1', web: '1' }, devDependencies: { text: '*' }, more });
}

const idsOf = ({ hits }) => hits.map(({ advisory_id }) => advisory_id);

test('each finding is shown with the chains that bring it in, and the lock is left alone', async () => {
  await using sandbox = await newSandbox();
  const { app } = await webApp(sandbox, [
    slowness,
    overflow,
    { id: 'A-3', package: 'text', versions: '*', withdrawn: '2026-01-01' },
    { id: 'A-4', package: 'text', versions: '>=2' },
    { id: 'A-5', package: 'old', eol: true, title: 'Use `new`' },
  ]);
  await sandbox.registry.add('old', '1.0.0', { yanked: 'published by mistake' });
  const lock = app.read('mochi.lock');
  expect(await app.run('audit')).toMatchInlineSnapshot(`
    "exit 1
    high text 1.0.0: MCHI-2026-0001 Padding overflows its buffer
      patched  >=1.0.2
      through  app -> text * (dev)
               app -> web 1.0.0 -> text ^1
      cvss     7.5
      aliases  CVE-2026-1111
      see      https://example.com/overflow

    low web 1.0.0: MOCHISEC-2026-0002 Slow headers
      through  app -> web 1

    yanked old 1.0.0: published by mistake
      through  app -> old 1
      hint     no other release is known to fit; \`mochi pkg update old\` moves off it once one does

    end of life old 1.0.0: A-5 Use \`new\`
      through  app -> old 1

    Audited 3 packages against 5 advisories: 2 vulnerabilities, 1 yanked, 1 at end of life
    \`mochi pkg audit fix\` finds the smallest change that clears them"
  `);
  expect(app.read('mochi.lock')).toBe(lock);
  expect(await app.json('audit', '--no-daemon')).toMatchObject({
    tool: 'mochi-audit',
    lockfile: app.path('mochi.lock'),
    hits: [
      { advisory_id: overflow.id, package: 'text', severity: 'high', cvss_score: 7.5, patched_versions: ['>=1.0.2'] },
      { advisory_id: slowness.id, version: '1.0.0', location: { file: app.path('mochi.toml'), line: 7 } },
    ],
    exit_code: 1,
  });
});

test('`--fail-on` sets what fails, and no threshold lets an unrated advisory through', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await webApp(sandbox, [overflow]);
  const statuses = (...policies) =>
    Promise.all(policies.map(async (policy) => (await call('audit', { failOn: policy.split(',') })).exit_code));
  expect(await statuses('low', 'high', 'critical', 'none', 'eol', 'none,eol,yanked')).toEqual([1, 1, 0, 0, 1, 0]);

  await sandbox.registry.add('old', '1.0.0', { yanked: true });
  expect(await statuses('none', 'none,yanked', 'none,eol')).toEqual([0, 1, 0]);
  sandbox.registry.write(feedFiles({ id: 'A-1', package: 'web', versions: '*' }));
  expect(await statuses('critical', 'none')).toEqual([1, 0]);
  expect(await app.run('audit', '--fail-on', 'hihg')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`--fail-on\` cannot be \`hihg\`
    hint: did you mean \`high\`?"
  `);
});

test("an author's last release ends a package's life", async () => {
  await using sandbox = await newSandbox();
  const { call } = await webApp(sandbox, []);
  const last = sandbox.project({
    name: 'old',
    version: '1.0.1',
    package: { maintenance: 'eol', 'maintenance-since': '2026-03-01' },
  });
  await call('registry/init', { directory: sandbox.registry.dir, from: [last.dir] });
  expect(await call('audit')).toMatchObject({
    eol: [{ package: 'old', version: '1.0.0', reason: 'its release 1.0.1 says so, since 2026-03-01' }],
    exit_code: 0,
  });
  expect((await call('audit', { failOn: ['eol'] })).exit_code).toBe(1);
});

test('an advisory is ignored by its id or an alias, and an ignore must have a reason and a use', async () => {
  await using sandbox = await newSandbox();
  const more = `[workspace.audit]
ignore = ["CVE-2026-1111", "MOCHISEC-2026-002"]
ignore-reasons = { CVE-2026-1111 = "we pad only constants" }`;
  const { app } = await webApp(sandbox, [overflow, slowness], more);
  expect(await app.run('audit', '--ignore', slowness.id)).toMatchInlineSnapshot(`
    "exit 0
    ignored MCHI-2026-0001 in text 1.0.0: we pad only constants
    ignored MOCHISEC-2026-0002 in web 1.0.0

    Audited 3 packages against 2 advisories: no known vulnerability, 2 ignored
    warning: the advisory \`MOCHISEC-2026-002\` is ignored without a reason
      --> mochi.toml:13:28
    13 | ignore = ["CVE-2026-1111", "MOCHISEC-2026-002"]
       |                            ^^^^^^^^^^^^^^^^^^^
    hint: say why it does no harm: add \`"MOCHISEC-2026-002" = "..."\` to \`[workspace.audit.ignore-reasons]\`
    warning: \`MOCHISEC-2026-002\` is ignored, but no advisory has that id
      --> mochi.toml:13:28
    13 | ignore = ["CVE-2026-1111", "MOCHISEC-2026-002"]
       |                            ^^^^^^^^^^^^^^^^^^^
    hint: take it out of the ignore list"
  `);
});

test('records that are aliases of each other make one hit', async () => {
  await using sandbox = await newSandbox();
  const { call } = await webApp(sandbox, [
    { id: 'A-1', package: 'text', versions: '*', aliases: ['G-1'] },
    overflow,
    { id: 'G-1', package: 'text', versions: '*', severity: 'low', cve: 'CVE-2026-1111' },
  ]);
  expect((await call('audit')).hits).toMatchObject([
    { advisory_id: overflow.id, aliases: ['A-1', 'CVE-2026-1111', 'G-1'] },
  ]);
});

test('a feed speaks only for its own registry, and for no path package', async () => {
  await using sandbox = await newSandbox();
  const corp = sandbox.newRegistry('corp');
  await corp.add('text', '1.0.0');
  await sandbox.registry.add('web', '1.0.0');
  sandbox.project({ name: 'local' });
  corp.write(feedFiles(slowness, { id: 'CORP-1', package: 'text', versions: '*' }));
  sandbox.registry.write(feedFiles(overflow, { id: 'A-1', package: 'local', versions: '*' }));
  const { call } = await lockedApp(sandbox, {
    dependencies: { text: { version: '1', registry: 'corp' }, web: '1', local: { path: '../local' } },
    more: '[[registry.alternate]]\nname = "corp"\nurl = "../corp"',
  });
  const result = await call('audit');
  expect([idsOf(result), result.audited, result.unaudited]).toEqual([['CORP-1'], 2, ['local@0.1.0']]);
});

test('a changed manifest is audited as it is now', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await webApp(sandbox, [overflow, slowness]);
  app.declare({ dependencies: { text: '1' } });
  const result = await call('audit');
  expect([idsOf(result), result.warnings[0].message]).toEqual([[overflow.id], expect.stringContaining('is stale')]);
  expect((await call('audit', { locked: true })).error.code).toBe('M057_LOCK_E001');
});

test('SARIF points at the manifest line from the root of the repository', async () => {
  await using sandbox = await newSandbox();
  const { app } = await webApp(sandbox, [
    overflow,
    { ...slowness, title: 'See [this](1)', references: 'https://example.com/a|b' },
  ]);
  sandbox.folder('.git');
  const { status, stdout } = await app.exec('audit', '--sarif-ignored', '--ignore', overflow.id, '--fail-on', 'low');
  const { version, runs } = JSON.parse(stdout);
  expect([status, version]).toEqual([1, '2.1.0']);
  expect(runs[0].tool.driver.rules).toMatchObject([
    { id: slowness.id, helpUri: 'https://example.com/a%7Cb', properties: { 'security-severity': '2.0' } },
    { id: overflow.id, helpUri: 'https://example.com/overflow', properties: { 'security-severity': '7.5' } },
  ]);
  expect(runs[0].results).toMatchObject([
    {
      ruleId: slowness.id,
      level: 'error',
      message: { text: 'web 1.0.0 is affected by MOCHISEC-2026-0002 (low): See \\[this\\](1)\napp -> web 1' },
      locations: [{ physicalLocation: { artifactLocation: { uri: 'app/mochi.toml' }, region: { startLine: 7 } } }],
    },
    { ruleId: overflow.id, suppressions: [{ kind: 'external' }] },
  ]);
  // Code scanning opens an alert for every result, suppressed or not.
  const [plain] = JSON.parse((await app.exec('audit', '--sarif', '--ignore', overflow.id)).stdout).runs;
  expect(plain.results.map(({ ruleId }) => ruleId)).toEqual([slowness.id]);
});

test('an advisory that names only commits is a warning, and hides no other', async () => {
  await using sandbox = await newSandbox();
  const ranges = [{ type: 'GIT', events: [{ introduced: 'abc' }] }];
  const { app } = await webApp(sandbox, []);
  const byCommit = { id: 'GIT-1', affected: [{ package: { ecosystem: 'Mochi', name: 'web' }, ranges }] };
  app.write({ 'feed/a.json': JSON.stringify(byCommit), 'feed/b.json': JSON.stringify(slowness) });
  expect(await app.withEnv({ MOCHI_ADVISORIES: app.path('feed') }).run('audit')).toMatch(
    /^exit 1.*`GIT-1` names git tags or commits of `web` that cannot be checked: `abc`/s,
  );
});
