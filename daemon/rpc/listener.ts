// Only the holder of the daemon's lock may call into this file: it unlinks and binds the socket.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { lstatSync, mkdtempSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { type Address, daemonFiles, recordedSocket } from '../../protocol/daemon/address';
import { ProblemError } from '../../protocol/problem';
import { fileProblem } from '../io/platform/file-errors';
import { renamePatiently } from '../io/platform/rename';

/** macOS allows a socket's path 103 bytes, and ours adds 26 to its parent. */
const maxParentBytes = 75;

export interface Listener {
  readonly socket: string;
  /** False once the socket, or the record that leads clients to it, is gone. */
  isReachable(): boolean;
  /** Stops accepting. Open connections stay. */
  close(): void;
}

export interface Arrivals {
  onClient(socket: Socket): void;
  onLauncher(socket: Socket): void;
}

export async function listen(home: string, { onClient, onLauncher }: Arrivals): Promise<Listener> {
  const left = recordedSocket(home);
  if (left) removeSocket(left);
  const { server, socket } = await bindPrivately();
  server.on('connection', onClient);
  const inode = inodeOf(socket);
  let native: Bound | undefined;
  const unbind = (): void => {
    server.close();
    native?.server.close();
    removeSocket(socket);
  };
  try {
    if (process.platform !== 'win32') native = await bind(launcherSocketBeside(socket));
    native?.server.on('connection', onLauncher);
    record({ version: 1, home, socket, launcherSocket: native?.socket, pid: process.pid });
  } catch (error) {
    unbind();
    throw fileProblem(error, 'write', daemonFiles(home).address);
  }
  return {
    socket,
    isReachable: () => recordedSocket(home) === socket && inodeOf(socket) === inode,
    close() {
      if (recordedSocket(home) === socket) removeRecord(home);
      unbind();
    },
  };
}

interface Bound {
  readonly server: Server;
  readonly socket: string;
}

/** A fresh folder with a random name has mode 0700, and nobody can have made it ahead of us. */
async function bindPrivately(): Promise<Bound> {
  if (process.platform === 'win32') return bind(`\\\\.\\pipe\\mochid-${randomBytes(16).toString('hex')}`);
  let cause: unknown;
  for (const parent of [process.env.XDG_RUNTIME_DIR, tmpdir(), '/tmp']) {
    if (!parent || !isAbsolute(parent) || Buffer.byteLength(parent) > maxParentBytes) continue;
    let socket: string | undefined;
    try {
      socket = join(mkdtempSync(join(parent, 'mochid-')), 'daemon.sock');
      return await bind(socket);
    } catch (error) {
      cause = error;
      if (socket) removeSocket(socket);
    }
  }
  throw new ProblemError(
    {
      code: 'M057_DAEMON_E002',
      message: 'cannot create a socket in any temporary folder',
      hint: 'set `TMPDIR` to a short path that can be written',
    },
    { cause },
  );
}

async function bind(socket: string): Promise<Bound> {
  const server = createServer().listen(socket);
  await once(server, 'listening');
  return { server, socket };
}

/** Not synced: after a crash of the machine the record is void anyway. */
function record(address: Address): void {
  const path = daemonFiles(address.home).address;
  writeFileSync(`${path}.tmp`, `${JSON.stringify(address)}\n`, { mode: 0o600 });
  renamePatiently(`${path}.tmp`, path);
}

function removeRecord(home: string): void {
  try {
    rmSync(daemonFiles(home).address, { force: true });
  } catch {
    // The home has become read-only. A record that leads nowhere does no harm.
  }
}

function launcherSocketBeside(socket: string): string {
  return join(dirname(socket), 'native.sock');
}

function inodeOf(socket: string): number | undefined {
  return process.platform === 'win32' ? undefined : lstatSync(socket, { throwIfNoEntry: false })?.ino;
}

function removeSocket(socket: string): void {
  if (!/\/mochid-\w+\/daemon\.sock$/.test(socket)) return;
  try {
    for (const path of [socket, launcherSocketBeside(socket)]) rmSync(path, { force: true });
    rmdirSync(dirname(socket));
  } catch {
    // It is gone already, or holds files that are not ours to delete.
  }
}
