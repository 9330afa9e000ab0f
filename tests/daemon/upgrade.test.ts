import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { isOwnProcess } from '../../protocol/daemon/address';
import { FakeEditor } from '../editor/fake-editor';
import { distFolder, RunningCommand } from '../support/command';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { builtId } from '../support/spies';

const patience = { timeout: 30_000 };

/** This build under another id, in a folder of its own. */
function install(sandbox: Sandbox, build: string) {
  const folder = sandbox.folder('installed');
  if (!folder.exists('libraries')) symlinkSync(join(distFolder, 'libraries'), folder.path('libraries'), 'junction');
  for (const file of readdirSync(distFolder).filter((name) => name.endsWith('.js'))) {
    folder.write({ [file]: readFileSync(join(distFolder, file), 'utf8').replaceAll(builtId(), build) });
  }
  const start = (...words: string[]) =>
    new RunningCommand(folder.path('mochi-pkg.js'), words, sandbox.root, sandbox.env);
  return { start, daemon: async (verb: string) => JSON.parse((await start('daemon', verb, '--json').ended).stdout) };
}

describe.concurrent('a new build', () => {
  test('stops the daemon of another install, once that has no client', async ({ expect }) => {
    await using sandbox = await startSandbox();
    const client = await sandbox.connect();
    const status = () => client.sendRequest<{ pid: number }>('daemon/status', { cwd: sandbox.root });
    const old = await status();
    const next = install(sandbox, 'next-build');
    const { pid } = await next.daemon('start');
    expect(await next.daemon('status')).toMatchObject({ pid, build: 'next-build' });
    expect(await status()).toMatchObject({ pid: old.pid });

    client.dispose();
    await expect.poll(() => sandbox.folder('home').read('daemon/mochid.log'), patience).toContain('stopped');
    expect(await sandbox.folder().json('daemon', 'status')).toMatchObject({ running: false });
    expect(isOwnProcess(pid)).toBe(true);
  });

  test('that is installed over the old one ends its daemon, and takes over an open editor', async ({ expect }) => {
    await using sandbox = await startSandbox();
    const app = sandbox.project();
    const editor = new FakeEditor(app, install(sandbox, 'old-build').start('lsp'));
    try {
      await editor.request('initialize', { processId: null, rootUri: editor.uri('.'), capabilities: {} });
      await editor.connection.sendNotification('initialized', {});
      expect(await editor.state()).toBe('unlocked');

      const upgraded = install(sandbox, 'new-build');
      await expect.poll(() => sandbox.folder('home').exists('daemon/new-build.json'), patience).toBe(true);
      expect(await editor.state()).toBe('unlocked');
      expect(await upgraded.daemon('status')).toMatchObject({ build: 'new-build', clients: 1 });
      expect(sandbox.folder('home').exists('daemon/old-build.json')).toBe(false);
    } finally {
      editor.command.child.stdin.end();
      await editor.command.ended;
    }
  });
});
