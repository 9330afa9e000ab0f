import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compress, init } from '@bokuweb/zstd-wasm';
import { blake3 } from 'hash-wasm';
import { stringify } from 'smol-toml';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import { atExit, newFolder, plainEnv, remove, scratch, writeFiles } from '../harness/scratch.mjs';
import { timeCommand } from '../harness/timing.mjs';
import { digestOf, tarOf } from '../workloads/archives.mjs';

const launcher = join(import.meta.dirname, '../../../dist/mochi');
export const javascriptCommand = [process.execPath, `${launcher}.js`, 'pkg'];
/** Through the native launcher, where the build has made one. */
export const mochiCommand = existsSync(launcher) ? [launcher, 'pkg'] : javascriptCommand;

await init();
let manifests = 0;

export function manifestOf(name, version, dependencies) {
  return stringify({ package: { name, version }, dependencies });
}

/** Makes the folder a project without a lock, with a version of its own so that no answer is remembered for it. */
export function declareUnseen(folder, dependencies) {
  remove(folder, 'mochi.lock');
  return writeFiles(folder, { 'mochi.toml': manifestOf('app', `1.0.${++manifests}`, dependencies) });
}

/** A registry's files by path. Only a release with `files` has a tarball; `line` is laid over its index line. */
export async function registryFiles(graph) {
  const served = new Map();
  for (const [name, releases] of graph) {
    const lines = [];
    for (const { v, d, files, line } of releases) {
      const tarball = files && compress(await tarOf({ 'mochi.toml': manifestOf(name, v, d), ...files }), 3);
      const s2 = digestOf('sha256', tarball ?? name + v);
      const b3 = tarball ? await blake3(tarball) : s2;
      if (tarball) served.set(`blobs/${b3.slice(0, 2)}/${b3.slice(2, 4)}/${b3}`, tarball);
      lines.push(`${JSON.stringify({ v, b3, s2, d, ...line })}\n`);
    }
    const second = name.length > 3 ? name.slice(2, 4) : name.length > 1 ? name.slice(0, 2) : '-';
    served.set(`${name.slice(0, 2)}/${second}/-/${name}`, lines.join(''));
  }
  return served;
}

/** It waits until the files are old enough for the daemon to trust their times, as those of a real registry are. */
export async function folderRegistry(graph) {
  const folder = newFolder('registry', Object.fromEntries(await registryFiles(graph)));
  await sleep(2050);
  return folder;
}

/** A daemon with a home of its own, and an open connection to it. */
export class Daemon {
  /** Each progress event is emitted under its request's folder. */
  progress = new EventEmitter().setMaxListeners(0);

  static async start(env = {}) {
    const daemon = new Daemon();
    daemon.env = { ...plainEnv, MOCHI_HOME: newFolder('home'), MOCHI_AUTO_RELOCK: '0', ...env };
    const { socket, pid } = daemon.json('daemon', 'start');
    atExit(() => daemon.stop());
    const stream = connect(socket);
    await once(stream, 'connect');
    const connection = createMessageConnection(new SocketMessageReader(stream), new SocketMessageWriter(stream));
    connection.onUnhandledProgress(({ token, value }) => daemon.progress.emit(token, value));
    connection.listen();
    return Object.assign(daemon, { pid, connection });
  }

  stop() {
    if (this.pid) this.json('daemon', 'stop');
    this.pid = undefined;
  }

  json(...words) {
    const [node, ...start] = javascriptCommand;
    return JSON.parse(execFileSync(node, [...start, '--json', ...words], { cwd: scratch, env: this.env }));
  }

  call(method, cwd, params) {
    return this.connection.sendRequest(method, { cwd, env: this.env, progressToken: cwd, ...params });
  }

  /** Its CPU time includes the daemon's. */
  async timeCommand(words, options) {
    const before = this.cpuMs();
    const run = await timeCommand([...mochiCommand, ...words], { ...options, env: { ...this.env, ...options?.env } });
    return { ...run, cpuMs: run.cpuMs + this.cpuMs() - before };
  }

  /** Gives a function that says how much time has passed, and how much of it the daemon has worked. */
  stopwatch() {
    const [cpuMs, ms] = [this.cpuMs(), performance.now()];
    return () => ({ ms: performance.now() - ms, cpuMs: this.cpuMs() - cpuMs });
  }

  /** Only Linux tells. */
  cpuMs() {
    if (process.platform !== 'linux') return 0;
    const threads = readdirSync(`/proc/${this.pid}/task`).map((id) => `/proc/${this.pid}/task/${id}/schedstat`);
    return threads.reduce((sum, file) => sum + Number.parseInt(readFileSync(file, 'utf8'), 10) / 1e6, 0);
  }

  async megabytes() {
    return (await this.call('daemon/status', scratch)).memoryBytes / 1e6;
  }
}
