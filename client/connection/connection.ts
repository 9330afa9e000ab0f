// The client parses, calls and renders. It knows nothing of packages, and never imports the daemon.

import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type Caller, type DaemonConnection, environmentRequest } from '../../protocol/daemon/caller';
import { FrameDecoder, frame } from '../../protocol/daemon/framing';
import type { Method, ParamsOf, ReplyOf } from '../../protocol/method';
import { type Problem, ProblemError } from '../../protocol/problem';
import type { ProgressEvent } from '../../protocol/progress';
import { environmentResponse } from './channel';

const heartbeatMs = 2000;
/** Counted in beats and not by the clock, so that a laptop's sleep is not taken for silence. */
const maxSilentBeats = 6;

export class ConnectionLost extends ProblemError {
  /** A daemon that is stuck keeps the connection open and says nothing. */
  constructor(readonly isStuck = false) {
    super({
      code: 'M057_DAEMON_E003',
      message: isStuck ? 'the daemon does not answer' : 'the daemon went away',
      hint: isStuck
        ? 'end the `mochid` process; the next command starts a new one'
        : 'run the command again; `mochi pkg daemon logs` may say why',
    });
  }
}

interface Incoming {
  readonly id?: number | null;
  readonly method?: string;
  readonly result?: unknown;
  readonly error?: { readonly message: string; readonly data?: Problem };
  readonly params?: { readonly token: number; readonly value: ProgressEvent };
}

/** As much JSON-RPC as a command needs: requests, their progress, and cancelling them. */
export class Connection implements DaemonConnection {
  readonly closed: Promise<void>;
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>();
  readonly #progress = new Map<number, (event: ProgressEvent) => void>();
  #lastId = 0;
  #silentBeats = 0;

  /** With a `caller`, it can give the daemon the variables that git needs. */
  constructor(
    private readonly stream: Duplex,
    private readonly caller?: Caller,
  ) {
    const decoder = new FrameDecoder();
    stream.on('data', (chunk: Buffer) => {
      this.#silentBeats = 0;
      try {
        for (const body of decoder.push(chunk)) this.#receive(JSON.parse(body));
      } catch {
        stream.destroy();
      }
    });
    stream.on('error', () => undefined);
    const heartbeat = stream instanceof Socket ? setInterval(() => this.#beat(), heartbeatMs).unref() : undefined;
    this.closed = new Promise((resolve) =>
      stream.on('close', () => {
        clearInterval(heartbeat);
        this.#rejectAll(new ConnectionLost());
        resolve();
      }),
    );
  }

  call<M extends Method>(
    name: M['name'],
    params: ParamsOf<M> & object,
    onProgress?: (event: ProgressEvent) => void,
  ): Promise<ReplyOf<M>> {
    if (!this.stream.writable) return Promise.reject(new ConnectionLost());
    const id = ++this.#lastId;
    if (onProgress) this.#progress.set(id, onProgress);
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve, reject });
      this.#send({ id, method: name, params: onProgress ? { ...params, progressToken: id } : params });
    });
  }

  cancelAll(): void {
    for (const id of this.#waiting.keys()) this.#send({ method: '$/cancelRequest', params: { id } });
  }

  close(): void {
    this.stream.destroy();
  }

  /** Long work may be silent, but a daemon that lives answers other requests meanwhile. */
  #beat(): void {
    if (this.#waiting.size === 0) return;
    if (++this.#silentBeats === 1) this.#send({ id: ++this.#lastId, method: 'daemon/status', params: { cwd: '/' } });
    if (this.#silentBeats < maxSilentBeats) return;
    this.#rejectAll(new ConnectionLost(true));
    this.close();
  }

  #send(message: object): void {
    this.stream.write(frame({ jsonrpc: '2.0', ...message }));
  }

  #receive({ id, method, result, error, params }: Incoming): void {
    if (method === environmentRequest && this.caller) {
      void environmentResponse(id, this.caller).then((response) => this.#send(response));
      return;
    }
    if (id === undefined) {
      if (params) this.#progress.get(params.token)?.(params.value);
      return;
    }
    const failure = error && (error.data ? new ProblemError(error.data) : new Error(error.message));
    if (id === null) {
      this.#rejectAll(failure);
      return;
    }
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (failure) waiting?.reject(failure);
    else waiting?.resolve(result);
  }

  #rejectAll(error: unknown): void {
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}
