import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Caller, Interrupt, OutputStream, ResidentCommand } from '../../protocol/daemon/caller';
import type { Environment } from '../../protocol/environment';
import { DirectConnection } from './direct-connection';
import { frameForLauncher, type LauncherFrame, LauncherFrameDecoder } from './launcher-frames';
import type { RpcServer } from './server';

const heartbeatMs = 2000;

/** Runs the commands of native launchers. Each is a client of the daemon's server like any other, only nearer. */
export class Launchers {
  readonly #sockets = new Set<Socket>();

  constructor(private readonly server: RpcServer) {}

  serve(socket: Socket): void {
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket));
    new Launcher(socket, this.server).listen();
  }

  /** Resolves when the launchers that are here now have left. */
  async settled(): Promise<void> {
    await Promise.all([...this.#sockets].map((socket) => new Promise((resolve) => socket.on('close', resolve))));
  }

  /** Each then runs its command without the daemon. */
  hangUp(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}

class Launcher {
  readonly #environmentWanted: ((env: Environment) => void)[] = [];
  #hasCommand = false;
  #interrupt: Interrupt | undefined;
  #interruptListener: ((signal: Interrupt) => void) | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly server: RpcServer,
  ) {}

  listen(): void {
    const decoder = new LauncherFrameDecoder();
    // A launcher that vanishes is no fault, and `close` follows.
    this.socket.on('error', () => undefined);
    this.socket.on('data', (chunk: Buffer) => {
      try {
        for (const frame of decoder.push(chunk)) this.#receive(frame);
      } catch {
        this.socket.destroy();
      }
    });
  }

  #receive({ kind, fields }: LauncherFrame): void {
    if (kind === 'C' && !this.#hasCommand) {
      this.#hasCommand = true;
      // The command prints its own failures. Without a status, the launcher runs it by other means.
      void this.#run(fields).catch(() => this.socket.destroy());
    } else if (kind === 'E') {
      this.#environmentWanted.shift()?.(environmentOf(fields));
    } else if (kind === 'I' || kind === 'T') {
      this.#interrupt = kind === 'I' ? 'SIGINT' : 'SIGTERM';
      this.#deliverInterrupt();
    } else {
      this.socket.destroy();
    }
  }

  async #run([cwd, umask, stdoutColumns, stderrColumns, count, ...rest]: readonly string[]): Promise<void> {
    let compilerFrame: Buffer | undefined;
    const caller: Caller = {
      env: environmentOf(rest.slice(Number(count))),
      umask: Number(umask),
      stdout: this.#stream('1', Number(stdoutColumns)),
      stderr: this.#stream('2', Number(stderrColumns)),
      workingDirectory: () => cwd,
      wholeEnvironment: () => {
        this.#send(frameForLauncher('E'));
        return new Promise((resolve) => this.#environmentWanted.push(resolve));
      },
      onInterrupt: (listener) => {
        this.#interruptListener = listener;
        // One that came early waits until the request that it is to cancel has been sent.
        if (this.#interrupt) setImmediate(() => this.#deliverInterrupt());
        return () => {
          this.#interruptListener = undefined;
        };
      },
      connect: (errorOf) => this.#untilClosed(new DirectConnection(this.server, caller.wholeEnvironment, errorOf)),
      leaveToLauncher: ({ cwd, handOff, mapping, compiler, words }) => {
        compilerFrame = frameForLauncher('R', `${[cwd, handOff, mapping, compiler, ...words].join('\0')}\0`);
      },
    };
    const heartbeat = setInterval(() => this.#send(frameForLauncher('B')), heartbeatMs);
    try {
      const status = await loadCommand().runInDaemon(rest.slice(0, Number(count)), caller);
      this.#send(
        status === undefined ? frameForLauncher('J') : (compilerFrame ?? frameForLauncher('X', String(status))),
      );
    } finally {
      clearInterval(heartbeat);
    }
  }

  #stream(kind: '1' | '2', columns: number): OutputStream {
    return {
      isTTY: columns >= 0,
      columns: columns >= 0 ? columns : undefined,
      write: (data) => this.#send(frameForLauncher(kind, data)),
      // The launcher itself tells of a write that fails.
      flush: async () => undefined,
    };
  }

  #untilClosed(connection: DirectConnection): DirectConnection {
    if (this.socket.destroyed) connection.close();
    else this.socket.on('close', () => connection.close());
    return connection;
  }

  #deliverInterrupt(): void {
    if (!this.#interrupt || !this.#interruptListener) return;
    this.#interruptListener(this.#interrupt);
    this.#interrupt = undefined;
  }

  #send(frame: Buffer): boolean {
    if (this.socket.writable) this.socket.write(frame);
    return this.socket.writable;
  }
}

function environmentOf(fields: readonly string[]): Environment {
  const split = (field: string, at: number): [string, string][] =>
    at > 0 ? [[field.slice(0, at), field.slice(at + 1)]] : [];
  return Object.fromEntries(fields.flatMap((field) => split(field, field.indexOf('='))));
}

let command: ResidentCommand | undefined;

/** The path is computed, so the bundler leaves the client out of the daemon. */
function loadCommand(): ResidentCommand {
  command ??= require(join(__dirname, 'resident-command.js')) as ResidentCommand;
  return command;
}
