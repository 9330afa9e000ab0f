import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { signStatement } from '../../daemon/io/signing/sign';
import { parseTrustRoot } from '../../daemon/io/signing/trust-root';
import { GitRepository } from '../io/workspace/git-repository';
import { sharingOneDaemon } from '../support/sandbox';
import { gitHubJob } from './identities';
import { type LocalSigstore, startSigstore } from './local-sigstore';
import { bundleOf, packed } from './uploads';

const startSandbox = sharingOneDaemon();
let sigstore: LocalSigstore;
let releases = 0;
beforeAll(async () => {
  sigstore = await startSigstore();
});
afterAll(() => sigstore[Symbol.asyncDispose]());

/** A project that depends on a signed release, which no other test has put in the store. */
async function signedDependency() {
  const sandbox = await startSandbox({ MOCHI_SIGSTORE_ROOTS: 'root.json' });
  const version = `1.0.${releases++}`;
  const [id, signer] = [`signed@${version}`, `${sigstore.url}/github acme/strings .github/workflows/publish.yml`];
  const tarball = await packed(id);
  const { blobPath } = await sandbox.registry.add('signed', version, { tarball, line: { pr: { signer } } });
  const bundlePath = `${blobPath.slice(sandbox.registry.dir.length + 1)}.sigstore`;
  const bundle = await bundleOf(sigstore, id, tarball);
  sandbox.registry.write({ [bundlePath]: bundle });
  const app = sandbox.project({ dependencies: { signed: '^1' }, files: { 'root.json': sigstore.trustedRoot } });
  const connection = await sandbox.connect();
  const call = (method: string, params = {}) =>
    connection
      .sendRequest(method, { cwd: app.dir, env: sandbox.env, ...params })
      .catch(({ data }) => ({ error: data }));
  return {
    ...{ sandbox, app, id, version, tarball, bundle, bundlePath, call },
    outcome: async (method: string, params = {}) => (await call(method, params)).error?.code ?? 'ok',
    serve: (bytes: Uint8Array | string) => sandbox.registry.write({ [bundlePath]: bytes }),
    strip: () => rmSync(sandbox.registry.path(bundlePath)),
    [Symbol.asyncDispose]: () => sandbox[Symbol.asyncDispose](),
  };
}

const edited = (bundle: Buffer, edit: (parsed) => void) => {
  const parsed = JSON.parse(`${bundle}`);
  edit(parsed);
  return JSON.stringify(parsed);
};

test.each([
  ['a stripped bundle', 'M057_SIG_E004', (s) => s.strip()],
  [
    "another tarball's bundle",
    'M057_SIG_E004',
    async (s) => s.serve(await bundleOf(sigstore, s.id, await packed(s.id, '#'))),
  ],
  [
    "another package's bundle",
    'M057_SIG_E004',
    async (s) => s.serve(await bundleOf(sigstore, `other@${s.version}`, s.tarball)),
  ],
  [
    "another version's bundle",
    'M057_SIG_E004',
    async (s) => s.serve(await bundleOf(sigstore, 'signed@2.0.0', s.tarball)),
  ],
  [
    'another repository',
    'M057_SIG_E006',
    async (s) => s.serve(await bundleOf(sigstore, s.id, s.tarball, gitHubJob('other/strings'))),
  ],
  [
    'a repository that starts the same',
    'M057_SIG_E006',
    async (s) => s.serve(await bundleOf(sigstore, s.id, s.tarball, gitHubJob('acme/strings2'))),
  ],
  [
    'a changed log entry',
    'M057_SIG_E005',
    (s) => s.serve(edited(s.bundle, (b) => Object.assign(b.verificationMaterial.tlogEntries[0], { logIndex: '0' }))),
  ],
  ['the public trust root', 'M057_SIG_E004', (s) => Object.assign(s.sandbox.env, { MOCHI_SIGSTORE_ROOTS: '' })],
  ['a trust root that is none', 'M057_SIG_E008', (s) => s.app.write({ 'root.json': '{}' })],
])('nothing is installed with %s', async (_what, code, spoil) => {
  await using scene = await signedDependency();
  await spoil(scene);
  expect(await scene.outcome('fetch')).toBe(code);
  expect(await scene.outcome('vendor')).toBe(code);
  expect(await scene.outcome('audit/signatures')).toBe(code);
  expect(scene.app.exists('.mochi/deps/signed') || scene.app.exists('vendor')).toBe(false);
});

test('the store keeps a verified bundle, while an audit asks the registry again', async () => {
  await using scene = await signedDependency();
  expect(await scene.outcome('fetch')).toBe('ok');
  scene.strip();
  expect(await scene.outcome('vendor', { directory: 'elsewhere', dryRun: true })).toBe('ok');
  expect(await scene.outcome('audit/signatures', { offline: true })).toBe('ok');
  expect((await scene.app.run('audit', 'signatures')).replaceAll(scene.version, 'V')).toMatchInlineSnapshot(`
    "exit 1
    signed@V  failed  http://127.0.0.1:[PORT]/github acme/strings .github/workflows/publish.yml
    1 registry package: 1 failed
    error[M057_SIG_E004]: \`signed@V\` is signed by \`http://127.0.0.1:[PORT]/github acme/strings .github/workflows/publish.yml\`, and the registry lacks the bundle that proves it
    hint: do not use it; tell whoever runs the registry"
  `);
  expect(await scene.outcome('resolve', { check: true })).toBe('ok');
  expect(await scene.outcome('resolve', { check: true, strictSigstore: true })).toBe('M057_SIG_E004');
  expect(await scene.outcome('vendor')).toBe('ok');
});

test("a mirror's bundle stands in for a wrong one", async () => {
  await using scene = await signedDependency();
  scene.sandbox.newRegistry('mirror').write({ [scene.bundlePath]: scene.bundle });
  scene.app.declare({ dependencies: { signed: '^1' }, more: '[registry]\nfallback = "../mirror"' });
  scene.serve('{}');
  const { error, warnings } = await scene.call('fetch');
  expect([error, warnings[0].message]).toEqual([undefined, expect.stringContaining('stands in')]);
});

test('a vendored package is verified from its own bundle', async () => {
  await using scene = await signedDependency();
  const vendored = `vendor/packages/-/signed/${scene.version}.tar.zst.sigstore`;
  expect([await scene.outcome('vendor'), await scene.outcome('fetch')]).toEqual(['ok', 'ok']);
  scene.app.write({ [vendored]: await bundleOf(sigstore, scene.id, scene.tarball, gitHubJob('other/strings')) });
  expect(await scene.outcome('fetch')).toBe('M057_SIG_E006');
  rmSync(scene.app.path(vendored));
  expect([await scene.outcome('fetch'), await scene.outcome('vendor/verify')]).toEqual([
    'M057_SIG_E004',
    'M057_BLOB_E006',
  ]);
  expect([await scene.outcome('vendor'), await scene.outcome('fetch', { offline: true })]).toEqual(['ok', 'ok']);
});

test('a signer that is dropped from the lock, or from the index, is noticed', async () => {
  await using scene = await signedDependency();
  await scene.call('vendor');
  scene.app.write({ 'mochi.lock': scene.app.read('mochi.lock').replace(/signer = .*\n/, '') });
  for (const method of ['fetch', 'vendor/verify']) expect(await scene.outcome(method)).toBe('M057_BLOB_E006');
  for (const method of ['vendor', 'audit/signatures']) expect(await scene.outcome(method)).toBe('M057_LOCK_E002');
  rmSync(scene.app.path('vendor'), { recursive: true });
  expect(await scene.outcome('fetch')).toBe('M057_LOCK_E002');
  expect([await scene.outcome('resolve'), await scene.outcome('fetch')]).toEqual(['ok', 'ok']);
  await scene.sandbox.registry.add('signed', '1.1.0');
  expect(await scene.outcome('update')).toBe('M057_LOCK_E007');
});

test('a rebuild that differs names a moved tag, and is a finding even without the bundle', async () => {
  await using scene = await signedDependency();
  const git = new GitRepository(scene.sandbox, 'source');
  git.commit({ 'mochi.toml': `[package]\nname = "signed"\nversion = "${scene.version}"\n`, 'README.md': 'later' });
  git.git('tag', 'moved');
  const problem = async () => (await scene.call('rebuild', { fromSource: `${git.url}@moved` })).packages[0].problem;
  expect((await problem()).message).toMatch(/the tag is at \w{40}, while the release was signed at c{40}/);
  scene.strip();
  expect((await problem()).code).toBe('M057_REPRO_E003');
  const { error } = await scene.call('rebuild', { fromSource: 'https://me:secret@127.0.0.1:1/tools' });
  expect(error.message).toBe('`https://127.0.0.1:1/tools` names no tag');
});

test('a Sigstore that cannot be reached is reported with the network settings that count', async () => {
  const root = parseTrustRoot('local', () => sigstore.trustedRoot);
  const token = await sigstore.token('github', gitHubJob(), 'sigstore');
  await expect(signStatement({ MOCHI_REKOR_URL: 'http://127.0.0.1:1' }, root, '{}', token)).rejects.toMatchObject({
    problem: { code: 'M057_SIG_E003', hint: expect.stringContaining('NODE_EXTRA_CA_CERTS') },
  });
});

test('`--strict-sigstore` allows no unsigned package', async () => {
  await using scene = await signedDependency();
  await scene.sandbox.registry.add('plain', '1.0.0');
  scene.app.declare({ dependencies: { signed: '^1', plain: '^1' } });
  expect([await scene.outcome('fetch'), await scene.outcome('audit/signatures')]).toEqual(['ok', 'ok']);
  expect(await scene.app.run('lock', '--check', '--strict-sigstore')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SIG_E004]: \`--strict-sigstore\` allows no unsigned package
      plain@1.0.0
    hint: move to versions that are signed, which \`mochi pkg info <PACKAGE>\` shows"
  `);
  for (const method of ['fetch', 'audit/signatures']) {
    expect(await scene.outcome(method, { strictSigstore: true })).toBe('M057_SIG_E004');
  }
});

test.each([
  ['has lost', () => undefined],
  ['has replaced', (entry) => ({ ...entry, body: btoa('{}') })],
  [
    'cannot prove',
    ({ body, verification: { inclusionProof } }) => ({
      body,
      verification: { inclusionProof: { ...inclusionProof, hashes: ['00'] } },
    }),
  ],
])('a log that %s an entry fails the transparency audit', async (_what, change) => {
  await using scene = await signedDependency();
  const [{ status, logIndex }] = (await scene.call('audit/transparency')).packages;
  expect(status).toBe('verified');
  const entry = change(Object.values(sigstore.entries.get(logIndex))[0]);
  sigstore.entries.set(logIndex, entry && { uuid: entry });
  expect([await scene.outcome('audit/signatures'), await scene.outcome('audit/transparency')]).toEqual([
    'ok',
    'M057_SIG_E005',
  ]);
});
