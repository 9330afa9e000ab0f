import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, cpSync, linkSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inotifyLimit } from '../../daemon/io/platform/inotify';
import { scanTree } from '../../daemon/io/store/tree';
import { TreeWatcher } from '../../daemon/io/store/tree-watcher';
import { traceClock } from '../../protocol/trace';
import type { Project } from '../support/project';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';
import { overwrite, storePaths } from './scenes';

const startSandbox = sharingOneDaemon();
const onLinux = test.runIf(process.platform === 'linux');

/** Leaves size, mode and modification time as they were, to the nanosecond. */
function editSlyly({ root }: Sandbox, path: string) {
  execFileSync('touch', ['-r', path, join(root, 'times')]);
  overwrite(path, 'ORIGINAL');
  execFileSync('touch', ['-r', join(root, 'times'), path]);
}

onLinux('a daemon that watches a large project and its store still finds every change', async () => {
  await using sandbox = await startSandbox();
  const files = Object.fromEntries(Array.from({ length: 16 }, (_, n) => [`src/part${n}.mochi`, 'original']));
  const names = Array.from({ length: 20 }, (_, n) => `lib${n}`);
  const hashes = [];
  for (const name of names) hashes.push((await sandbox.registry.add(name, '1.0.0', { files })).blake3);
  const dependencies = Object.fromEntries(names.map((name) => [name, '1']));
  const [p, q, r] = ['p', 'q', 'r'].map((name) => sandbox.project({ name, dependencies }));
  const connection = await sandbox.connect();
  const mended = async ({ dir }: Project) => {
    const { changes } = await connection.sendRequest('fetch', { cwd: dir, env: sandbox.env });
    return changes.filter(({ kind }) => kind === 'mended').map(({ name }) => name);
  };
  const part = (name: string) => `.mochi/deps/${name}/src/part0.mochi`;
  for (const project of [p, q, p, q, p, q]) expect(await mended(project)).toEqual([]);

  editSlyly(sandbox, q.path(part('lib1')));
  editSlyly(sandbox, join(storePaths(sandbox, hashes[2]).tree, 'src/part0.mochi'));
  rmSync(p.path(part('lib3')));
  p.write({ '.mochi/deps/lib4/src/added.mochi': '' });
  expect(await mended(r)).toEqual([]);
  expect(await mended(r)).toEqual([]);
  expect(await mended(p)).toEqual(['lib1', 'lib2', 'lib3', 'lib4']);
  for (const project of [p, r]) {
    expect(['lib1', 'lib2', 'lib3'].map((name) => project.read(part(name)))).toEqual(Array(3).fill('original'));
  }

  await mended(p);
  renameSync(p.path('.mochi/deps'), p.path('.mochi/moved'));
  cpSync(p.path('.mochi/moved'), p.path('.mochi/deps'), { recursive: true });
  overwrite(p.path(part('lib5')), 'ORIGINAL');
  expect(await mended(p)).toEqual(['lib5']);
});

async function watchedTree() {
  const sandbox = await startSandbox();
  const folder = sandbox.folder();
  const watcher = new TreeWatcher(join(import.meta.dirname, '../../dist/tree-watcher.worker.js'));
  onTestFinished(async () => {
    await watcher.close();
    await sandbox[Symbol.asyncDispose]();
  });
  watcher.enable(folder.path('markers'));
  const watch = async (name: string) => {
    folder.write({ [`${name}/one`]: 'original', [`${name}/two`]: 'original' });
    chmodSync(folder.path(name, 'one'), 0o444);
    const { stamp } = await scanTree(new AbortController().signal, folder.path(name));
    await watcher.watch([{ root: folder.path(name), stamp }]);
  };
  const isUnchanged = async (name: string) => (await watcher.catchUp())(folder.path(name)) !== undefined;
  return { sandbox, folder, watcher, watch, isUnchanged };
}

onLinux('making and removing a hard link is no change, and an edit through one is', async () => {
  const { sandbox, folder, watcher, watch, isUnchanged } = await watchedTree();
  await watch('tree');
  execFileSync('cp', ['-al', folder.path('tree'), folder.path('linked')]);
  expect(await isUnchanged('tree')).toBe(true);
  const since = traceClock();
  for (const name of ['one', 'two']) linkSync(folder.path('tree', name), folder.path(name));
  watcher.noteLinks({ roots: [folder.path('tree')], since });
  for (const name of ['one', 'two']) rmSync(folder.path(name));
  expect(await isUnchanged('tree')).toBe(true);
  rmSync(folder.path('linked/two'));
  expect(await isUnchanged('tree')).toBe(true);

  editSlyly(sandbox, folder.path('linked/one'));
  rmSync(folder.path('linked/one'));
  expect(await isUnchanged('tree')).toBe(false);
});

onLinux('an edit is found though a full queue has lost its event', async () => {
  await using sandbox = await startSandbox();
  const files = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`src/part${n}.mochi`, 'original']));
  await sandbox.registry.add('noisy', '1.0.0', { files });
  await sandbox.registry.add('quiet', '1.0.0');
  const app = sandbox.project({ dependencies: { noisy: '1', quiet: '1' } });
  const connection = await sandbox.connect();
  const call = (method: string) => connection.sendRequest(method, { cwd: app.dir, env: sandbox.env });
  for (let round = 0; round < 4; round++) await call('fetch');

  const { pid } = await call('daemon/status');
  // The daemon hears of this, and is stopped before it has closed that package's watches.
  utimesSync(app.path('.mochi/deps/noisy/src/part2.mochi'), 1, 1);
  await call('daemon/status');
  process.kill(pid, 'SIGSTOP');
  try {
    for (let n = inotifyLimit('max_queued_events'); n >= 0; n--) {
      utimesSync(app.path(`.mochi/deps/noisy/src/part${n % 2}.mochi`), 1, 1);
    }
    chmodSync(app.path('.mochi/deps/quiet/src/main.mochi'), 0o644);
    appendFileSync(app.path('.mochi/deps/quiet/src/main.mochi'), '// edited');
  } finally {
    process.kill(pid, 'SIGCONT');
  }
  expect((await call('fetch')).changes).toEqual([{ kind: 'mended', name: 'quiet', version: '1.0.0' }]);
});
