import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { distFolder } from './command';
import { Folder } from './folder';
import type { Sandbox } from './sandbox';

export function builtId() {
  return /^build (.*)/m.exec(readFileSync(join(distFolder, 'launcher.txt'), 'utf8'))?.[1];
}

/** Stands where the daemon would, for the command and for the launcher. It hangs up on each after its first message. */
export async function standInDaemon(sandbox: Sandbox) {
  const folder = mkdtempSync(join(tmpdir(), 'mochi-spy-'));
  const sockets = { socket: join(folder, 'daemon.sock'), launcherSocket: join(folder, 'native.sock') };
  const heard: string[] = [];
  const hear = (socket: Socket) => socket.once('data', (chunk) => heard.push(chunk.toString()) && socket.destroy());
  const servers = Object.values(sockets).map((path) => createServer(hear).listen(path));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const record = { version: 1, home: sandbox.home, ...sockets, pid: process.pid };
  new Folder(sandbox.home).write({ [`daemon/${builtId()}.json`]: JSON.stringify(record) });
  return {
    folder,
    heard,
    [Symbol.dispose]() {
      for (const server of servers) server.close();
      rmSync(folder, { recursive: true });
    },
  };
}

/** A `git` that runs this shell line and then the real one. It gives the `PATH` that finds it. */
export function gitThatFirst(sandbox: Sandbox, line: string) {
  const real = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const tools = sandbox.folder('git-tools');
  tools.write({ git: `#!/bin/sh\n${line}\nexec '${real}' "$@"\n` });
  chmodSync(tools.path('git'), 0o755);
  return [tools.dir, process.env.PATH].join(delimiter);
}
