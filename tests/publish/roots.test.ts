import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { startSigstore } from './local-sigstore';
import { publishable } from './packages';
import { startScene } from './scene';

/** The files of a TUF repository with one key for every role. Keys are written in order, as signing needs them. */
function tufRepository() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const keyval = { public: publicKey.export({ format: 'der', type: 'spki' }).subarray(-32).toString('hex') };
  const role = { keyids: ['one'], threshold: 1 };
  const metadata = (_type: string, version: number, fields: object) => {
    const entries = Object.entries({
      _type,
      expires: '2999-01-01T00:00:00Z',
      spec_version: '1.0.0',
      version,
      ...fields,
    });
    const signed = Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
    const sig = sign(null, Buffer.from(JSON.stringify(signed)), privateKey).toString('hex');
    return JSON.stringify({ signed, signatures: [{ keyid: 'one', sig }] });
  };
  return (version: number, target: string) => ({
    '/root.json': metadata('root', 1, {
      consistent_snapshot: false,
      keys: { one: { keytype: 'ed25519', keyval, scheme: 'ed25519' } },
      roles: { root: role, snapshot: role, targets: role, timestamp: role },
    }),
    '/timestamp.json': metadata('timestamp', version, { meta: { 'snapshot.json': { version } } }),
    '/snapshot.json': metadata('snapshot', version, { meta: { 'targets.json': { version } } }),
    '/targets.json': metadata('targets', version, {
      targets: {
        'trusted_root.json': {
          hashes: { sha256: createHash('sha256').update(target).digest('hex') },
          length: target.length,
        },
      },
    }),
    '/targets/trusted_root.json': target,
  });
}

test('the trust root is updated through TUF, and neither a rollback nor a changed file replaces it', async () => {
  await using sandbox = await startSandbox();
  await using sigstore = await startSigstore();
  const filesAt = tufRepository();
  let files = filesAt(2, sigstore.trustedRoot);
  await using server = createServer(({ url }, response) => response.writeHead(files[url] ? 200 : 404).end(files[url]));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const anywhere = sandbox.folder();
  anywhere.write({ 'root.json': files['/root.json'] });
  const update = ['audit', 'roots', '--tuf-url', `http://127.0.0.1:${(server.address() as AddressInfo).port}`];

  expect(await anywhere.run('audit', 'roots', '--offline')).toMatch(
    /^exit 0.*rekor\.sigstore\.dev.*is built-in, not checked/s,
  );
  expect(await anywhere.run(...update, '--tuf-root', 'root.json')).toMatchInlineSnapshot(`
    "exit 0
    fulcio  http://127.0.0.1:[PORT]  since 2020-01-01
    rekor   http://127.0.0.1:[PORT]  since 2020-01-01
    ctlog   http://127.0.0.1:[PORT]  since 2020-01-01
    The trust root is home/config/sigstore-root.json, updated from http://127.0.0.1:[PORT]"
  `);
  const other = sigstore.trustedRoot.replaceAll('2020', '2021');
  files = filesAt(1, other);
  expect((await anywhere.json(...update)).error.code).toBe('M057_SIG_E009');
  files = { ...filesAt(3, `${other} `), '/targets/trusted_root.json': other };
  expect((await anywhere.json(...update)).error.code).toBe('M057_SIG_E008');
  expect((await anywhere.json('audit', 'roots', '--offline')).authorities[0]).toMatchObject({
    url: sigstore.url,
    from: '2020-01-01T00:00:00.000Z',
  });
});

test('a signature by a log that the trust root lacks has the root updated, from where it came', async () => {
  await using scene = await startScene('--write-auth', 'bearer:write');
  await using retired = await startSigstore();
  const { sandbox, sigstore } = scene;
  const strings = sandbox.project(publishable('strings'));
  await strings.withEnv({ ...sigstore.gitHub(), MOCHI_TOKEN: 'write' }).must('publish');

  const filesAt = tufRepository();
  let files = filesAt(1, retired.trustedRoot);
  await using server = createServer(({ url }, response) => response.writeHead(files[url] ? 200 : 404).end(files[url]));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const app = sandbox
    .project({ dependencies: { strings: '1' }, files: { 'root.json': files['/root.json'] } })
    .withEnv({ MOCHI_SIGSTORE_ROOTS: undefined });
  await app.must(
    'audit',
    'roots',
    '--tuf-url',
    `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    '--tuf-root',
    'root.json',
  );
  expect((await app.json('fetch')).error.hint).toContain('`mochi pkg audit roots`');
  files = filesAt(2, sigstore.trustedRoot);
  expect(await app.run('fetch')).toMatch(/^exit 0.*updated the trust root/s);
});
