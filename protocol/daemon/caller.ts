import type { Environment } from '../environment';
import type { Method, ParamsOf, ReplyOf } from '../method';
import type { Problem } from '../problem';
import type { ProgressEvent } from '../progress';

export type Interrupt = 'SIGINT' | 'SIGTERM';

/**
 * The process that a command was typed into. That is the one that runs it, or a native launcher that has the daemon run
 * it, so a command asks this and never `process`.
 */
export interface Caller {
  readonly env: Environment;
  readonly umask: number;
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  /** Nothing if it has been removed. */
  workingDirectory(): string | undefined;
  /** `env` may hold only the `requestVariables`. This has all, for git. */
  wholeEnvironment(): Promise<Environment>;
  /** Listens until the result is called. */
  onInterrupt(listener: (signal: Interrupt) => void): () => void;
  /**
   * Where the command runs inside the daemon: the way to that daemon's server. Each bundle has an error class of its
   * own, so the command makes the errors.
   */
  connect?(errorOf: (problem: Problem) => Error): DaemonConnection;
  /** There too: the launcher starts the compiler once this command has ended, and then gives its exit status. */
  leaveToLauncher?(run: LaunchedCompiler): void;
}

export interface LaunchedCompiler {
  readonly cwd: string;
  readonly compiler: string;
  readonly words: readonly string[];
  /** For its `MOCHI_HAND_OFF`. */
  readonly handOff: string;
  /** The argument of dist/map-places.js, or empty where its messages need no mapping. */
  readonly mapping: string;
}

export interface OutputStream {
  readonly isTTY: boolean;
  readonly columns?: number;
  /** Says whether anyone still reads. */
  write(data: string | Uint8Array): boolean;
  /** Waits for what was written, and gives the system's code for a write that failed. */
  flush(): Promise<string | undefined>;
}

export interface DaemonConnection {
  readonly closed: Promise<void>;
  /** `onProgress` goes on hearing from a method whose work outlasts its result. */
  call<M extends Method>(
    name: M['name'],
    params: ParamsOf<M> & object,
    onProgress?: (event: ProgressEvent) => void,
  ): Promise<ReplyOf<M>>;
  /** Each call still ends with its answer, once the daemon has cleaned up. */
  cancelAll(): void;
  close(): void;
}

/** What dist/resident-command.js offers the daemon. */
export interface ResidentCommand {
  /** Gives the exit status, or nothing for a command that needs a process of its own. */
  runInDaemon(words: readonly string[], caller: Caller): Promise<number | undefined>;
}

/** The one request that goes from the daemon to a client, and only to one that has set `envOnRequest`. */
export const environmentRequest = 'client/environment';
