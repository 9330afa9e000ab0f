import { expect, test } from 'vitest';
import { blobPath } from '../../daemon/io/registry/layout';
import { promising, serveFolder, status } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test('a tarball that is said to be over the limit is refused without waiting, and a mirror may stand in', async () => {
  await using sandbox = await startSandbox();
  const { blake3 } = await sandbox.registry.add('vast', '1.0.0');
  const server = await serveFolder(sandbox.registry.dir);
  server.script(`/${blobPath(blake3)}`, promising(257 << 20), promising(257 << 20));
  const app = sandbox.project({ dependencies: { vast: '1' } }).withEnv({ MOCHI_REGISTRY: server.url });
  expect(await app.run('fetch')).toMatch(/E005.* `vast@1.0.0` .* 256 MiB packed/);
  app.declare({ dependencies: { vast: '1' }, more: `[registry]\nfallback = "${sandbox.registry.url}"` });
  expect(await app.run('fetch')).toMatch(/^exit 0.*served wrong bytes/s);
});

test('locked packages install where only their tarballs can be had, with one warning for all', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'first 1.0.0': { second: '1' }, 'second 1.0.0': {} });
  const app = sandbox.project({ dependencies: { first: '1' } });
  await app.must('lock');
  const server = await serveFolder(sandbox.registry.dir);
  for (const name of ['first', 'second']) server.script(name, status(403));
  const { status: exit, stderr } = await app.exec('fetch', '--registry', server.url);
  expect([exit, stderr.match(/only the lock vouches/g)?.length]).toEqual([0, 1]);
  expect(app.exists('.mochi/deps/second/mochi.toml')).toBe(true);
});
