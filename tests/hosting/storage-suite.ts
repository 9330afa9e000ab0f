// What every back end must do. `npm test` runs it on a folder, and `npm run test:cluster` on PostgreSQL and S3.

import { createHash } from 'node:crypto';
import { buffer, text } from 'node:stream/consumers';
import fc from 'fast-check';
import { blake3 } from 'hash-wasm';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { blobPath, bundlePath } from '../../daemon/io/registry/layout';
import { openDaemonState } from '../../daemon/project/daemon-state';
import type { Backend } from '../../daemon/services/hosting/storage/backend';
import { bestHits, searchScore, wordsOf } from '../../daemon/services/hosting/storage/search-ranking';
import { tarballOf } from '../support/folder-registry';
import { manifestText } from '../support/manifest-text';
import { type Sandbox, startSandbox } from '../support/sandbox';

/** `open` is called twice, and must give two servers' views of one empty registry. */
export function storageSuite(open: (context, sandbox: Sandbox) => Promise<Backend>) {
  let sandbox: Sandbox;
  let daemon: ReturnType<typeof openDaemonState>;
  let one: Backend;
  let other: Backend;
  let published = 0;

  beforeAll(async () => {
    sandbox = await startSandbox();
    daemon = openDaemonState(sandbox.home, 'test', (error) => expect.unreachable(`${error}`));
    const context = { daemon, signal: new AbortController().signal, env: {} };
    [one, other] = await Promise.all([open(context, sandbox), open(context, sandbox)]);
  });

  afterAll(async () => {
    await Promise.all([one?.close(), other?.close(), daemon.close()]);
    await sandbox[Symbol.asyncDispose]();
  });

  async function publish(name, version, { about = {}, line = {}, readme = '', bundle = undefined, via = one } = {}) {
    const bytes = await tarballOf({
      'mochi.toml': manifestText({ package: { name, version, ...about } }),
      'README.md': readme,
    });
    const [b3, s2] = [await blake3(bytes), createHash('sha256').update(bytes).digest('hex')];
    const at = new Date(Date.UTC(2026, 0, 1, 0, ++published)).toISOString();
    const tarball = `upload-${published}`;
    sandbox.folder().write({ [tarball]: bytes });
    await via.writes.changeIndex(name, (lines) => {
      if (lines.some(({ v }) => v === version)) throw new Error('taken');
      const files = { tarball: sandbox.folder().path(tarball), bundle: bundle && Buffer.from(bundle) };
      return [{ line: { v: version, r: at, b3, s2, ...line }, event: 'publish', at, ...files }];
    });
    return { b3, bytes: Buffer.from(bytes) };
  }

  const yank = (name, version) =>
    one.writes.changeIndex(name, (lines) => [
      {
        line: { ...lines.find(({ v }) => v === version), y: true },
        event: 'yank',
        at: '2026-06-01T00:00:00Z',
      },
    ]);
  const versionsOf = async ({ storage }: Backend, name) =>
    (await storage.index(name)).releases.map(({ version }) => version.text);
  const eventsOf = async (name) =>
    (await text((await other.storage.feed()).stream()))
      .split('\n')
      .flatMap((line) => (line ? JSON.parse(line) : []))
      .filter((event) => event.name === name)
      .map(({ v, event }) => `${event} ${v}`);

  test('an empty registry is reachable and holds nothing', async () => {
    const { storage } = one;
    await storage.check();
    expect([await storage.names(), await storage.search('a', 5), (await storage.feed()).size]).toEqual([[], [], 0]);
    expect([await storage.indexFile('left'), await storage.file(blobPath('0'.repeat(64)))]).toEqual([
      undefined,
      undefined,
    ]);
    expect([await versionsOf(one, 'left'), await storage.newest(5)]).toEqual([[], { total: 0, first: [] }]);
  });

  test('all that is published can be read through another server', async () => {
    const about = { description: 'Grüße \u0000 🍡', keywords: ['Text'] };
    const { b3, bytes } = await publish('@acme/text', '1.0.0', {
      about,
      readme: '# Text',
      bundle: '{"a":1}',
      line: { later: [1] },
    });
    const { storage } = other;
    const [index, tarball] = [await storage.indexFile('@acme/text'), await storage.file(blobPath(b3))];
    expect(JSON.parse(`${index.bytes}`)).toMatchObject({ v: '1.0.0', b3, later: [1] });
    expect(index.digest).toBe(createHash('sha256').update(index.bytes).digest('hex'));
    expect([tarball.size, await buffer(tarball.stream())]).toEqual([bytes.length, bytes]);
    expect(await text((await storage.file(bundlePath(b3))).stream())).toBe('{"a":1}');
    expect((await storage.readTarballManifest(b3)).about).toMatchObject(about);
    expect([await storage.readTarballText(b3, 'README.md'), await storage.readTarballText(b3, 'NEWS.md')]).toEqual([
      '# Text',
      undefined,
    ]);
    expect(await storage.names()).toEqual(['@acme/text']);
    expect(await storage.search('\u0000 GRÜ', 5)).toMatchObject([{ description: about.description }]);
  });

  test('of concurrent uploads of one version exactly one wins, with its own bundle', async () => {
    const uploads = [0, 1, 2, 3, 4, 5].map((n) =>
      publish('raced', '1.0.0', { bundle: `${n}`, via: n % 2 ? one : other }),
    );
    const outcomes = await Promise.allSettled(uploads);
    const winner = outcomes.findIndex(({ status }) => status === 'fulfilled');
    expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual(Array(5).fill('taken'));
    expect(await text((await one.storage.file(bundlePath(outcomes[winner].value.b3))).stream())).toBe(`${winner}`);
    expect(await eventsOf('raced')).toEqual(['publish 1.0.0']);
  });

  test('concurrent uploads of different versions all stay', async () => {
    const versions = ['1.0.0', '1.1.0', '1.2.0', '1.3.0', '1.4.0', '1.5.0'];
    await Promise.all(versions.map((version, n) => publish('busy', version, { via: n % 2 ? one : other })));
    await vi.waitFor(async () => expect(await versionsOf(other, 'busy')).toEqual(versions), 30_000);
    expect(await eventsOf('busy')).toHaveLength(versions.length);
  });

  test('a change that is declined, or whose tarball cannot be stored, leaves no trace', async () => {
    await one.writes.changeIndex('ghost', () => []);
    const line = { v: '1.0.0', b3: '1'.repeat(64), s2: '2'.repeat(64) };
    const change = { line, event: 'publish', at: '2026-01-01T00:00:00Z', tarball: sandbox.folder().path('absent') };
    await expect(one.writes.changeIndex('ghost', () => [change])).rejects.toThrow();
    expect([await one.storage.indexFile('ghost'), await eventsOf('ghost')]).toEqual([undefined, []]);
  });

  test('search, dependents and the newest follow the latest usable release', async () => {
    const seen = async () => [
      (await other.storage.search('mover', 5)).map(({ version, description }) => `${version} ${description}`),
      (await other.storage.dependents('busy', 5)).first,
      (await other.storage.newest(1)).first[0].name,
    ];
    await publish('mover', '1.0.0', { about: { description: 'old' }, line: { d: { busy: '^1' } } });
    await publish('mover', '2.0.0', {
      about: { description: 'new' },
      line: { d: { busy: { version: '*', registry: 'default' } } },
    });
    expect(await seen()).toEqual([['2.0.0 new'], [], 'mover']);
    await yank('mover', '2.0.0');
    expect(await seen()).toEqual([['1.0.0 old'], ['mover'], 'mover']);
    await yank('mover', '1.0.0');
    expect(await seen()).toEqual([[], [], 'busy']);
    expect(await eventsOf('mover')).toEqual(['publish 1.0.0', 'publish 2.0.0', 'yank 2.0.0', 'yank 1.0.0']);
  });

  test('a search finds what scoring every package would', async () => {
    const word = fc.string({ unit: fc.constantFrom(...'jqxz'), minLength: 1, maxLength: 7 });
    const described = fc.record({
      base: word,
      scope: fc.constantFrom('', '@jq/'),
      keywords: fc.array(word, { maxLength: 2 }),
      words: fc.array(word, { maxLength: 3 }),
    });
    const packages = new Map(
      fc
        .sample(described, { seed: 9, numRuns: 40 })
        .map(({ base, scope, keywords, words }) => [
          scope + base,
          { keywords, description: `${words.join(' ').toUpperCase()} q_% z\\` },
        ]),
    );
    for (const [name, about] of packages) await publish(name, '1.0.0', { about, line: { d: { raced: '*' } } });
    const { total, first: all } = await other.storage.newest(1000);
    const firstTwo = [...packages.keys()].sort().slice(0, 2);
    expect([total, await other.storage.dependents('raced', 2)]).toEqual([
      all.length,
      { total: packages.size, first: firstTwo },
    ]);

    const odd = fc.constantFrom('%', '_', 'q_%', 'z\\', "'", '@jq/', '@zz/jq', 'txet');
    const queries = fc.array(fc.oneof(word, word, odd), { minLength: 1, maxLength: 2 }).map((words) => words.join(' '));
    const agrees = fc.asyncProperty(queries, fc.constantFrom(1, 3, 50), async (query, limit) => {
      const scored = all.map((each) => ({ name: each.name, score: searchScore(wordsOf(query), each) }));
      expect(await other.storage.search(query, limit)).toMatchObject(
        bestHits(
          scored.filter(({ score }) => score > 0),
          limit,
        ),
      );
    });
    await fc.assert(agrees, { seed: 9, numRuns: 100 });
  });

  test('concurrent changes to an ownership record all count, also the first', async () => {
    const raise = (backend: Backend) =>
      backend.writes.changeOwnership('@acme', (record = '0') => `${Number(record) + 1}`);
    await Promise.all([one, other, one, other, one, other].map(raise));
    await expect(one.writes.changeOwnership('@acme', () => expect.unreachable('refused'))).rejects.toThrow('refused');
    expect([await other.writes.ownership('@acme'), await other.writes.ownership('@none')]).toEqual(['6', undefined]);
  });

  test('a token is spent exactly once', async () => {
    const keepUntil = Date.now() + 600_000;
    const spent = await Promise.all([one, other, one, other].map((each) => each.writes.spendToken('t', keepUntil)));
    expect(spent.filter(Boolean)).toHaveLength(1);
    expect((await other.archive.records()).spentTokens).toEqual([{ id: 't', keepUntil }]);
  });

  test('a copy cannot overwrite what was published since it looked', async () => {
    const stale = { ...(await one.storage.indexFile('raced')), name: 'busy', replaces: 'another digest' };
    await expect(one.archive.putIndexes([stale])).rejects.toThrow('published to the target during the copy');
    await expect(one.archive.extendFeed(0, Buffer.from('{}\n'))).rejects.toThrow('during the copy');
    expect(await versionsOf(one, 'busy')).toHaveLength(6);
  });
}
