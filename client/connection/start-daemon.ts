import { accessSync, constants, mkdirSync } from 'node:fs';
import type { Socket } from 'node:net';
import { dirname, join, parse } from 'node:path';
import { daemonFiles, type EmbeddedDaemon } from '../../protocol/daemon/address';
import { dial } from '../../protocol/daemon/dial';
import type { Environment } from '../../protocol/environment';
import { ProblemError } from '../../protocol/problem';

const startPatienceMs = 20_000;
/** All that the daemon inherits. Each request brings its own settings, and no credential should stay in a resident process. */
const inherited =
  /^(PATH|HOME|USERPROFILE|SYSTEMROOT|TMPDIR|TEMP|TMP|XDG_RUNTIME_DIR|(DY)?LD_LIBRARY_PATH|MOCHI_DAEMON_IDLE_SECONDS)$/i;

export async function findOrStartDaemon(home: string, env: Environment): Promise<Socket> {
  return (await dial(home)) ?? startDaemon(home, env);
}

/** Loads the daemon's bundle into this process. The path is computed, so the bundler leaves it out of the client. */
export function loadDaemon(): EmbeddedDaemon {
  return require(daemonBundle());
}

/** Many clients may do this at once. The daemons settle among themselves which one stays. */
async function startDaemon(home: string, env: Environment): Promise<Socket> {
  requireWritableHome(home);
  const { spawn } = await import('node:child_process');
  const daemon = spawn(process.execPath, [daemonBundle()], {
    cwd: parse(home).root,
    env: { ...Object.fromEntries(Object.entries(env).filter(([name]) => inherited.test(name))), MOCHI_HOME: home },
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
    windowsHide: true,
  });
  let said = '';
  let hasEnded = false;
  daemon.stderr?.on('data', (chunk: Buffer) => {
    said += chunk;
  });
  daemon.on('error', ({ message }) => {
    said += message;
  });
  daemon.on('close', () => {
    hasEnded = true;
  });
  try {
    for (const deadline = Date.now() + startPatienceMs; ; await new Promise((wake) => setTimeout(wake, 5))) {
      const isLastTry = hasEnded || Date.now() > deadline;
      const socket = await dial(home);
      if (socket) return socket;
      if (isLastTry) throw startFailure(said);
    }
  } finally {
    daemon.stderr?.destroy();
    daemon.unref();
  }
}

/** Found out here, since every command would otherwise wait for a daemon to start and fail. */
function requireWritableHome(home: string): void {
  const folder = dirname(daemonFiles(home).address);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new ProblemError({
      code: 'M057_DAEMON_E002',
      message: `cannot start the daemon: cannot write \`${folder}\` (${(error as NodeJS.ErrnoException).code})`,
      hint: 'set `MOCHI_HOME` to a folder that can be written; commands work without it, only more slowly',
    });
  }
}

function startFailure(said: string): ProblemError {
  const reason = /^\w*error[^:]*: (.*)/im.exec(said)?.[1] ?? (said.trim() || 'it did not begin to listen');
  return new ProblemError({
    code: 'M057_DAEMON_E002',
    message: `cannot start the daemon: ${reason}`,
    hint: /^hint: (.*)/m.exec(said)?.[1] ?? 'run `mochid` to see it start; commands work without it, only more slowly',
  });
}

function daemonBundle(): string {
  return join(__dirname, 'mochid.js');
}
