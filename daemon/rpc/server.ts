import { setMaxListeners } from 'node:events';
import type { Duplex } from 'node:stream';
import { type CancellationToken, createMessageConnection, ErrorCodes, ResponseError } from 'vscode-jsonrpc/node';
import { isSameFolder } from '../../protocol/daemon/address';
import { type Environment, mochiHome } from '../../protocol/environment';
import { cancelled, problemOf, usageError } from '../../protocol/failure';
import type { CommonParams } from '../../protocol/method';
import type { Problem } from '../../protocol/problem';
import type { ProgressEvent, Task } from '../../protocol/progress';
import { traced } from '../../protocol/trace';
import { absolutePath } from '../core/model/path';
import { withUmask } from '../io/platform/umask';
import type { Context } from '../project/context';
import type { DaemonState } from '../project/daemon-state';
import type { RouteLoader, Transport } from '../project/route';
import { EnvironmentRequests } from './environment-requests';
import { requestTask } from './request-task';
import { RouteTable } from './route-table';
import { transportOn } from './transport';

/** The numbers that the language server protocol gives these two. */
const requestCancelled = -32800;
const requestFailed = -32803;

export interface ServerOptions {
  readonly daemon: DaemonState;
  readonly routeLoaders: readonly RouteLoader[];
  readonly log: ServerLog;
  readonly resident: boolean;
}

export type ServerLog = Record<'info' | 'error', (entry: object, message: string) => void>;

/** One connected client. */
export interface Peer {
  /** Only a client on a stream has one. */
  readonly transport?: Transport;
  wholeEnvironment(): Promise<Environment | undefined>;
  progress(token: string | number, value: ProgressEvent): void;
  hangUp(): void;
}

/** What the server does for one client. */
export interface Admission {
  /** A failure comes back as a `ResponseError`. */
  answer(method: string, params: unknown, token: CancellationToken): Promise<object>;
  cancelAll(): void;
  leave(): void;
}

interface AdmittedPeer extends Peer {
  /** What to abort when it leaves. */
  readonly work: Set<AbortController>;
}

/** Answers requests on any number of streams. A failure, a bug included, ends only its own request. */
export class RpcServer {
  readonly #routes: RouteTable;
  readonly #peers = new Set<AdmittedPeer>();
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly options: ServerOptions) {
    this.#routes = new RouteTable(options.routeLoaders);
  }

  get clients(): number {
    return this.#peers.size;
  }

  serve(stream: Duplex): void {
    const environment = new EnvironmentRequests(stream);
    const { reader, writer } = transportOn(stream, environment);
    const connection = createMessageConnection(reader, writer);
    const admission = this.admit({
      transport: { reader, writer },
      wholeEnvironment: () => environment.ask(),
      progress(token, value) {
        if (stream.writable) void connection.sendNotification('$/progress', { token, value });
      },
      hangUp: () => stream.destroy(),
    });
    stream.on('close', () => {
      admission.leave();
      connection.dispose();
    });
    connection.onRequest(admission.answer);
    connection.listen();
  }

  admit(client: Peer): Admission {
    const peer: AdmittedPeer = { ...client, work: new Set() };
    const cancelAll = (): void => {
      for (const work of peer.work) work.abort();
    };
    this.#peers.add(peer);
    return {
      answer: (method, params, token) => {
        const answer = this.#answer(peer, method, params, token).finally(() => this.#running.delete(answer));
        this.#running.add(answer);
        return answer;
      },
      cancelAll,
      leave: () => {
        this.#peers.delete(peer);
        cancelAll();
      },
    };
  }

  /** Resolves when the requests that are running now have ended. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#running);
  }

  /** Cancels the work in hand by hanging up on its clients, who can then carry on without this server. */
  hangUpBusy(): void {
    for (const peer of this.#peers) if (peer.work.size > 0) peer.hangUp();
  }

  async #answer(peer: AdmittedPeer, method: string, params: unknown, token: CancellationToken): Promise<object> {
    const { daemon, log, resident } = this.options;
    const started = performance.now();
    const work = new AbortController();
    setMaxListeners(0, work.signal);
    peer.work.add(work);
    if (token.isCancellationRequested) work.abort();
    token.onCancellationRequested(() => work.abort());

    let failureCode: number = ErrorCodes.MethodNotFound;
    let cwd: string | undefined;
    try {
      const route = await this.#routes.find(method);
      if (route.inProcessOnly && resident) {
        throw usageError(`\`${method}\` never runs in the daemon`, 'run its command instead');
      }
      failureCode = ErrorCodes.InvalidParams;
      const { common, run } = route.bind(params);
      failureCode = requestFailed;
      cwd = common.cwd;
      const task = requestTask(work.signal, common.trace, (event) => {
        if (common.progressToken !== undefined && peer.work.has(work)) peer.progress(common.progressToken, event);
      });
      work.signal.throwIfAborted();
      // Auto-relock outlives the request, and then makes do with `env`.
      const wholeEnvironment = async () =>
        common.envOnRequest && peer.work.has(work) ? peer.wholeEnvironment() : undefined;
      const context = { ...contextOf(daemon, task, common), wholeEnvironment, label: `\`${method}\`` };
      const result = await traced(task, `request.${method}`, () =>
        withUmask(common.umask, () => run(context, peer.transport)),
      ).finally(task.sendTrace);
      if (!route.lasting) peer.work.delete(work);
      // After the answer has gone out. A client that waits asks for the status every few seconds, to see that we live.
      if (method !== 'daemon/status')
        setImmediate(log.info.bind(log), { method, cwd, ms: elapsedSince(started) }, 'answered');
      const warnings = task.warnings();
      return warnings.length > 0 ? { ...result, warnings } : result;
    } catch (error) {
      const problem = work.signal.aborted ? cancelled : problemOf(error);
      // Whatever the operation started beside the step that failed has no one left to answer.
      peer.work.delete(work);
      work.abort();
      const entry = { method: method.slice(0, 100), cwd, ms: elapsedSince(started), code: problem.code };
      if (problem.code === 'M057_INTERNAL_E001') log.error({ ...entry, err: error }, 'failed');
      else log.info(entry, 'failed');
      return new ResponseError(numberOf(problem) ?? failureCode, problem.message, problem);
    }
  }
}

function contextOf(daemon: DaemonState, { signal, report, trace }: Task, params: CommonParams): Context {
  const { members, registry, offline, locked, dryRun, verbose, umask } = params;
  const cwd = absolutePath(params.cwd);
  // A caller whose variables lead to this home anyway keeps them as they are: `MOCHI_HOME` also moves the user config.
  const findsHome = params.env.MOCHI_HOME || isSameFolder(mochiHome(params.env, cwd), daemon.home);
  const env = findsHome ? params.env : { ...params.env, MOCHI_HOME: daemon.home };
  return {
    daemon,
    signal,
    report,
    trace,
    cwd,
    env,
    members,
    registry,
    offline,
    locked,
    dryRun,
    checksWrites: dryRun,
    verbose,
    umask,
  };
}

function numberOf({ code }: Problem): number | undefined {
  if (code === 'M057_DAEMON_E001') return requestCancelled;
  return code === 'M057_INTERNAL_E001' ? ErrorCodes.InternalError : undefined;
}

function elapsedSince(started: number): number {
  return Math.round((performance.now() - started) * 10) / 10;
}
