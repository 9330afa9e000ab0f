// How a client finds its daemon. The daemon records where it listens, in the home and under its build, so clients
// agree on it whatever their temporary folders are. The record is only a lead: the daemon may be long gone.

import { lstatSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Duplex } from 'node:stream';
import { buildId } from '../build';

export interface Address {
  readonly version: 1;
  readonly home: string;
  readonly socket: string;
  /** Beside `socket`, for native launchers. Windows has none. */
  readonly launcherSocket?: string;
  readonly pid: number;
}

/** What dist/mochid.js offers a client that loads it in place of starting it. */
export interface EmbeddedDaemon {
  serveInProcess(home: string): { readonly stream: Duplex; close(): Promise<void> };
}

export function daemonFiles(home: string, build = buildId): { lock: string; address: string; log: string } {
  const folder = join(home, 'daemon');
  return {
    lock: join(folder, `${build}.lock`),
    address: join(folder, `${build}.json`),
    log: join(folder, 'mochid.log'),
  };
}

/** The recorded socket, unless the record is damaged, was copied from another home, or names a folder that others can enter. */
export function recordedSocket(home: string, build = buildId): string | undefined {
  try {
    const address = JSON.parse(readFileSync(daemonFiles(home, build).address, 'utf8')) as Address;
    return isSameFolder(address.home, home) && isPrivate(address) ? address.socket : undefined;
  } catch {
    return undefined;
  }
}

export function isSameFolder(left: string, right: string): boolean {
  try {
    // Only the native call settles a path's case, and editors on Windows spell the drive `c:` where shells have `C:`.
    return left === right || realpathSync.native(left) === realpathSync.native(right);
  } catch {
    return false;
  }
}

/** Whether the process is running, and is one that this user may signal. */
export function isOwnProcess(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function isPrivate({ socket, pid }: Address): boolean {
  // Others cannot write to a named pipe, but they can see its name, and take it once the daemon has died.
  if (process.getuid === undefined) return isOwnProcess(pid);
  const folder = lstatSync(dirname(socket));
  return folder.isDirectory() && folder.uid === process.getuid() && (folder.mode & 0o077) === 0;
}
