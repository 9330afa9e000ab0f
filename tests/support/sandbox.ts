import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll } from 'vitest';
import {
  createMessageConnection,
  type MessageConnection,
  SocketMessageReader,
  SocketMessageWriter,
} from 'vscode-jsonrpc/node';
import { dial } from '../../protocol/daemon/dial';
import { frame } from '../../protocol/daemon/framing';
import { type Bin, distFolder, type Env, RunningCommand } from './command';
import { FolderRegistry } from './folder-registry';
import { startThroughLauncher, usesNativeLauncher } from './launcher';
import { Project, type ProjectDescription } from './project';

/** A temporary home, its daemon (started by the first command) and a folder registry. Use it with `await using`. */
export async function startSandbox(env: Env = {}) {
  return new Sandbox(env);
}

/** Call at the top of a test file. Its sandboxes have a folder and a registry each, but one home and one daemon. */
export function sharingOneDaemon() {
  let owner: Sandbox | undefined;
  afterAll(() => owner?.[Symbol.asyncDispose]());
  return async (env: Env = {}) => {
    owner ??= new Sandbox({});
    return new Sandbox(env, owner.home);
  };
}

export class Sandbox {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'mochi-test-')));
  readonly home: string;
  readonly registry = this.newRegistry('registry');
  /** All that commands see. Nothing of the developer's own settings gets in. */
  readonly env: Env;
  readonly #commands = new Set<RunningCommand>();
  readonly #connections: MessageConnection[] = [];

  constructor(
    env: Env,
    private readonly sharedHome?: string,
  ) {
    this.home = sharedHome ?? env.MOCHI_HOME ?? join(this.root, 'home');
    this.env = {
      PATH: process.env.PATH,
      SystemRoot: process.env.SystemRoot,
      HOME: this.root,
      MOCHI_HOME: this.home,
      MOCHI_REGISTRY: this.registry.url,
      MOCHI_VERSION: '0.10.0',
      MOCHI_AUTO_RELOCK: '0',
      // A test run that is killed leaves no daemon for long.
      MOCHI_DAEMON_IDLE_SECONDS: '120',
      ...env,
    };
  }

  newRegistry(folder: string) {
    return new FolderRegistry(join(this.root, folder));
  }

  /** An empty folder under the root, or the root itself. */
  folder(path = '.') {
    return new Project(this, join(this.root, path));
  }

  /** A package in a folder named after it, `app` by default. */
  project(description: ProjectDescription = {}) {
    return this.folder(basename(description.name ?? 'app')).declare(description);
  }

  /** A bare JSON-RPC connection to the daemon, as another program would open it. */
  async connect() {
    const socket = connect((await this.folder().json('daemon', 'start')).socket);
    await once(socket, 'connect');
    const connection = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
    connection.onDispose(() => socket.destroy());
    connection.listen();
    this.#connections.push(connection);
    return connection;
  }

  spawn(bin: Bin, words: string[], cwd: string, env: Env = {}) {
    const all = { ...this.env, ...env };
    const command =
      usesNativeLauncher && bin !== 'mochid'
        ? startThroughLauncher(bin, words, cwd, all)
        : new RunningCommand(join(distFolder, `${bin}.js`), words, cwd, all);
    this.#commands.add(command);
    return command;
  }

  /** Hides what differs from run to run: folders, hashes, ports and durations. */
  mask(text: string) {
    return text
      .replaceAll(this.home, '[HOME]')
      .replaceAll(this.root, '[ROOT]')
      .replace(/\b[0-9a-f]{64}\b|\b[0-9a-f]{40}\b/g, '[HASH]')
      .replace(/(?<=127\.0\.0\.1:|localhost:)\d+/g, '[PORT]')
      .replace(/(?<= in )[\d.]+ ?m?s\b/g, '[TIME]');
  }

  async [Symbol.asyncDispose]() {
    for (const connection of this.#connections) connection.dispose();
    await Promise.all([...this.#commands].map((command) => command.stop('SIGKILL')));
    if (!this.sharedHome) await stopDaemons(this.home);
    makeWritable(this.root);
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Stops the daemon of each build that has used the home. */
export async function stopDaemons(home: string) {
  const folder = join(home, 'daemon');
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  for (const record of names.filter((name) => name.endsWith('.json'))) {
    const socket = await dial(home, basename(record, '.json'));
    if (!socket) continue;
    socket.resume().write(frame({ jsonrpc: '2.0', id: 1, method: 'daemon/stop', params: { cwd: home } }));
    await new Promise((resolve) => socket.on('close', resolve));
  }
}

/** Fetched packages are read-only. A shared daemon may still be removing what its last relock replaced. */
function makeWritable(folder: string) {
  try {
    chmodSync(folder, 0o700);
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) makeWritable(join(folder, entry.name));
    }
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
}
