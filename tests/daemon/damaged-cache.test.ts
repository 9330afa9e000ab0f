import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CacheDatabase } from '../../daemon/io/platform/cache-database';
import { startSandbox } from '../support/sandbox';

test('whichever byte of the cache changes, a row is right or missing, and the cache fills again', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder();
  const rows = Array.from({ length: 12 }, (_, row) => [`key ${row}`, { text: `${row}`.padEnd(300, '.') }] as const);
  /** As one process does: it looks each row up, stores those that it missed, and says how many they were. */
  const visit = () => {
    const cache = new CacheDatabase(root.path('cache.sqlite'), 'build', () => {});
    const found = rows.map(([key, value]) => [key, value, cache.get(key)] as const);
    for (const [key, value, held] of found) {
      if (held === undefined) cache.set(key, value);
      else expect(held).toEqual(value);
    }
    cache.close();
    return found.filter(([, , held]) => held === undefined).length;
  };
  expect(visit()).toBe(rows.length);
  const sound = readFileSync(root.path('cache.sqlite'));
  const inUse = [...sound.keys()].filter((at) => sound[at] !== 0);
  const header = [...Array(108).keys()];
  for (const at of [...header, ...fc.sample(fc.constantFrom(...inUse), { seed: 57, numRuns: 100 })]) {
    root.write({ 'cache.sqlite': sound.map((byte, index) => (index === at ? byte ^ 0x15 : byte)) });
    expect(visit() && visit() && visit(), `byte ${at}`).toBe(0);
  }
});

test('a command replaces a damaged cache without a word', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  await sandbox.registry.add('left', '1.0.0');
  const [app, home] = [sandbox.project({ dependencies: { left: '^1' } }), sandbox.folder('home')];
  const first = await app.run('lock');
  app.remove('mochi.lock');
  home.write({ 'cache.sqlite': 'not a database'.repeat(1000) });
  expect(await app.run('lock')).toBe(first);
  expect(home.read('cache.sqlite')).toMatch(/^SQLite format 3/);
});
