import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { serveFolder } from '../registries/scripted-server';
import type { Files, Folder } from '../support/folder';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';

/** The same project, run without a daemon on a disk that misbehaves where a path holds `pathPart`. */
export function onDisk(
  project: Project,
  fault: 'full' | 'crash' | 'reflinks' | 'hard-links' | 'no-links' | 'mount',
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

/** Makes a server keep its tarballs back until `release`. `reached` resolves once this many have been asked for. */
export function holdTarballs(server: Awaited<ReturnType<typeof serveFolder>>, downloads = 1) {
  const events = new EventEmitter();
  const [reached, released] = [once(events, 'reached'), once(events, 'released')];
  let waiting = 0;
  server.before = (path) => {
    if (!path.startsWith('/blobs/')) return undefined;
    if (++waiting === downloads) events.emit('reached');
    return released;
  };
  return { reached, release: () => events.emit('released') };
}
