import type { Caller, DaemonConnection, Interrupt } from '../protocol/daemon/caller';
import { type Environment, isSwitchedOn, mochiHome, requestVariables } from '../protocol/environment';
import { cancelled } from '../protocol/failure';
import type { CommonParams, MemberChoice, Method, ParamsOf, ReplyOf } from '../protocol/method';
import { isPersonalToken } from '../protocol/personal-token';
import { ProblemError } from '../protocol/problem';
import type { ProgressEvent } from '../protocol/progress';
import { type Tracer, traced } from '../protocol/trace';
import type { GlobalFlags } from './command-line/global-flags';
import { type Channel, openChannel, openInProcess, variablesOf } from './connection/channel';
import { Connection, ConnectionLost } from './connection/connection';
import type { Output } from './output/output';
import type { TraceFile } from './output/trace-file';

/** A method's own params. The session adds the common ones, unless they are given. */
export type OwnParams<M extends Method> = Omit<ParamsOf<M>, keyof CommonParams> & Partial<CommonParams>;

type Link = Omit<Channel, 'stream'> & { readonly connection: DaemonConnection };

/** How long a cancelled request gets to clean up. */
const cancelPatienceMs = 2000;

/** One run of one verb: the user's settings, and the way to the daemon. */
export class Session {
  readonly home: string;
  readonly env: Environment;
  /** The signal that cut a call short. */
  interruptedBy: Interrupt | undefined;
  #inProcess: boolean;
  #link: Link | undefined;

  constructor(
    /** Absolute, with `-C` applied. */
    readonly cwd: string,
    readonly caller: Caller,
    readonly flags: GlobalFlags,
    readonly out: Output,
    alwaysInProcess: boolean,
    private readonly trace?: TraceFile,
  ) {
    const { env } = caller;
    this.env = env;
    this.home = mochiHome(env, cwd);
    this.#inProcess = alwaysInProcess || flags.noDaemon || isSwitchedOn(env.MOCHI_NO_DAEMON) === true;
    // Reading needs it too, and a resident process is given no token that may publish.
    this.#inProcess ||= isPersonalToken(env.MOCHI_TOKEN?.trim());
  }

  /** Progress and warnings are shown as they come, and Ctrl-C cancels the work. */
  async call<M extends Method>(
    name: M['name'],
    params: OwnParams<M>,
    onProgress = (event: ProgressEvent): void => this.out.progress(event),
  ): Promise<ReplyOf<M>> {
    if (this.interruptedBy) throw new ProblemError(cancelled);
    this.#link ??= await this.#traced('client.connect', () => this.#openLink());
    const { connection, ...channel } = this.#link;
    const stopListening = this.caller.onInterrupt((signal) => {
      this.interruptedBy = signal;
      connection.cancelAll();
      setTimeout(() => connection.close(), cancelPatienceMs).unref();
    });
    try {
      const given = Object.entries(params).filter(([, value]) => value !== undefined);
      const all = { ...this.commonParams(channel), ...Object.fromEntries(given) };
      const hear = (event: ProgressEvent): void =>
        event.kind === 'spans' ? this.trace?.add('mochid', event.spans) : onProgress(event);
      return await this.#traced('client.call', () => connection.call<M>(name, all as ParamsOf<M> & object, hear));
    } catch (error) {
      if (!(error instanceof ConnectionLost && (channel.resident || this.interruptedBy))) throw error;
      if (!this.interruptedBy) this.out.note(`${error.message}; carrying on without it`);
    } finally {
      stopListening();
      this.out.endProgress();
    }
    // Files are replaced whole, so the request either left no trace or finds its work done.
    this.doWithoutDaemon();
    return this.call(name, params, onProgress);
  }

  /** For a verb whose work outlasts its result: waits for Ctrl-C, which is how it is meant to end. */
  async stayAttached(): Promise<number> {
    const keepAlive = setInterval(() => undefined, 1 << 30);
    let stopListening = (): void => undefined;
    try {
      return await new Promise((resolve, reject) => {
        stopListening = this.caller.onInterrupt(() => resolve(0));
        void this.#link?.connection.closed.then(() => reject(new ConnectionLost()));
      });
    } finally {
      stopListening();
      clearInterval(keepAlive);
    }
  }

  /** What `-p`, `--workspace` and `--exclude` ask for, if any is given. */
  get members(): MemberChoice | undefined {
    const { package: names, workspace, exclude } = this.flags;
    return workspace || names.length + exclude.length > 0 ? { names, exclude } : undefined;
  }

  get wantsDaemon(): boolean {
    return !this.#inProcess;
  }

  doWithoutDaemon(): void {
    this.#link = undefined;
    this.#inProcess = true;
  }

  async openChannel(): Promise<Channel> {
    if (this.#inProcess) return openInProcess(this.home, this.env);
    return openChannel(this.home, this.env, (reason) => {
      if (this.flags.verbose) this.out.note(`${reason}; carrying on without it`);
    });
  }

  commonParams({ env, resident }: Pick<Channel, 'env' | 'resident'>): CommonParams {
    const { registry, offline, locked, frozen, dryRun, verbose } = this.flags;
    return {
      cwd: this.cwd,
      env,
      envOnRequest: resident,
      umask: this.caller.umask,
      members: this.members,
      registry,
      offline: offline || frozen,
      locked: locked || frozen,
      dryRun,
      verbose,
      trace: this.trace !== undefined,
    };
  }

  /** A verb that goes on for long without the daemon calls this itself, so that the daemon can become idle. */
  async disconnect(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    await link?.close();
  }

  async #openLink(): Promise<Link> {
    const direct = this.caller.connect?.((problem) => new ProblemError(problem));
    if (direct) {
      const env = variablesOf(this.env, requestVariables);
      return { connection: direct, resident: true, env, close: async () => direct.close() };
    }
    const { stream, ...channel } = await this.openChannel();
    return { ...channel, connection: new Connection(stream, this.caller) };
  }

  #traced<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const report: Tracer['report'] = ({ spans }) => this.trace?.add('mochi pkg', spans);
    return traced({ trace: this.trace !== undefined, report }, name, work);
  }
}
