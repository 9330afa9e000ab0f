// PostgreSQL and an S3 server (moto) of the caller's own, on loopback. install.sh installs both.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateBucketCommand, DeleteObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import pg from 'pg';

const { MOCHID_TEST_TOOLS, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;
const tools = MOCHID_TEST_TOOLS || join(XDG_CACHE_HOME, 'mochid-test-tools');

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
const password = 'database-s3cret';

/** With keys given and the metadata service off, the SDK asks no address but the endpoint. */
export const s3Env = (endpoint) => ({
  AWS_ENDPOINT_URL: endpoint,
  AWS_ACCESS_KEY_ID: 'testing',
  AWS_SECRET_ACCESS_KEY: 'bucket-s3cret',
  AWS_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
});

export async function startServices() {
  const starting = [startPostgres(), startS3()];
  const [postgres, s3] = await Promise.all(starting).catch(async (error) => {
    await Promise.allSettled(starting.map(async (service) => (await service).stop()));
    throw error;
  });
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_REGION: region } = s3Env();
  const client = new S3Client({ endpoint: s3.url, region, credentials: { accessKeyId, secretAccessKey } });
  let made = 0;
  return {
    postgres,
    s3,
    /** An empty database, whose owner is no superuser, and an empty bucket. */
    async newRegistry() {
      const name = `registry${++made}`;
      await sql(postgres.urlOf('postgres', 'postgres'), `CREATE DATABASE ${name} OWNER mochi`);
      await client.send(new CreateBucketCommand({ Bucket: name }));
      const removeObject = (path) => client.send(new DeleteObjectCommand({ Bucket: name, Key: `main/${path}` }));
      const putObject = (path, Body) => client.send(new PutObjectCommand({ Bucket: name, Key: `main/${path}`, Body }));
      return { database: postgres.urlOf(name), blobs: `s3://${name}/main`, putObject, removeObject };
    },
    stop: () => Promise.all([postgres.stop(), s3.stop()]),
  };
}

export async function sql(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return client
    .query(text)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

/** Stands between a server and a service, to cut the way or make it go silent. */
export async function startRelay(targetPort) {
  const sockets = new Set();
  let mode = 'open';
  const relay = { swallowed: 0 };
  const server = createServer((near) => {
    if (mode === 'cut') return near.resetAndDestroy();
    const far = connect(targetPort, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('data', (bytes) => (mode === 'silent' ? relay.swallowed++ : to.write(bytes)));
      from.on('error', () => undefined).on('close', () => sockets.delete(from) && mode !== 'silent' && to.end());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(relay, {
    port: server.address().port,
    set(next) {
      if (next === 'cut' || mode === 'silent') for (const socket of sockets) socket.destroy();
      [mode, relay.swallowed] = [next, 0];
    },
    stop() {
      relay.set('cut');
      server.close();
    },
  });
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a program and waits until `probe` no longer throws. Gives its process id and the way to end it. */
export async function startProgram(program, words, options, probe) {
  const child = spawn(program, words, { stdio: 'ignore', ...options });
  await once(child, 'spawn');
  const ended = once(child, 'exit');
  const stop = async (signal = 'SIGKILL') => void (child.kill(signal) && (await ended));
  for (const deadline = Date.now() + 180_000; ; await sleep(50)) {
    try {
      await probe();
      return { stop, pid: child.pid };
    } catch (cause) {
      if (child.exitCode === null && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${program} did not start`, { cause });
    }
  }
}

async function startPostgres() {
  const bin = `/usr/lib/postgresql/${Math.max(...readdirSync('/usr/lib/postgresql').map(Number))}/bin`;
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'mochi-postgres-')), await freePort()];
  // PostgreSQL does not run as root; Debian's package makes a user for it.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const options = { cwd: folder, env: {}, ...(process.getuid() === 0 && { uid: idOf('-u'), gid: idOf('-g') }) };
  if (options.uid) chownSync(folder, options.uid, options.gid);
  const init = ['-D', 'data', '-U', 'postgres', '--auth=trust', '--no-sync', '--encoding=UTF8', '--locale=C.UTF-8'];
  execFileSync(join(bin, 'initdb'), init, options);

  const urlOf = (database, user = 'mochi') => `postgres://${user}:${password}@127.0.0.1:${port}/${database}`;
  const administer = (text) => sql(urlOf('postgres', 'postgres'), text);
  // Without fsync a crash of PostgreSQL still loses nothing; only one of the machine would.
  const words = ['-D', 'data', '-p', `${port}`, '-h', '127.0.0.1', '-k', '', '-F'];
  const start = () => startProgram(join(bin, 'postgres'), words, options, () => administer('SELECT'));
  let running = await start();
  await administer('CREATE ROLE mochi LOGIN');
  return {
    port,
    urlOf,
    /** As in a power cut: nothing is shut down, and the next start recovers from the log. */
    crash: () => running.stop('SIGQUIT'),
    /** As a managed database does, with a certificate from an authority of its own. Only the superuser is exempt. */
    async demandTls({ cert, key }) {
      const access = 'host all postgres all trust\nhostssl all all all trust\n';
      for (const [name, text] of Object.entries({ 'server.crt': cert, 'server.key': key, 'pg_hba.conf': access })) {
        writeFileSync(join(folder, 'data', name), text, { mode: 0o600 });
        if (options.uid) chownSync(join(folder, 'data', name), options.uid, options.gid);
      }
      await administer('ALTER SYSTEM SET ssl = on');
      await running.stop('SIGINT');
      running = await start();
    },
    async restart() {
      running = await start();
    },
    stop: () => running.stop('SIGQUIT').then(() => rmSync(folder, { recursive: true, force: true })),
  };
}

async function startS3() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const words = ['-H', '127.0.0.1', '-p', `${port}`];
  const env = { MOTO_EC2_LOAD_DEFAULT_AMIS: 'false', ...s3Env(url) };
  // A request that comes while it starts may never be answered.
  const probe = () => fetch(url, { signal: AbortSignal.timeout(10_000) });
  return { port, url, ...(await startProgram(join(tools, 'moto/bin/moto_server'), words, { env }, probe)) };
}
