import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { serveFolder, status } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { feedFiles, lockedApp, overflow } from './scene';

const newSandbox = sharingOneDaemon();
const other = { id: 'A-2', package: 'other', versions: '*' };
const outage = status(503, { 'retry-after': '0' });
const outcomeOf = ({ hits, error }) => error?.code ?? hits.map(({ advisory_id }) => advisory_id).join();

/** The registry is a folder, unless the app is told to reach it through the server. */
async function textApp(sandbox, { overHttp = false, more = '' } = {}) {
  await sandbox.registry.add('text', '1.0.0');
  sandbox.registry.write(feedFiles(overflow, other));
  const server = await serveFolder(sandbox.registry.dir);
  const env = overHttp ? { MOCHI_REGISTRY: server.url } : {};
  const { app, call } = await lockedApp(sandbox, { dependencies: { text: '1' }, more }, env);
  return { app, server, call, outcome: async (params) => outcomeOf(await call('audit', params)) };
}

test('a feed is asked every time, but only for what has changed, and is kept for offline use', async () => {
  await using sandbox = await newSandbox();
  const { app, server, outcome } = await textApp(sandbox, { overHttp: true });
  expect(await app.run('audit', '--offline')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_ADV_E002]: the advisory feed is unavailable, so nothing was audited
      this command is offline, and has no copy of the one at \`http://127.0.0.1:[PORT]\` to use
    hint: run \`mochi pkg audit\` once online, or name a folder of advisories in \`MOCHI_ADVISORIES\`"
  `);
  expect([await outcome(), await outcome()]).toEqual([overflow.id, overflow.id]);
  sandbox.registry.write(feedFiles(overflow, { ...other, package: 'text' }));
  expect(await outcome()).toBe(`${overflow.id},A-2`);
  const asked = ['index.jsonl', `by-id/${overflow.id}.yaml`, 'by-id/A-2.yaml'];
  expect(asked.map((path) => server.asked(`/advisories/${path}`).length)).toEqual([3, 1, 2]);

  await app.must('daemon', 'stop');
  const requests = server.requests.length;
  expect(await app.run('audit', '--offline')).toMatch(
    /^exit 1\n.*2 vulnerabilities.*a cached copy, under an hour old$/s,
  );
  expect(server.requests).toHaveLength(requests);
});

test('in an outage a cached copy stands in with a warning, and nothing else passes for clean', async () => {
  await using sandbox = await newSandbox();
  const { server, call, outcome } = await textApp(sandbox);
  const env = { MOCHI_ADVISORIES: `${server.url}/advisories` };
  const { otherwise: healthy } = server;
  server.otherwise = outage;
  expect(await outcome({ env })).toBe('M057_ADV_E002');
  server.otherwise = healthy;
  expect(await outcome({ env })).toBe(overflow.id);

  server.otherwise = outage;
  expect(await call('audit', { env })).toMatchObject({
    exit_code: 1,
    feeds: [{ cached: true }],
    warnings: [{ message: expect.stringContaining('the cached copy stands in') }],
  });
  expect(await outcome({ env, refresh: true })).toBe('M057_ADV_E002');
  for (const [reply, code] of [
    [status(404), 'M057_ADV_E002'],
    [status(401), 'M057_ADV_E002'],
    // A static host answers so for a file that it lacks.
    [(_request, response) => response.end('<html>Sign in</html>'), 'M057_ADV_E002'],
    [(_request, response) => response.end('not a feed'), 'M057_ADV_E003'],
  ]) {
    server.otherwise = reply;
    expect(await outcome({ env })).toBe(code);
  }
});

test('a copy that is over a week old stands in only when asked to', async () => {
  await using sandbox = await newSandbox();
  const { app, server, outcome } = await textApp(sandbox);
  const env = { MOCHI_ADVISORIES: `${server.url}/advisories` };
  app.write({ 'past.cjs': 'const now = Date.now; Date.now = () => now() - 8 * 86_400_000;' });
  await app.withEnv({ ...env, NODE_OPTIONS: '--require ./past.cjs' }).exec('audit', '--no-daemon');
  server.otherwise = outage;
  expect([await outcome({ env }), await outcome({ env, offline: true })]).toEqual(['M057_ADV_E002', overflow.id]);
});

test("a mirror stands in for the registry's feed, and `config.json` may place the feed elsewhere", async () => {
  await using sandbox = await newSandbox();
  const mirror = sandbox.newRegistry('mirror');
  mirror.write(feedFiles({ ...overflow, id: 'M-1' }));
  const { server, outcome } = await textApp(sandbox, { overHttp: true, more: '[registry]\nfallback = "../mirror"' });
  sandbox.registry.write({ 'config.json': '{"advisories": "elsewhere/advisories"}' });
  sandbox.folder('registry/elsewhere').write(feedFiles({ ...overflow, id: 'E-1' }));
  expect(await outcome()).toBe('E-1');
  server.otherwise = outage;
  expect(await outcome()).toBe('M-1');
});

test('an advisory that is missing, changed or malformed stops the audits that it may be about', async () => {
  await using sandbox = await newSandbox();
  const { app, outcome } = await textApp(sandbox);
  const { registry } = sandbox;
  const file = `advisories/by-id/${overflow.id}.yaml`;
  registry.write({ 'advisories/by-id/A-2.yaml': '[' });
  expect(await outcome()).toBe(overflow.id);
  registry.write({ [file]: stringify({ ...overflow, withdrawn: true }) });
  expect(await outcome()).toBe('M057_ADV_E002');
  rmSync(registry.path(file));
  expect(await outcome()).toBe('M057_ADV_E002');
  registry.write(feedFiles({ ...overflow, affected: [{ range: 'early ones' }] }));
  expect(await app.run('audit')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_ADV_E003]: the advisory \`[ROOT]/registry/advisories/by-id/MCHI-2026-0001.yaml\` is malformed: \`early ones\` is not a range: \`early\` is not a version or a comparison
     --> ../registry/advisories/by-id/MCHI-2026-0001.yaml:6:12
    6 |   - range: early ones
      |            ^^^^^^^^^^
    hint: write a range such as \`^1.2\`, \`~1.2.3\`, \`>=1.2, <2\`, \`=1.2.3\` or \`*\`"
  `);
  rmSync(registry.path('advisories'), { recursive: true });
  expect(await app.run('audit')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_ADV_E002]: the advisory feed is unavailable, so nothing was audited
      there is no \`[ROOT]/registry/advisories/index.jsonl\`
    hint: a registry that knows of no advisory keeps an empty file there, which \`registry init\` writes; \`MOCHI_ADVISORIES\` names another feed"
  `);
});

test('`MOCHI_ADVISORIES` may name a plain folder of YAML and OSV files', async () => {
  await using sandbox = await newSandbox();
  const { call, outcome } = await textApp(sandbox);
  const env = { MOCHI_ADVISORIES: '../own feed' };
  expect(await outcome({ env })).toBe('M057_ADV_E002');
  const feed = sandbox.folder('own feed');
  expect((await call('audit', { env })).warnings[0].message).toContain('holds no advisory');

  const osv = { id: 'OSV-1', affected: [{ package: { ecosystem: 'Mochi', name: 'text' }, versions: ['1.0.0'] }] };
  feed.write({
    'text/2026/a.yml': Buffer.from('\ufeffid: A-1\r\npackage: text\r\nversions: "*"\r\n', 'utf16le'),
    'b.json': `\ufeff${JSON.stringify(osv, null, '\t')}`,
    'README.md': 'Ours',
    '.github/workflows/check.yml': 'on: push',
  });
  expect(await outcome({ env })).toBe('A-1,OSV-1');
  feed.write({ 'c.yaml': 'id: A-3' });
  expect(await outcome({ env })).toBe('M057_ADV_E003');
});
