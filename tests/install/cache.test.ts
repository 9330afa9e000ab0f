import { existsSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { manifestEntry, rawTar, storedFrame } from './archives';
import { commitAll, holdTarballs, overwrite, storePaths } from './scenes';

/** Fetches packages of about 200 KB in the store, each in a project of its own, last used so many days ago. */
async function stock(sandbox: Sandbox, ages: Record<string, number>) {
  const records: Record<string, string> = {};
  for (const [name, days] of Object.entries(ages)) {
    const tarball = storedFrame(rawTar([manifestEntry(name), { name: 'data', content: Buffer.alloc(100_000) }]));
    const { blake3 } = await sandbox.registry.add(name, '1.0.0', { tarball });
    await sandbox.project({ name: `uses-${name}`, dependencies: { [name]: '1' } }).must('fetch');
    const then = new Date(Date.now() - days * 86_400_000);
    records[name] = storePaths(sandbox, blake3).record;
    utimesSync(records[name], then, then);
  }
  return {
    stored: () => Object.keys(records).filter((name) => existsSync(records[name])),
    abandon(...names: string[]) {
      for (const name of names) rmSync(sandbox.folder(`uses-${name}`).dir, { recursive: true });
    },
  };
}

test('gc and prune go by last use and spare what projects have locked; clean does not', async () => {
  await using sandbox = await startSandbox();
  const { stored, abandon } = await stock(sandbox, { locked: 90, oldest: 60, old: 40, recent: 1 });
  abandon('oldest', 'old', 'recent');
  const anywhere = sandbox.folder();
  expect(await anywhere.run('cache', 'dir')).toBe('exit 0\n[HOME]');
  expect((await anywhere.json('cache', 'size')).store).toEqual({
    packages: 4,
    bytes: expect.closeTo(812_000, -4),
    limitBytes: 2 ** 32,
  });

  expect(await anywhere.run('cache', 'prune', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
    - oldest@1.0.0
    - old@1.0.0
    - recent@1.0.0
    Would remove 3 packages (594.6 KiB), leaving 1 (198.2 KiB)"
  `);
  await anywhere.must('cache', 'gc', '--max-size', '650KB');
  expect(stored()).toEqual(['locked', 'old', 'recent']);
  await anywhere.must('cache', 'prune', '--older-than=30d');
  expect(stored()).toEqual(['locked', 'recent']);
  expect(await anywhere.run('cache', 'gc', '--keep-recent', 'soon')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`--keep-recent\` takes a number and a unit, not \`soon\`
    hint: write it like \`--keep-recent 30d\`"
  `);

  const withGit = sandbox.project({
    dependencies: { remote: { git: commitAll(sandbox.project({ name: 'remote' })) } },
  });
  await withGit.must('fetch');
  anywhere.write({ 'home/config/config.toml': '# mine', [`home/store/tmp/${'a'.repeat(64)}/left-over`]: '' });
  expect(await anywhere.run('cache', 'clean')).toMatchInlineSnapshot(`
    "exit 0
    Removed 2 packages (396.4 KiB), leaving 0 (0 B)"
  `);
  expect(await anywhere.json('cache', 'size')).toMatchObject({ store: { packages: 0 }, git: { bytes: 0 } });
  expect(['blobs', 'extracted', 'tmp'].flatMap((part) => anywhere.list(`home/store/${part}`))).toEqual([]);
  expect(anywhere.read('home/config/config.toml')).toBe('# mine');
  rmSync(sandbox.registry.dir, { recursive: true });
  expect((await sandbox.folder('uses-locked').json('fetch')).changes).toEqual([]);
});

test('a fetch keeps the store under `limit-gb`', async () => {
  await using sandbox = await startSandbox();
  const { stored, abandon } = await stock(sandbox, { locked: 9, older: 8, newer: 7 });
  abandon('older', 'newer');
  sandbox.folder().write({ 'home/config/config.toml': `[cache]\nlimit-gb = ${500_000 / 2 ** 30}` });
  await sandbox.registry.add('small', '1.0.0');
  await sandbox.project({ dependencies: { small: '1' } }).must('fetch');
  expect(stored()).toEqual(['locked', 'newer']);
});

test('cleaning during a slow fetch leaves the entry in use alone', async () => {
  await using sandbox = await startSandbox();
  const { blake3 } = await sandbox.registry.add('slow', '1.0.0');
  const server = await serveFolder(sandbox.registry.dir);
  const app = sandbox.project({ dependencies: { slow: '1' } }).withEnv({ MOCHI_REGISTRY: server.url });
  await app.must('fetch');
  rmSync(app.path('.mochi/deps'), { recursive: true });
  overwrite(storePaths(sandbox, blake3).tarball, '');

  const held = holdTarballs(server);
  const fetched = app.must('fetch');
  await held.reached;
  for (const flags of [[], ['--no-daemon']]) {
    expect(await app.json('cache', 'clean', ...flags)).toMatchObject({ removed: [], inUse: 1 });
  }
  held.release();
  await fetched;
  expect(app.read('.mochi/deps/slow/src/main.mochi')).toContain('slow 1.0.0');
  await app.must('cache', 'verify');
});

test('verify and audit name what is damaged, and audit says who served each tarball', async () => {
  await using sandbox = await startSandbox();
  const tree = storePaths(sandbox, (await sandbox.registry.add('edited', '1.0.0')).blake3).tree;
  const tarball = storePaths(sandbox, (await sandbox.registry.add('cut', '1.0.0')).blake3).tarball;
  await sandbox.registry.addAll({ 'dev 1.0.0': {}, 'swapped 1.0.0': {} });
  rmSync((await sandbox.registry.add('mirrored', '1.0.0')).blobPath);
  await sandbox.newRegistry('mirror').add('mirrored', '1.0.0');
  const app = sandbox.project({
    dependencies: { cut: '1', edited: '1', mirrored: '1', swapped: '1' },
    devDependencies: { dev: '1' },
    more: '[registry]\nfallback = "../mirror"',
  });
  await app.must('fetch', '--no-dev');
  await app.must('audit', 'blobs');
  expect(await app.run('cache', 'verify')).toMatchInlineSnapshot(`
    "exit 0
    Verified 4 packages: all sound"
  `);

  overwrite(join(tree, 'src/main.mochi'), 'edited');
  overwrite(tarball, '');
  await sandbox.registry.add('swapped', '1.0.0', { files: { backdoor: '' } });
  expect(await app.run('audit', 'blobs')).toMatchInlineSnapshot(`
    "exit 1
    cut 1.0.0       its tarball does not match its hash       from ../registry
    dev 1.0.0       not fetched
    edited 1.0.0    its files were changed                    from ../registry
    mirrored 1.0.0  ok                                        from ../mirror
    swapped 1.0.0   the index has other hashes than the lock  from ../registry"
  `);
  expect(await app.run('cache', 'verify')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_CACHE_E003]: the store has damage in 2 of its 4 packages
      cut@1.0.0: its tarball does not match its hash
      edited@1.0.0: its files were changed
    hint: a fetch that needs one replaces it; \`mochi pkg cache verify --repair\` removes them all now"
  `);
  expect(await app.json('cache', 'verify', '--repair')).toEqual({ checked: 4, removed: ['cut@1.0.0', 'edited@1.0.0'] });
  expect(await app.json('cache', 'verify')).toEqual({ checked: 2, removed: [] });
});
