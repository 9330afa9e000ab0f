import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '../../hosting/serving';
import type { RunningCommand } from '../../support/command';
import { type Sandbox, startSandbox } from '../../support/sandbox';
import { diskStateOf } from './disk-state';
import { type Scene, serverWords } from './scenes';

export interface Fault {
  kind: 'none' | 'kill' | 'kill-client' | 'full-disk' | 'unwritable-folder' | 'busy-file';
  /** The process whose steps are counted. */
  within: 'command' | 'worker';
  step: number;
}

export const settings = { MOCHI_NO_DAEMON: '1', MOCHI_TOKEN: 'secret', SOURCE_DATE_EPOCH: '1767225600' };

/** Runs a scene's command with a fault in a copy of `start`, and then again without. */
export async function runTrial(scene: Scene, start: Sandbox, { kind, within, step }: Fault) {
  await using sandbox = await startSandbox({ ...settings, MOCHI_REGISTRY: start.registry.url });
  cpSync(start.root, sandbox.root, { recursive: true, filter: (path) => path !== start.registry.dir });
  const [root, app, notes] = [sandbox.folder(), sandbox.folder('app'), sandbox.folder('notes')];
  const faulty = {
    FAULT: `${kind} ${step} ${notes.dir}`,
    NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'inject.cjs'))}`,
    TMPDIR: notes.dir,
  };
  const startServer = async (env = {}) => {
    notes.write({ starting: '' });
    const { url, command } = await serve(root.withEnv(env), ...serverWords);
    rmSync(notes.path('starting'));
    sandbox.env.MOCHI_REGISTRY = url;
    return command;
  };
  // A client that finds its server gone should give up at once.
  root.write({ 'home/config/config.toml': '[network]\nattempts = 1\n' });
  const before = diskStateOf(root);

  let worker: RunningCommand | undefined;
  if (scene.worker === 'server') worker = await startServer(within === 'worker' ? faulty : {});
  else if (within === 'worker') {
    worker = root.withBin('mochid').withEnv(faulty).start();
    await worker.waitFor(/is listening/);
    sandbox.env.MOCHI_NO_DAEMON = undefined;
  }
  const command = app.withEnv(within === 'command' ? faulty : {}).start('--json', ...scene.words);
  notes.write({ client: `${command.child.pid}` });
  const outcome = await command.ended;
  const steps = notes.read('steps').split('\n').slice(0, -1);

  const isWorkerSound = within === 'command' || ['none', 'kill-client'].includes(kind);
  if (!isWorkerSound) await worker?.stop('SIGKILL');
  // A worker that has lost its client may still be tidying up, and cannot be looked at meanwhile.
  const interrupted = kind === 'kill-client' ? undefined : diskStateOf(root);
  if (!isWorkerSound && scene.worker === 'server') await startServer();
  if (!isWorkerSound) sandbox.env.MOCHI_NO_DAEMON = '1';
  const next = await app.run(...scene.words);
  if (kind === 'kill-client') await worker?.stop('SIGTERM');
  return { before, outcome, steps, interrupted, next, after: diskStateOf(root) };
}
