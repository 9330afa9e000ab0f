import { randomBytes } from 'node:crypto';
import { Client } from 'undici';
import { expect, test, vi } from 'vitest';
import { ca, serverIdentity } from '../registries/certificates';
import { startSandbox } from '../support/sandbox';
import { serve } from './serving';

test.each([true, false])('a server that is told to stop finishes a download first (HTTP/2: %s)', async (allowH2) => {
  await using sandbox = await startSandbox();
  // More than the buffers on the way can hold.
  const tarball = Buffer.alloc(24 << 20, randomBytes(1024));
  const { blake3: hash } = await sandbox.registry.add('large', '1.0.0', { tarball });
  sandbox.folder().write({ 'tls.pem': `${serverIdentity.cert}\n${serverIdentity.key}` });
  const { url, command } = await serve(sandbox.folder(), 'registry', 'serve', '--local=registry', '--cert=tls.pem');
  const connect = () => new Client(url, { allowH2, connect: { ca } });
  const path = `/blobs/${hash.slice(0, 2)}/${hash.slice(2, 4)}/${hash}`;
  const { body } = await connect().request({ method: 'GET', path });

  const ended = command.stop('SIGTERM');
  await vi.waitFor(
    () => expect(connect().request({ method: 'HEAD', path: '/livez' })).rejects.toThrow('ECONNREFUSED'),
    20_000,
  );
  expect(tarball.equals(await body.bytes())).toBe(true);
  expect((await ended).status).toBe(0);
});

test('a server logs and counts requests, and goes on serving while it drains', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const flags = ['--local=registry', '--log=requests.log', '--drain=600'];
  const { url, command } = await serve(sandbox.folder(), 'registry', 'serve', ...flags);
  const statusOf = async (path: string) => (await fetch(url + path)).status;
  expect([await statusOf('/le/ft/-/left?token=s3cret'), await statusOf('/readyz')]).toEqual([200, 200]);
  expect(await (await fetch(`${url}/metrics`)).text()).toContain(
    'mochi_registry_request_duration_seconds_count{kind="index",status="200"} 1',
  );
  const logged = await vi.waitFor(() => JSON.parse(sandbox.folder().read('requests.log').split('\n')[0]), 20_000);
  const bytes = sandbox.registry.read('le/ft/-/left').length;
  expect(logged).toMatchObject({ method: 'GET', path: '/le/ft/-/left', status: 200, bytes, ip: '127.0.0.1' });

  const ended = command.stop('SIGTERM');
  await vi.waitUntil(async () => (await statusOf('/readyz')) === 503, 20_000);
  expect([await statusOf('/le/ft/-/left'), await statusOf('/livez')]).toEqual([200, 200]);
  command.stop('SIGTERM');
  expect((await ended).stdout).not.toContain('s3cret');
});

test('a wrong choice of storage is refused without showing the password', async () => {
  await using sandbox = await startSandbox();
  const start = (...flags) => sandbox.folder().run('registry', 'serve', ...flags);
  expect(await start()).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: no registry is given
    hint: give \`--local DIR\`, or \`--database URL\` with \`--blobs s3://BUCKET\`"
  `);
  expect(await start('--database=postgres://mochi:s3/cr#et@127.0.0.1/db', '--blobs=s3://mochi')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: the address of the database is malformed
    hint: write a \`postgres://\` URL, and percent-encode any special character in its password"
  `);
  expect(
    await start('--database=postgres://127.0.0.1/db', '--blobs=https://key:s3cret@127.0.0.1'),
  ).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`--blobs\` is not the address of a bucket
    hint: write \`s3://BUCKET\` or \`s3://BUCKET/FOLDER\`, and name any other store in \`AWS_ENDPOINT_URL\`"
  `);
});
