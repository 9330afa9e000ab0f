import type { Socket } from 'node:net';
import { daemonFiles } from '../../../protocol/daemon/address';
import type { DaemonStatus, daemonStatusMethod, daemonStopMethod } from '../../../protocol/daemon/daemon';
import { dial } from '../../../protocol/daemon/dial';
import type { WatchStatus } from '../../../protocol/relock/events';
import { defineVerb } from '../../command-line/verb';
import { Connection, ConnectionLost } from '../../connection/connection';
import { findOrStartDaemon } from '../../connection/start-daemon';
import type { Output } from '../../output/output';
import { dim, green, yellow } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';
import type { Session } from '../../session';

export const daemonStart = defineVerb({
  name: 'daemon start',
  summary: 'Start the daemon, unless it is running',
  details: 'Any command starts it on demand, so this is only needed to talk to its socket or to warm it up.',
  examples: ['daemon start --json'],
  call: (_input, session) => start(session),
  render: renderRunning,
});

export const daemonStop = defineVerb({
  name: 'daemon stop',
  summary: 'Stop the daemon, and wait until it is gone',
  examples: ['daemon stop'],
  call: async (_input, session) => {
    const pid = await stop(session);
    return { running: false, stopped: pid !== undefined, pid: pid ?? null };
  },
  render: ({ stopped, pid }, out) =>
    out.summary(stopped ? `Stopped the daemon (pid ${pid})` : 'The daemon is not running'),
});

export const daemonRestart = defineVerb({
  name: 'daemon restart',
  summary: 'Stop the daemon and start a new one',
  examples: ['daemon restart'],
  call: (_input, session) => stop(session).then(() => start(session)),
  render: renderRunning,
});

export const daemonStatus = defineVerb({
  name: 'daemon status',
  summary: 'Show whether the daemon runs, without starting it',
  examples: ['daemon status --json'],
  call: async (_input, session) => {
    const socket = await dial(session.home);
    const status = socket && (await statusOver(socket, session).catch(unlessLost));
    return (
      status ?? {
        running: false as const,
        pid: null,
        socket: null,
        home: session.home,
        log: daemonFiles(session.home).log,
      }
    );
  },
  render(status, out) {
    if (!status.running) return out.line('The daemon is not running');
    out.line(`The daemon is ${green('running')}`);
    const rows = {
      pid: String(status.pid),
      version: `${status.version} (${status.build})`,
      uptime: `${Math.floor(status.uptimeSeconds / 60)} min ${status.uptimeSeconds % 60} s`,
      memory: byteSize(status.memoryBytes),
      clients: String(status.clients),
      socket: status.socket,
      log: status.log,
    };
    out.table(Object.entries(rows).map(([label, value]) => [`  ${dim(label)}`, value]));
    for (const project of status.projects) out.line(projectLine(project));
  },
});

export async function start(session: Session): Promise<DaemonStatus> {
  return statusOver(await findOrStartDaemon(session.home, session.env), session);
}

async function stop({ home, cwd }: Session): Promise<number | undefined> {
  const socket = await dial(home);
  if (!socket) return undefined;
  const connection = new Connection(socket);
  const reply = await connection.call<typeof daemonStopMethod>('daemon/stop', { cwd }).catch(unlessLost);
  await connection.closed;
  return reply?.pid;
}

async function statusOver(socket: Socket, { cwd }: Session): Promise<DaemonStatus> {
  const connection = new Connection(socket);
  try {
    return await connection.call<typeof daemonStatusMethod>('daemon/status', { cwd });
  } finally {
    connection.close();
  }
}

/** A daemon that hangs up was on its way out. */
function unlessLost(error: unknown): undefined {
  if (error instanceof ConnectionLost && !error.isStuck) return undefined;
  throw error;
}

function renderRunning({ pid }: DaemonStatus, out: Output): void {
  out.summary(`The daemon is running (pid ${pid})`);
}

function projectLine({ root, autoRelock, folders, polling }: WatchStatus): string {
  const how = polling
    ? yellow(`polling, since watching failed with ${polling}`)
    : `watching ${count(folders, 'folder')}`;
  return `${autoRelock ? 'Relocking' : 'Following'} ${root} (${how})`;
}
