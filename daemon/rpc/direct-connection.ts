import { CancellationToken, ResponseError } from 'vscode-jsonrpc/node';
import type { Caller, DaemonConnection } from '../../protocol/daemon/caller';
import { cancelled } from '../../protocol/failure';
import type { Method, ParamsOf, ReplyOf } from '../../protocol/method';
import type { Problem } from '../../protocol/problem';
import type { ProgressEvent } from '../../protocol/progress';
import type { Admission, RpcServer } from './server';

/**
 * The server as a command inside the daemon reaches it. A result is handed over as it is, since writing a large one
 * as JSON and reading it again would take as long as making it.
 */
export class DirectConnection implements DaemonConnection {
  readonly closed: Promise<void>;
  readonly #admission: Admission;
  readonly #listeners: (((event: ProgressEvent) => void) | undefined)[] = [];
  #markClosed = (): void => undefined;
  #isClosed = false;

  constructor(
    server: RpcServer,
    wholeEnvironment: Caller['wholeEnvironment'],
    private readonly errorOf: (problem: Problem) => Error,
  ) {
    this.closed = new Promise((resolve) => {
      this.#markClosed = resolve;
    });
    this.#admission = server.admit({
      wholeEnvironment: () => Promise.race([wholeEnvironment(), this.closed.then(() => undefined)]),
      progress: (token, event) => this.#listeners[Number(token)]?.(event),
      hangUp: () => this.close(),
    });
  }

  async call<M extends Method>(
    name: M['name'],
    params: ParamsOf<M> & object,
    onProgress?: (event: ProgressEvent) => void,
  ): Promise<ReplyOf<M>> {
    if (this.#isClosed) throw this.errorOf(cancelled);
    const progressToken = this.#listeners.push(onProgress) - 1;
    const answering = this.#admission.answer(name, { ...params, progressToken }, CancellationToken.None);
    const answer = await Promise.race([answering, this.closed]);
    if (answer === undefined) throw this.errorOf(cancelled);
    if (answer instanceof ResponseError) throw this.errorOf(answer.data as Problem);
    return answer as ReplyOf<M>;
  }

  cancelAll(): void {
    this.#admission.cancelAll();
  }

  close(): void {
    this.#isClosed = true;
    this.#admission.leave();
    this.#markClosed();
  }
}
