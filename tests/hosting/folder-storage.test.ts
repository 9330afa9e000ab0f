import { appendFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDaemonState } from '../../daemon/project/daemon-state';
import { openFolderBackend } from '../../daemon/services/hosting/storage/open-backend';
import { startSandbox } from '../support/sandbox';
import { storageSuite } from './storage-suite';

storageSuite((context, sandbox) => openFolderBackend(context, sandbox.registry.dir));

test('in a large folder, a change shows at once through the feed, and without it in time', async () => {
  await using sandbox = await startSandbox();
  const { registry } = sandbox;
  for (let n = 0; n < 110; n++) await registry.add(`filler-${n}`, '1.0.0', { tarball: Buffer.from('none') });
  const daemon = openDaemonState(sandbox.home, 'test', () => undefined);
  const { storage, close } = await openFolderBackend({ daemon, signal: new AbortController().signal }, registry.dir);
  onTestFinished(close);
  const found = async (query) => (await storage.search(query, 5)).map(({ name }) => name);
  expect((await storage.newest(1)).total).toBe(110);

  await registry.add('told', '1.0.0');
  appendFileSync(registry.path('feed.jsonl'), '{"name":"told","v":"1.0.0","event":"publish"}\n');
  expect(await found('told')).toEqual(['told']);
  expect((await text((await storage.feed()).stream())).match(/\n/g)).toHaveLength(111);

  await registry.add('smuggled', '1.0.0');
  registry.remove('to/ld');
  await vi.waitFor(
    async () => expect([await found('smuggled'), await found('told')]).toEqual([['smuggled'], []]),
    50_000,
  );
  await daemon.close();
});
