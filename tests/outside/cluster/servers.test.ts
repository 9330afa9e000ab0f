import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { expect, test, vi } from 'vitest';
import { blobPath } from '../../../daemon/io/registry/layout';
import { type Server, sharingServices } from './scene';
import { sql } from './services.mjs';

const newCluster = sharingServices();
const patiently = { timeout: 60_000, interval: 100 };
/** The time within which a change must show. Load only makes the wait longer, so it cannot fail a test. */
const promisedMs = 1000;

const feedOf = async (server: Server) =>
  `${(await server.get('feed.jsonl')).bytes}`.split('\n').flatMap((line) => (line ? JSON.parse(line).v : []));

/** Makes every publish wait at its last statement, with its files' rows and its index written but not committed. */
async function blockCommits(database: string) {
  const client = new pg.Client(database);
  await client.connect();
  await client.query('BEGIN; LOCK feed IN SHARE MODE');
  return {
    reached: () =>
      vi.waitUntil(async () => (await sql(database, 'SELECT FROM pg_locks WHERE NOT granted')).length > 0, patiently),
    release: () => client.end(),
  };
}

test('two servers agree on one winner, and show each change within a second', async () => {
  await using cluster = await newCluster();
  const [one, other] = await Promise.all([cluster.startServer(), cluster.startServer()]);
  for (const version of ['1.0.0', '1.1.0', '1.2.0']) {
    const uploads = await Promise.all(
      [one, other, one, other].map((server, n) => server.publish('left', version, `${n}`)),
    );
    expect(uploads.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
    const winner = { v: version, b3: uploads.find(({ status }) => status === 201).b3 };
    await sleep(promisedMs);
    for (const server of [one, other]) expect((await server.lines('left'))[0]).toMatchObject(winner);
  }
  const { headers } = await other.get('le/ft/-/left');
  expect((await one.get('le/ft/-/left', { 'if-none-match': headers.get('etag') })).status).toBe(304);

  expect((await one.yank('left', '1.2.0')).status).toBe(200);
  await sleep(promisedMs);
  expect((await other.lines('left'))[0]).toMatchObject({ v: '1.2.0', y: true });
  expect(JSON.parse(`${(await other.get('_search?q=left')).bytes}`)).toMatchObject([{ version: '1.1.0' }]);
  expect(await other.wholeVersions('left')).toEqual(['1.0.0', '1.1.0', '1.2.0']);
});

test('a server that is killed in mid-publish leaves no half of a release, and loses none that it acknowledged', async () => {
  await using cluster = await newCluster();
  const [survivor, ...doomed] = await Promise.all([1, 2, 3, 4].map(() => cluster.startServer()));

  cluster.relays.bucket.set('silent');
  const uploading = doomed[0].publish('left', '1.0.0', 'lost').catch(() => 'no answer');
  await vi.waitUntil(() => cluster.relays.bucket.swallowed > 0, patiently);
  await doomed[0].command.stop('SIGKILL');
  cluster.relays.bucket.set('open');

  const commits = await blockCommits(cluster.database);
  const committing = doomed[1].publish('left', '1.0.0', 'lost too').catch(() => 'no answer');
  await commits.reached();
  await doomed[1].command.stop('SIGKILL');
  await commits.release();
  expect([await uploading, await committing]).toEqual(['no answer', 'no answer']);
  expect([await survivor.lines('left'), await feedOf(survivor)]).toEqual([[], []]);
  expect((await survivor.publish('left', '1.0.0')).status).toBe(201);

  const acknowledged = ['1.0.0'];
  const keepPublishing = async (major: number) => {
    for (let minor = 0; minor < 50; minor++) {
      if ((await doomed[2].publish('left', `${major}.${minor}.0`)).status === 201)
        acknowledged.push(`${major}.${minor}.0`);
      if (acknowledged.length > 12) doomed[2].command.stop('SIGKILL');
    }
  };
  const publishers = await Promise.allSettled([2, 3, 4, 5].map(keepPublishing));
  expect(publishers.map(({ status }) => status)).toEqual(Array(4).fill('rejected'));
  await sleep(promisedMs);
  const versions = await survivor.wholeVersions('left');
  expect(versions).toEqual(expect.arrayContaining(acknowledged));
  expect((await feedOf(survivor)).sort()).toEqual(versions);
});

test('a server that freezes in mid-publish holds up the others only for a while', async () => {
  await using cluster = await newCluster();
  const [frozen, other] = await Promise.all([cluster.startServer(), cluster.startServer()]);
  const commits = await blockCommits(cluster.database);
  const first = frozen.publish('left', '1.0.0', 'first');
  await commits.reached();
  frozen.command.child.kill('SIGSTOP');
  await commits.release();
  await vi.waitUntil(async () => (await other.publish('left', '1.0.0', 'second')).status === 201, patiently);
  frozen.command.child.kill('SIGCONT');
  expect((await first).status).toBe(503);
  expect(await frozen.wholeVersions('left')).toEqual(['1.0.0']);
});

test('a server that is told to stop finishes the publish in hand', async () => {
  await using cluster = await newCluster();
  const server = await cluster.startServer();
  const commits = await blockCommits(cluster.database);
  const upload = server.publish('left', '1.0.0');
  await commits.reached();
  const ended = server.command.stop('SIGTERM');
  await vi.waitFor(() => expect(server.get('livez')).rejects.toThrow(), patiently);
  await commits.release();
  expect([(await upload).status, (await ended).status]).toEqual([201, 0]);
});

test('while the database or the bucket is away, requests get 503 and never 404, and then all is as before', async () => {
  await using cluster = await newCluster();
  const { relays, services } = cluster;
  const server = await cluster.startServer();
  const { b3 } = await server.publish('left', '1.0.0');
  const everything = [
    'le/ft/-/left',
    'ab/se/-/absent',
    blobPath(b3),
    'feed.jsonl',
    '_search?q=left',
    'packages/left',
    'readyz',
  ];
  const outages = {
    'a crash of PostgreSQL': [services.postgres.crash, services.postgres.restart, everything],
    'a silent database': [() => relays.database.set('silent'), () => relays.database.set('open'), everything],
    'a bucket that is cut off': [
      () => relays.bucket.set('cut'),
      () => relays.bucket.set('open'),
      [blobPath(b3), 'readyz'],
    ],
    'a silent bucket': [() => relays.bucket.set('silent'), () => relays.bucket.set('open'), [blobPath(b3), 'readyz']],
  };
  const statusesOf = (paths: string[]) => Promise.all(paths.map(async (path) => (await server.get(path)).status));
  const usual = [200, 404, 200, 200, 200, 200, 200];
  expect(await statusesOf(everything)).toEqual(usual);
  for (const [outage, [begin, end, affected]] of Object.entries(outages)) {
    await begin();
    await sleep(promisedMs);
    const replies = await Promise.all([...affected.map((path) => server.get(path)), server.publish('left', '2.0.0')]);
    const told = replies.map(({ status, headers }) => [
      status,
      headers.get('retry-after'),
      headers.get('cache-control'),
    ]);
    const alive = await statusesOf(['livez']);
    await end();
    expect([told, alive], outage).toEqual([replies.map(() => [503, '2', 'no-store']), [200]]);
    await vi.waitFor(async () => expect(await statusesOf(everything), outage).toEqual(usual), patiently);
    expect(await server.wholeVersions('left')).toEqual(['1.0.0']);
  }
  expect((await server.publish('left', '2.0.0')).status).toBe(201);

  await cluster.removeObject(blobPath(b3));
  expect(await statusesOf([blobPath(b3)])).toEqual([503]);
  const { stdout, stderr } = await server.command.stop();
  expect(stderr).toContain('cannot use the database');
  expect(stdout + stderr).not.toContain('s3cret');
});

test('an older schema is brought up to date, and what cannot be used is named', async () => {
  await using cluster = await newCluster();
  await (await cluster.startServer()).command.stop();
  await sql(cluster.database, 'DROP TABLE summaries, tokens; DELETE FROM migrations WHERE version > 1');
  const server = await cluster.startServer();
  expect((await server.publish('left', '1.0.0')).status).toBe(201);

  const start = (...flags) => cluster.sandbox.folder().run('registry', 'serve', ...flags);
  expect(await start('--blobs=s3://absent')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_SERVE_E002]: cannot use the bucket \`s3://absent\`: it answers 404 (NotFound)
    hint: check that the bucket exists, and \`AWS_ENDPOINT_URL\`, \`AWS_REGION\` and the credentials"
  `);
  expect(
    await start('--blobs=s3://absent', `--database=${cluster.services.postgres.urlOf('absent')}`),
  ).toMatchInlineSnapshot(`
    "exit 2
    error[M057_SERVE_E002]: cannot use the database: database "absent" does not exist
    hint: check that PostgreSQL runs, and the address, user and password"
  `);
  expect(await start('--blobs', `${cluster.blobs}-mistyped`)).toContain('the tarballs that the database lists are not');
  await sql(cluster.database, 'INSERT INTO migrations VALUES (99)');
  expect(await start('--blobs', cluster.blobs)).toMatchInlineSnapshot(`
    "exit 2
    error[M057_SERVE_E001]: the database has schema 99, and this mochid knows only 3
    hint: upgrade mochid"
  `);
});
