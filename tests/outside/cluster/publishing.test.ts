import { expect, test, vi } from 'vitest';
import { gitHubJob } from '../../publish/identities';
import { startSigstore } from '../../publish/local-sigstore';
import { publishable } from '../../publish/packages';
import { sharingServices } from './scene';

const newCluster = sharingServices();

test('what one server learns of a publisher, a signature or a used token, the other knows', async () => {
  await using sigstore = await startSigstore();
  await using cluster = await newCluster();
  const { sandbox } = cluster;
  sandbox.folder().write({ 'trusted_root.json': sigstore.trustedRoot });
  sandbox.env.MOCHI_SIGSTORE_ROOTS = sandbox.folder().path('trusted_root.json');
  const flags = ['--blobs', cluster.blobs, '--writable', ...sigstore.issuerFlags];
  const one = await cluster.start(...flags);
  const other = await cluster.start(...flags, '--public-url', one.url);

  const job = sandbox.project(publishable('strings')).withEnv({ ...sigstore.gitHub(), MOCHI_REGISTRY: one.url });
  await job.must('publish', 'register');
  await job.must('publish');
  const app = sandbox.project({ dependencies: { strings: '^1' } });
  await app.must('fetch', '--strict-sigstore', '--registry', other.url);
  expect(app.read('mochi.lock')).toContain('acme/strings .github/workflows/publish.yml');

  const yank = async ({ url }, token: string) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    return (await fetch(`${url}/yank/-/strings/1.0.0`, { method: 'POST', headers, body: '{}' })).status;
  };
  const [stranger, publisher] = await Promise.all(
    ['else/where', 'acme/strings'].map((repository) => sigstore.token('github', gitHubJob(repository), one.url)),
  );
  expect([await yank(other, stranger), await yank(other, publisher), await yank(one, publisher)]).toEqual([
    403, 200, 401,
  ]);
  await vi.waitFor(async () => expect(await one.lines('strings')).toMatchObject([{ y: true }]), 30_000);
});
