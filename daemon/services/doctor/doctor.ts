import type { DaemonStatus } from '../../../protocol/daemon/daemon';
import type { Check, DoctorResult } from '../../../protocol/doctor/doctor';
import { problemOf } from '../../../protocol/failure';
import { type Warning, withoutSecrets } from '../../../protocol/problem';
import { absolutePath } from '../../core/model/path';
import { tryLock } from '../../io/platform/file-lock';
import { writableHome } from '../../io/platform/writable-home';
import type { Context } from '../../project/context';
import { checkStore } from '../install';
import { checkRegistries } from '../registries';
import { checkWatcher } from '../relock';
import { checkCommands } from './check-commands';
import { checkCompiler } from './check-compiler';

export async function doctor(
  context: Context,
  daemon: DaemonStatus | undefined,
  daemonFault?: Warning,
): Promise<DoctorResult> {
  const examinations: Record<string, (context: Context) => Promise<Check | readonly Check[]>> = {
    daemon: async () => checkDaemon(daemon, daemonFault),
    locking: checkLocking,
    store: checkStore,
    registry: checkRegistries,
    compiler: checkCompiler,
    watcher: checkWatcher,
    command: checkCommands,
  };
  // A part that is too broken to examine is a finding like any other.
  const found = await Promise.all(
    Object.entries(examinations).map(([name, examine]) =>
      examine(context).catch((error: unknown): Check => {
        const { message, hint } = problemOf(error);
        return { name, status: 'failed', message, hint };
      }),
    ),
  );
  context.signal.throwIfAborted();
  const checks = found.flat().map(withoutSecrets);
  return { ok: checks.every(({ status }) => status !== 'failed'), checks };
}

function checkDaemon(daemon: DaemonStatus | undefined, fault: Warning | undefined): Check {
  if (fault) return { name: 'daemon', status: 'warning', ...fault };
  const message = daemon
    ? `mochid ${daemon.version} is running (pid ${daemon.pid})`
    : 'switched off, so each command works by itself';
  return { name: 'daemon', status: 'ok', message };
}

/** Every write takes such a lock. It is also the first thing to need SQLite's binary. */
async function checkLocking({ daemon }: Context): Promise<Check> {
  const home = writableHome(daemon.home, 'locks');
  tryLock(absolutePath(home, 'locks', 'doctor.lock'))?.release();
  return { name: 'locking', status: 'ok', message: `file locks work in \`${home}\`` };
}
