import { spawnSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { writeAtomically } from '../../daemon/io/platform/atomic-write';
import { startSandbox } from '../support/sandbox';

vi.mock('node:fs', { spy: true });
const realRename = (await vi.importActual<typeof import('node:fs')>('node:fs')).renameSync;
afterEach(() => {
  vi.restoreAllMocks();
  vi.mocked(renameSync).mockReset();
});

/** By default as Windows does while another program has the file open. */
function refuseRenames(name: string, times: number, code = 'EPERM') {
  vi.mocked(renameSync).mockImplementation((source, target) => {
    if (`${target}`.endsWith(name) && times-- > 0) throw Object.assign(new Error(), { code, syscall: 'rename' });
    realRename(source, target);
  });
}

test('where the last file cannot be replaced, the earlier ones are put back', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.folder('app');
  app.write({ changed: 'old', held: 'old' });
  refuseRenames('held', Number.POSITIVE_INFINITY, 'EIO');
  const files = ['changed', 'created', 'held'].map((name) => ({ path: app.path(name), content: 'new' }));
  await expect(writeAtomically(...files)).rejects.toThrow(`cannot write \`${app.path('held')}\``);
  expect(app.list().map((name) => `${name} ${app.read(name)}`)).toEqual(['changed old', 'held old']);
});

test('on Windows, a file that is held for a moment is waited for', async () => {
  await using sandbox = await startSandbox();
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  refuseRenames('held', 3);
  await writeAtomically({ path: sandbox.folder().path('held'), content: 'new' });
  expect(sandbox.folder().read('held')).toBe('new');
});

test('what a dead process was writing is removed, and what a live one is writing stays', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.folder('app');
  const [dead, live] = [spawnSync(process.execPath, ['--version']).pid, process.ppid].map(
    (pid) => `.file.${pid}-0123abcd.tmp`,
  );
  app.write({ [dead]: '', [live]: '' });
  await writeAtomically({ path: app.path('file'), content: '' });
  expect(app.list()).toEqual([live, 'file']);
});
