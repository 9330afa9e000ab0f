import { statSync, utimesSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { anyRange } from '../../daemon/core/model/range';
import { freshForMs } from '../../daemon/io/platform/http/freshness';
import { clientRig, failureOf } from './client-rig';
import { serveFolder, status } from './scripted-server';

const patiently = { timeout: 30_000, interval: 5 };
const longAgo = 'Wed, 21 Oct 2015 07:28:00 GMT';

test('a folder gives the same object until its file changes, even to the same size and time', async () => {
  const rig = await clientRig();
  const read = () => rig.open(rig.registry.dir).catalog.index('default', 'a');
  const first = await read();
  expect(await read()).toBe(first);
  const { atime, mtime } = statSync(rig.newest.indexPath);
  rig.registry.write({ 'a/-/-/a': rig.registry.read('a/-/-/a').replace('1.1.0', '1.7.0') });
  utimesSync(rig.newest.indexPath, atime, mtime);
  expect((await read()).releases.at(-1).version.text).toBe('1.7.0');
});

test('a folder that is not there is an error, while a package that is not there is an answer', async () => {
  const rig = await clientRig();
  expect(await rig.open(rig.registry.dir, { offline: true }).versions('nope')).toEqual([]);
  expect((await failureOf(rig.open('no/such/folder').versions())).code).toBe('M057_INDEX_E001');
  rig.registry.write({ 'b/-/-/b/stray': '' });
  expect((await failureOf(rig.open(rig.registry.dir).versions('b'))).message).toContain('is not a file');
});

test('a fresh file is reused without a request, also after a restart, unless the request revalidates', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  await rig.open(server.url).versions();
  await rig.restart();
  const kept = await rig.open(server.url).catalog.index('default', 'a');
  expect(server.requests).toHaveLength(1);
  expect(await rig.open(server.url, { revalidate: true }).catalog.index('default', 'a')).toBe(kept);
  expect(server.requests.map(({ response }) => response.statusCode)).toEqual([200, 304]);
  expect(server.requests.map(({ headers }) => headers['cache-control'])).toEqual([undefined, 'max-age=0']);
});

test.each([
  [{ etag: 'W/"weak"', 'last-modified': longAgo }, ['W/"weak"', undefined]],
  [{ 'last-modified': longAgo }, [undefined, longAgo]],
])('a file that came with only %j is asked for conditionally', async (headers, conditions) => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.script('a', (_request, response, file) => response.writeHead(200, headers).end(file), status(304));
  expect(await rig.open(server.url).versions()).toEqual(await rig.open(server.url).versions());
  const second = server.requests[1].headers;
  expect([second['if-none-match'], second['if-modified-since']]).toEqual(conditions);
});

test('a date from the very second of its reply is no proof that nothing has changed since', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.otherwise = ({ headers }, response, file) =>
    response.writeHead(headers['if-modified-since'] ? 304 : 200, { 'last-modified': longAgo, date: longAgo }).end(file);
  await rig.open(server.url).versions();
  await rig.registry.add('a', '1.2.0');
  expect(await rig.open(server.url).versions()).toContain('1.2.0');
});

test.each([
  [{ 'cache-control': 'public, max-age=300, stale-while-revalidate=86400' }, 300_000],
  [{ 'cache-control': 'max-age=300', age: '290' }, 10_000],
  [{ 'cache-control': 'max-age=300', age: '290,5' }, 10_000],
  [{ expires: '3000' }, 0],
  [{ 'cache-control': 'max-age=300, no-cache' }, 0],
  [{ 'cache-control': 's-maxage=300' }, 0],
  [{ expires: 'Wed, 21 Oct 2026 07:29:00 GMT', date: 'Wed, 21 Oct 2026 07:28:00 GMT' }, 60_000],
])('%j is fresh for %i ms', (headers, lifetime) => {
  expect(freshForMs(headers)).toBe(lifetime);
});

test('revalidating finds a new release and a new package behind the cache, and asks only once', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  await Promise.all(['a', 'b'].map((name) => rig.open(server.url).versions(name)));
  await rig.registry.addAll({ 'a 1.3.1': {}, 'b 1.0.0': {} });
  const view = rig.open(server.url);
  expect([await view.versions('a'), await view.versions('b')]).toEqual([['1.0.0', '1.1.0'], []]);
  expect([await view.catalog.revalidate(), await view.catalog.revalidate()]).toEqual([true, false]);
  expect([await view.versions('a'), await view.versions('b')]).toEqual([['1.0.0', '1.1.0', '1.3.1'], ['1.0.0']]);
  expect(server.requests).toHaveLength(4);
});

test('offline, a stale file serves and anything else is a miss', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { maxAge: 0 });
  await rig.open(server.url).versions();
  const view = rig.open(server.url, { offline: true, revalidate: true });
  expect(await view.versions()).toEqual(['1.0.0', '1.1.0']);
  expect((await failureOf(view.versions('b'))).code).toBe('M057_OFFLINE_E001');
  expect((await failureOf(view.download())).code).toBe('M057_OFFLINE_E001');
  expect(server.requests).toHaveLength(1);
});

test('requests that want one file share a fetch, which outlives the one that started it', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { maxAge: 0 });
  const [first, ...others] = [1, 2, 3].map(() => rig.open(server.url));
  server.before = () => first.cancel();
  const outcomes = await Promise.allSettled([first, ...others].map((view) => view.versions()));
  expect(outcomes.map((outcome) => outcome.status)).toEqual(['rejected', 'fulfilled', 'fulfilled']);
  expect(server.requests).toHaveLength(1);
});

test('prefetching follows the best release in range all the way down, and hides its failures', async () => {
  const rig = await clientRig();
  await rig.registry.addAll({
    'top 1.0.0': { middle: '^1', gone: '*', extra: { version: '*', optional: true } },
    'middle 1.0.0': { a: '*', top: '*' },
    'middle 2.0.0': { unrelated: '*' },
  });
  const server = await serveFolder(rig.registry.dir);
  server.script('gone', status(410));
  const view = rig.open(server.url);
  view.catalog.prefetch([{ registry: 'default', name: 'top', range: anyRange }]);
  await vi.waitUntil(() => server.asked('a').length > 0, patiently);
  await view.versions();
  expect((await failureOf(view.versions('gone'))).code).toBe('M057_INDEX_E009');
  expect(server.requests.map(({ path }) => path.split('/').at(-1)).sort()).toEqual(['a', 'gone', 'middle', 'top']);
});

test.each([
  ['h2', {}, 64, 1],
  ['https', {}, 64, 64],
  ['http', {}, 64, 64],
  ['h2', { MOCHI_INDEX_PARALLELISM: '3' }, 3, 1],
  ['http', { MOCHI_INDEX_PARALLELISM: '3' }, 3, 3],
] as const)('%s with %j runs %i requests at once on %i connections', async (protocol, env, atOnce, connections) => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol });
  server.before = () => vi.waitUntil(() => server.mostAtOnce >= atOnce, patiently);
  const view = rig.open(server.url, { env });
  await Promise.all(Array.from({ length: 80 }, (_, n) => view.versions(`p${n}`)));
  expect([server.mostAtOnce, server.sockets.length]).toEqual([atOnce, connections]);
});

test('a host that answers 429 beyond eight requests at once is sent no more than that', async () => {
  const rig = await clientRig();
  rig.home.write({ 'config/config.toml': '[network]\nattempts = 2\nbackoff-seconds = 0.2\n' });
  const server = await serveFolder(rig.registry.dir);
  const names = Array.from({ length: 64 }, (_, n) => `p${n}`);
  for (const name of names.slice(8)) server.script(name, status(429));
  server.before = () => vi.waitUntil(() => server.requests.length >= names.length, patiently);
  const view = rig.open(server.url);
  const asked = names.map((name) => view.versions(name));
  await Promise.all(asked.slice(0, 8));
  Object.assign(server, { mostAtOnce: 0, before: () => sleep(40) });
  await Promise.all(asked);
  expect(server.requests).toHaveLength(64 + 56);
  expect(server.mostAtOnce).toBeLessThanOrEqual(8);
});
