import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { signerOf } from '../../../daemon/io/signing/identity';
import { readTrustRoot } from '../../../daemon/io/signing/trust-root';
import { verifyBundle } from '../../../daemon/io/signing/verify-bundle';
import { publishable } from '../../publish/packages';
import { startScene } from '../../publish/scene';
import { distFolder } from '../../support/command';
import { startSandbox } from '../../support/sandbox';

const { MOCHID_TEST_TOOLS, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;
const tools = MOCHID_TEST_TOOLS ?? join(XDG_CACHE_HOME, 'mochid-test-tools');
const data = join(import.meta.dirname, '../../../../shared/data/sigstore');
if (!existsSync(data)) console.warn(`skipped the bundles from the public Sigstore: there is no ${data}`);

describe.skipIf(!existsSync(data))('a bundle from the public Sigstore', () => {
  const bundles = ['happy-path-v0.3', 'happy-path-intoto-in-dsse-v3', 'rekor2-happy-path', 'rekor2-dsse-happy-path'];
  /** Those of Rekor v2 are from the staging services, and bring their root. The others meet the one that we ship. */
  const verify = (name: string, edit = (text: string) => text) => {
    const own = join(data, name, 'trusted_root.json');
    const root = readTrustRoot({ MOCHI_HOME: data, MOCHI_SIGSTORE_ROOTS: existsSync(own) ? own : '' }, data);
    const bundle = edit(readFileSync(join(data, name, 'bundle.sigstore.json'), 'utf8'));
    return verifyBundle(root, Buffer.from(bundle), name, readFileSync(join(data, 'a.txt')));
  };

  test.each(bundles)('%s passes, and names its workflow without a ref', (name) => {
    const { identity } = verify(name);
    expect(signerOf(identity)).toMatch(
      /^https:\/\/token\.actions\.githubusercontent\.com [\w-]+\/[\w-]+ \.github\/workflows\/[\w-]+\.yml$/,
    );
    expect([identity.ownerId, identity.repositoryId].join()).toMatch(/^\d+,\d+$/);
  });

  test.each(bundles)('%s fails with one letter of its signature changed', (name) => {
    const changed = (text: string) =>
      text.replace(/(?<="sig(nature)?":\s*".{20})./, (letter) => (letter === 'A' ? 'B' : 'A'));
    expect(() => verify(name, changed)).toThrow('does not verify');
  });
});

test('GNU tar unpacks a tarball, which is the same under another umask, locale and time zone', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const files = {
    [`src/${'deep/'.repeat(30)}${'é'.repeat(100)}.mochi`]: 'let long = 1\n',
    'src/Irmak.mochi': 'let i = 1\n',
  };
  const strings = sandbox.project(publishable('@acme/strings', '1.0.0', { files }));
  const packed = await strings.json('pack', '--out', '../first.tar.zst');

  const shell = (script: string, env = {}) =>
    execFileSync('sh', ['-ec', script], { cwd: sandbox.root, env: { ...sandbox.env, ...env }, encoding: 'utf8' });
  const elsewhere = { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Chatham', NODE: process.execPath, DIST: distFolder };
  shell('umask 077; cp -r strings copy; "$NODE" "$DIST/mochi-pkg.js" -C copy pack --out ../second.tar.zst', elsewhere);
  expect(readFileSync(join(sandbox.root, 'second.tar.zst'))).toEqual(readFileSync(packed.path));

  expect(shell('tar --version')).toContain('GNU tar');
  const listed = shell('mkdir out; tar --zstd --quoting-style=literal -xvf first.tar.zst -C out 2>&1', {
    LC_ALL: 'C.UTF-8',
  });
  expect(listed.trimEnd().split('\n')).toEqual(packed.files.map(({ path }) => path));
  for (const [path, content] of Object.entries(files)) expect(sandbox.folder('out').read(path)).toBe(content);
});

test("Sigstore's Python client verifies a bundle of ours, for its own tarball alone", async () => {
  await using scene = await startScene();
  const { sandbox, sigstore } = scene;
  const job = sandbox.project(publishable('strings')).withEnv(sigstore.gitHub());
  await job.must('publish', 'register');
  await job.must('publish', '--out', 'strings.tar.zst');

  const service = {
    url: sigstore.url,
    majorApiVersion: 1,
    validFor: { start: '2020-01-01T00:00:00Z' },
    operator: 'local',
  };
  const signingConfig = {
    mediaType: 'application/vnd.dev.sigstore.signingconfig.v0.2+json',
    ...{ caUrls: [service], oidcUrls: [service], rekorTlogUrls: [service], tsaUrls: [] },
    ...{ rekorTlogConfig: { selector: 'ANY' }, tsaConfig: { selector: 'ANY' } },
  };
  const mediaType = 'application/vnd.dev.sigstore.clienttrustconfig.v0.1+json';
  job.write({
    'trust.json': JSON.stringify({ mediaType, trustedRoot: JSON.parse(sigstore.trustedRoot), signingConfig }),
  });
  const verify = (repository: string) => {
    const identity = `https://github.com/${repository}/.github/workflows/publish.yml@refs/tags/v1.0.0`;
    const policy = ['--cert-identity', identity, '--cert-oidc-issuer', `${sigstore.url}/github`];
    const words = ['--trust-config', 'trust.json', 'verify', 'identity', '--offline', ...policy, 'strings.tar.zst'];
    const options = { cwd: job.dir, env: sandbox.env, encoding: 'utf8' } as const;
    const { status, stderr, error } = spawnSync(join(tools, 'sigstore-python/bin/sigstore'), words, options);
    return `${status} ${error ?? stderr.replace(/\s+/g, ' ')}`;
  };
  expect(verify('acme/strings')).toMatch(/^0 .*OK: strings\.tar\.zst/);
  expect(verify('acme/other')).toMatch(/^1 .*SANs/);
  job.write({ 'strings.tar.zst': 'other bytes' });
  expect(verify('acme/strings')).toMatch(/^1 .*subject/);
});
