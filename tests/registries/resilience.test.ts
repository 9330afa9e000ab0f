import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { backoffMs, retryAfterMs } from '../../daemon/io/platform/http/retry';
import { clientRig, failureOf, quickRetries } from './client-rig';
import { cancelled, deadAddress, partly, promising, reset, serveFolder, status, trickle } from './scripted-server';

const both = ['1.0.0', '1.1.0'];
const sixTimes = (reply) => Array(6).fill(reply);
const body =
  (text, headers = {}) =>
  (_request, response) =>
    response.writeHead(200, headers).end(text);
const gzipped = (lastBytesLost) => (_request, response, file) => {
  const zipped = gzipSync(file);
  response.writeHead(200, { 'content-encoding': 'gzip' }).end(zipped.subarray(0, zipped.length - lastBytesLost));
};

describe.each(['http', 'h2'] as const)('over %s', (protocol) => {
  const scene = async (config = '') => {
    const rig = await clientRig();
    rig.home.write({ 'config/config.toml': quickRetries + config });
    const server = await serveFolder(rig.registry.dir, { protocol });
    return { rig, server, blob: `/${rig.registry.list().find((path) => path.endsWith(rig.newest.blake3))}` };
  };

  test.each([
    ['a 503', status(503)],
    ['a 429 without Retry-After', status(429)],
    ['a reset connection', reset],
    ['a body that is cut off after a whole line', partly('hang up')],
    ['a body of no stated length that is cut off after a whole line', cancelled],
    ['a body that ends within a line', body('{"v":"1.')],
    ['a gzip stream that lacks its end', gzipped(4)],
  ])('%s is retried', async (_, reply) => {
    const { rig, server } = await scene();
    server.script('a', reply, gzipped(0));
    const view = rig.open(server.url);
    expect(await view.versions()).toEqual(both);
    expect(server.asked('a')).toHaveLength(2);
    expect(view.said).toContainEqual(expect.stringContaining('attempt 2 of 6'));
  });

  test.each([
    ['503', sixTimes(status(503)), 'M057_INDEX_E004', 'attempt 6: status 503'],
    ['429', sixTimes(status(429, { 'retry-after': '0' })), 'M057_INDEX_E005', 'in 6 attempts'],
    ['cut-off', sixTimes(partly('hang up')), 'M057_INDEX_E004', 'in 6 attempts'],
    ['malformed body', [body('{"v":"1.'), body('{"v":"1.')], 'M057_INDEX_E002', 'line 1 of the index of `a`'],
    ['length over the limit', [promising(65 << 20)], 'M057_INDEX_E002', 'limit of 64 MiB'],
    ['410', [status(410)], 'M057_INDEX_E009', 'has been removed'],
    ['403', [status(403)], 'M057_NET_E002', 'status 403'],
    ['400', [status(400)], 'M057_INDEX_E004', 'status 400'],
    ['304 that nobody asked for', [status(304)], 'M057_INDEX_E004', 'status 304'],
  ])('a lasting %s is an error, and is not cached', async (_, replies, code, words) => {
    const { rig, server } = await scene();
    server.script('a', ...replies);
    const problem = await failureOf(rig.open(server.url).versions());
    expect(problem).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(server.asked('a')).toHaveLength(replies.length);
    expect(await rig.open(server.url).versions()).toEqual(both);
  });

  test('a download that goes quiet is given up and started again', async () => {
    const { rig, server, blob } = await scene('idle-timeout-seconds = 0.2');
    server.script(blob, partly('go quiet'), partly('hang up'));
    const view = rig.open(server.url);
    expect(await view.download()).toEqual(readFileSync(rig.newest.blobPath));
    expect(view.said).toContainEqual(expect.stringContaining('nothing arrived for 0.2 s'));
  });

  test('a download that trickles for longer than the time-out completes', async () => {
    const { rig, server, blob } = await scene('idle-timeout-seconds = 0.5');
    server.script(blob, trickle(30, 25));
    expect(await rig.open(server.url).download()).toEqual(readFileSync(rig.newest.blobPath));
    expect(server.asked(blob)).toHaveLength(1);
  });

  test('cancelling drops a request that the server is sitting on', async () => {
    const { rig, server } = await scene();
    server.script('a', partly('go quiet'));
    const view = rig.open(server.url);
    const reading = view.versions();
    await vi.waitUntil(() => server.requests.length > 0, { timeout: 30_000, interval: 5 });
    const dropped = once(server.requests[0].response, 'close');
    view.cancel();
    await expect(reading).rejects.toThrow('aborted');
    await dropped;
  });
});

test('a server that never answers, and a port where none listens, fail in bounded time', async () => {
  const rig = await clientRig();
  rig.home.write({ 'config/config.toml': `${quickRetries}idle-timeout-seconds = 0.05\nattempts = 2` });
  const server = await serveFolder(rig.registry.dir);
  server.otherwise = () => {};
  expect((await failureOf(rig.open(server.url).versions())).message).toContain('attempt 2: nothing arrived');
  expect((await failureOf(rig.open(await deadAddress()).download())).message).toContain('connection was refused');
});

test('once a host has used up the attempts of one file, the files in the queue are not tried', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.otherwise = status(503);
  const view = rig.open(server.url, { env: { MOCHI_INDEX_PARALLELISM: '8' } });
  await Promise.all(Array.from({ length: 40 }, (_, n) => failureOf(view.versions(`p${n}`))));
  expect(server.requests).toHaveLength(8 * 6);
});

test('Retry-After pauses every request to the host, and says so', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.script('a', status(429, { 'retry-after': '1' }));
  const view = rig.open(server.url);
  const reading = view.versions();
  await vi.waitUntil(() => view.said.some((note) => note.startsWith('waiting 1 s')), { timeout: 30_000, interval: 5 });
  expect([await rig.open(server.url).versions('b'), await reading]).toEqual([[], both]);
  const [refused, ...later] = server.requests;
  expect(later.map(({ at }) => at - refused.at >= 1000)).toEqual([true, true]);
});

test('an HTTP/2 server that closes its connection amid many streams loses none of them', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol: 'h2' });
  const names = Array.from({ length: 30 }, (_, n) => `p${n}`);
  for (const name of names) await rig.registry.add(name, '1.0.0');
  server.script('p3', (request, response, file) => {
    request.stream.session.goaway();
    server.otherwise(request, response, file);
  });
  // Node corrupts its heap where a session is destroyed from within one of its own callbacks.
  server.script('p20', ({ stream: { session } }) => setImmediate(() => session?.destroy()));
  const view = rig.open(server.url);
  expect(await Promise.all(names.map((name) => view.versions(name)))).toEqual(names.map(() => ['1.0.0']));
});

test('new content under the old strong ETag is reported once', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.otherwise = (_request, response, file) => response.writeHead(200, { etag: '"stuck"' }).end(file);
  await rig.open(server.url).versions();
  expect(await rig.open(server.url).versions()).toEqual(both);
  await rig.registry.add('a', '1.2.0');
  expect((await failureOf(rig.open(server.url).versions())).code).toBe('M057_INDEX_E007');
  expect(await rig.open(server.url).versions()).toContain('1.2.0');
});

test('the wait doubles from 250 ms to at most 30 s, give or take a quarter', () => {
  const policy = { attempts: 6, backoffMs: 250 };
  expect([1, 2, 3, 5, 20].map((failures) => backoffMs(policy, failures, 0.5))).toEqual([250, 500, 1000, 4000, 30_000]);
  expect([backoffMs(policy, 3, 0), backoffMs(policy, 3, 1)]).toEqual([750, 1250]);
});

test.each([
  ['2', 2000],
  ['Wed, 21 Oct 2026 07:28:05 GMT', 5000],
  ['Wed, 21 Oct 2026 07:00:00 GMT', 0],
  ['Wednesday, 21-Oct-26 07:28:06 GMT', 6000],
  ['Wed Oct 21 07:28:07 2026', 7000],
  ['86400', 60_000],
  ['-1', undefined],
  ['soon', undefined],
])('Retry-After: %s means %s ms', (header, wait) => {
  expect(retryAfterMs({ 'retry-after': header, date: 'Wed, 21 Oct 2026 07:28:00 GMT' })).toBe(wait);
});
