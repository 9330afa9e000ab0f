import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Files, Folder } from '../support/folder';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';

/** The same project, run without a daemon on a disk that misbehaves where a path holds `pathPart`. */
export function onDisk(
  project: Project,
  fault: 'full' | 'crash' | 'reflinks' | 'hard-links' | 'no-links',
  pathPart = '',
) {
  const preload = JSON.stringify(join(import.meta.dirname, 'faulty-disk.cjs'));
  return project.withEnv({
    NODE_OPTIONS: `--require ${preload}`,
    DISK_FAULT: `${fault}:${pathPart}`,
    MOCHI_NO_DAEMON: '1',
  });
}

/** Changes a read-only file in place, as an insistent editor would, and leaves its mode as it was. */
export function overwrite(path: string, content: string) {
  chmodSync(path, 0o644);
  writeFileSync(path, content);
  chmodSync(path, 0o444);
}

export function storePaths({ home }: Sandbox, blake3: string) {
  return {
    tarball: join(home, 'store/blobs', blake3.slice(0, 2), blake3.slice(2, 4), blake3),
    tree: join(home, 'store/extracted', blake3),
    record: join(home, 'store/records', `${blake3}.json`),
  };
}

/** Each file below a path, with its text. */
export function contentsOf(folder: Folder, path: string) {
  return Object.fromEntries(folder.list(path).map((file) => [file, folder.read(join(path, file))]));
}

export function git(cwd: string, ...words: string[]) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, HOME: cwd, GIT_CONFIG_NOSYSTEM: '1' };
  return execFileSync('git', [...identity, ...words], { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

export function commitAll(folder: Folder, files: Files = {}) {
  folder.write(files);
  for (const command of ['init -q', 'add -A', 'commit -qm change']) git(folder.dir, ...command.split(' '));
  return pathToFileURL(folder.dir).href;
}

/** Serves a folder on loopback. `pause` makes each tarball wait after its first byte, until `resume`. */
export async function serveFolder(folder: Folder) {
  const requests: string[] = [];
  let gate: Promise<unknown> | undefined;
  let paused = 0;
  const server = createServer(async ({ url = '' }, response) => {
    requests.push(url);
    const file = folder.path(url);
    if (!existsSync(file)) return void response.writeHead(404).end();
    const bytes = readFileSync(file);
    response.writeHead(200, { 'content-length': bytes.length }).write(bytes.subarray(0, 1));
    if (gate && url.startsWith('/blobs/')) {
      server.emit('paused', ++paused);
      await gate;
    }
    response.end(bytes.subarray(1));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    /** Resolves once this many downloads are waiting. */
    async pause(downloads = 1) {
      gate = once(server, 'resumed');
      while (paused < downloads) await once(server, 'paused');
    },
    resume: () => server.emit('resumed'),
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}
