// Where PostgreSQL and S3 are not what one would assume.

import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Bucket } from '../../../daemon/services/hosting/storage/cluster/bucket';
import { plaintextWarning } from '../../../daemon/services/hosting/storage/cluster/database-tls';
import { ca, serverIdentity } from '../../registries/certificates';
import { sharingServices } from './scene';
import { s3Env } from './services.mjs';

const newCluster = sharingServices();

test('where `sslmode` means something else than to `psql`, the error gives a way that works', async () => {
  await using cluster = await newCluster();
  const root = cluster.sandbox.folder();
  root.write({ 'ca.pem': ca });
  const connect = (query: string) => root.run('registry', 'token', 'ls', '--database', `${cluster.database}${query}`);
  expect(await connect('?sslmode=prefer')).toMatch(/^exit 2\n.*never falls back.*`sslmode=disable`/s);
  expect(await connect('?sslmode=disable')).toMatch(/^exit 0/);

  await cluster.services.postgres.demandTls(serverIdentity);
  expect(await connect('')).toMatch(/^exit 2\n.*uses no TLS.*sslmode=verify-full/s);
  expect(await connect('?sslmode=require')).toMatch(/^exit 2\n.*sslrootcert=.*uselibpqcompat=true/s);
  expect(await connect('?sslmode=require&uselibpqcompat=true')).toMatch(/^exit 0/);
  expect(await connect('?sslmode=verify-full&sslrootcert=ca.pem')).toMatch(/^exit 0/);
});

test.each([
  ['postgres://db.corp.example/mochi', true],
  ['postgres://localhost/mochi?host=db.corp.example', true],
  ['postgres://db.corp.example/mochi?sslmode=disable', false],
  ['postgres://127.0.0.1/mochi', false],
  ['postgres://localhost/mochi?host=/run/postgresql', false],
])('%s gets a warning of plain text: %s', (url, isWarned) => {
  expect(plaintextWarning(new URL(url), {}) !== undefined).toBe(isWarned);
});

test('an upload has the checksum that a bucket with Object Lock demands', async () => {
  // moto does not enforce it.
  const stored: string[] = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const md5 = request.headers['content-md5'];
    const fault = !md5 ? 'InvalidRequest' : md5 !== createHash('md5').update(body).digest('base64') && 'BadDigest';
    if (fault) return void response.writeHead(400).end(`<Error><Code>${fault}</Code></Error>`);
    stored.push(`${body}`);
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const env = s3Env(`http://127.0.0.1:${server.address().port}`);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const bucket = new Bucket('s3://locked', env);
  onTestFinished(() => {
    bucket.close();
    server.close();
    vi.unstubAllEnvs();
  });
  await bucket.put('blobs/one', Buffer.from('tarball'));
  expect(stored).toEqual(['tarball']);
});
