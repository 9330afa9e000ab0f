import type { Socket } from 'node:net';
import { join, parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildId, productVersion } from '../../protocol/build';
import { daemonFiles } from '../../protocol/daemon/address';
import { type DaemonStatus, daemonStatusMethod, daemonStopMethod } from '../../protocol/daemon/daemon';
import { dial } from '../../protocol/daemon/dial';
import { isInstallReplaced } from '../../protocol/daemon/installed-build';
import { ProblemError } from '../../protocol/problem';
import type { AbsolutePath } from '../core/model/path';
import { type FileLock, tryLock } from '../io/platform/file-lock';
import { garbageLimiter, trimMemoryWhenIdle } from '../io/platform/trim-memory';
import { type DaemonState, openDaemonState } from '../project/daemon-state';
import { route } from '../project/route';
import { doctorRoutes } from '../services/doctor/routes';
import { withAutoRelock } from '../services/relock/watch-after-command';
import { Launchers } from './launchers';
import { listen } from './listener';
import { logRelock, openLog } from './log';
import { RpcServer } from './server';
import { serviceRoutes } from './service-routes';
import { takeOverFromOtherBuilds } from './take-over';

const healthCheckMs = 500;
/** How long a stopping daemon lets requests finish, and then how long it lets them clean up. */
const graceMs = 2000;
/** Long enough for the last holder to notice that it is unreachable, and to stop. */
const lockPatienceMs = healthCheckMs + 2 * graceMs + 1500;

export interface ResidentOptions {
  readonly home: AbsolutePath;
  readonly idleMs: number;
  onListening(socket: string): void;
}

/** Runs the daemon until it is stopped, idle, unreachable or upgraded. It does nothing if the home has one already. */
export async function runResident({
  home,
  idleMs,
  onListening,
}: ResidentOptions): Promise<'stopped' | 'already-running'> {
  const lock = await becomeTheDaemon(home);
  if (!lock) return 'already-running';
  // A working directory would keep a project's folder from being deleted or unmounted.
  process.chdir(parse(home).root);

  const log = openLog(daemonFiles(home).log);
  const stopping = new AbortController();
  const stop = (reason: string): void => stopping.abort(reason);
  const stopped = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  process.on('uncaughtException', (err) => {
    log.fatal({ err }, 'uncaught exception');
    stop('uncaught exception');
  });

  const daemon = openDaemonState(home, buildId, (err) => log.warn({ err }, 'cache fault'));
  daemon.trees.enable(join(home, 'daemon', 'markers'));
  const status = (): DaemonStatus => statusOf(daemon, listener.socket, server.clients - 1);
  const ownRoutes = [
    ...doctorRoutes(status),
    route(daemonStatusMethod, status),
    route(daemonStopMethod, () => {
      stop('asked to');
      return { pid: process.pid };
    }),
  ];
  const routeLoaders = [
    async () => ownRoutes,
    ...serviceRoutes.map((load) => async () => (await load()).map(withAutoRelock)),
  ];
  const server = new RpcServer({ daemon, log, resident: true, routeLoaders });
  let lastBusy = performance.now();
  const limitGarbage = garbageLimiter();
  daemon.watches.onEvent = (root, event) => {
    lastBusy = performance.now();
    logRelock(log, root, event);
    if (event.kind === 'done' || event.kind === 'failed') limitGarbage();
  };
  const launchers = new Launchers(server);
  const tracked = (socket: Socket): Socket =>
    socket.on('close', () => {
      lastBusy = performance.now();
    });
  const listener = await listen(home, {
    onClient: (socket) => server.serve(tracked(socket)),
    onLauncher: (socket) => launchers.serve(tracked(socket)),
  });
  log.info({ version: productVersion, build: buildId, socket: listener.socket }, 'listening');
  onListening(listener.socket);
  trimMemoryWhenIdle();
  void takeOverFromOtherBuilds(home);

  const healthCheck = setInterval(() => {
    daemon.watches.evict();
    if (!listener.isReachable()) stop('unreachable');
    // What is loaded on demand would now come from another build.
    else if (isInstallReplaced()) stop('upgraded or removed');
    else if (server.clients === 0 && performance.now() - lastBusy > idleMs) stop('idle');
  }, healthCheckMs);
  await stopped;

  clearInterval(healthCheck);
  listener.close();
  await Promise.race([Promise.all([server.settled(), launchers.settled()]), sleep(graceMs)]);
  // The answers of the requests that have just ended are written on the next turn.
  await sleep(0);
  launchers.hangUp();
  server.hangUpBusy();
  await Promise.race([server.settled().then(() => daemon.close()), sleep(graceMs)]);
  log.info({ reason: stopping.signal.reason }, 'stopped');
  lock.release();
  return 'stopped';
}

/** The lock, and no file's content, decides who the daemon is. Nothing comes back if its holder takes connections. */
async function becomeTheDaemon(home: AbsolutePath): Promise<FileLock | undefined> {
  const path = daemonFiles(home).lock;
  for (const deadline = performance.now() + lockPatienceMs; performance.now() < deadline; await sleep(20)) {
    const lock = tryLock(path);
    if (lock) return lock;
    const holder = await dial(home);
    if (holder) return void holder.destroy();
  }
  throw new ProblemError({
    code: 'M057_DAEMON_E002',
    message: `another process holds \`${path}\` and takes no connections`,
    hint: 'end that `mochid` process, or give each machine that shares this folder its own `MOCHI_HOME`',
  });
}

function statusOf({ home, watches }: DaemonState, socket: string, clients: number): DaemonStatus {
  return {
    running: true,
    pid: process.pid,
    socket,
    version: productVersion,
    build: buildId,
    home,
    log: daemonFiles(home).log,
    uptimeSeconds: Math.round(process.uptime()),
    memoryBytes: process.memoryUsage.rss(),
    clients,
    projects: watches.statuses,
  };
}
