import { EventEmitter } from 'node:events';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode } from '../file-errors';
import { onAbort } from '../until-aborted';
import { idleTimeoutError } from './dial';
import { classifyFailure, truncatedBodyError } from './failure';
import type { ReplyHeaders } from './freshness';
import type { Connection, Host } from './host';
import { proxyHeaders } from './proxy';
import type { WireReply } from './transport';

export interface Attempt {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly signal: AbortSignal;
  readonly method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly body?: Uint8Array;
}

export interface Reply {
  readonly status: number;
  readonly headers: ReplyHeaders;
  /** Decompressed. It ends only when all of it has arrived, and fails otherwise. */
  readonly body: Readable;
}

/**
 * One attempt at one request. What goes wrong on the wire is thrown as a `TransientError` or an `HttpFailure`, whatever
 * `consume` made of it; what goes wrong in `consume` alone passes through.
 */
export async function exchange<Result>(
  host: Host,
  link: Connection,
  { url, headers, signal, method = 'GET', body: sent }: Attempt,
  consume: (reply: Reply) => Promise<Result>,
): Promise<Result> {
  const wire = new Wire(link, host.route.idleMs + (sent?.length ?? 0) / slowestUploadBytesPerMs);
  const stopListening = onAbort(signal, () => wire.abort(signal.reason));
  let raw: Readable | undefined;
  try {
    signal.throwIfAborted();
    const proxy = url.protocol === 'http:' ? host.route.proxy : undefined;
    const reply = await wire.waitFor(
      link.request({
        method,
        body: sent,
        path: (proxy ? url.origin : '') + url.pathname + url.search,
        headers: proxy ? { ...headers, ...proxyHeaders(proxy) } : headers,
        signal: wire.signal,
      }),
    );
    raw = reply.body.on('error', () => {});
    if (reply.statusCode === 429) host.slowDown();
    const joined = Object.fromEntries(Object.entries(reply.headers).map(([name, value]) => [name, value?.toString()]));
    const body = wire.bodyOf(reply, reply.statusCode === 200 ? joined : {});
    return await consume({ status: reply.statusCode, headers: joined, body });
  } catch (error) {
    signal.throwIfAborted();
    if (wire.fault === undefined) throw error;
    host.retire(link);
    throw classifyFailure(wire.fault, url.origin);
  } finally {
    stopListening();
    if (!raw?.readableEnded) wire.abort(unwanted);
  }
}

/** A server is silent while it receives, so an upload gets the time that it would take on a poor line. */
const slowestUploadBytesPerMs = 32;
const unwanted = new Error('the rest of the reply is not wanted');

/** Watches one request. The clock runs only while bytes are waited for, so a slow reader is not taken for silence. */
class Wire {
  fault: unknown;
  /** Emits `abort`. It costs a tenth of what an `AbortSignal` does to make. */
  readonly signal = new EventEmitter();
  #aborted: { readonly reason: unknown } | undefined;
  #interrupt: ((reason: unknown) => void) | undefined;

  constructor(
    private readonly link: Connection,
    private readonly idleMs: number,
  ) {}

  abort(reason: unknown): void {
    if (this.#aborted) return;
    this.#aborted = { reason };
    this.#interrupt?.(reason);
    this.signal.emit('abort');
  }

  async waitFor<Value>(next: Promise<Value>): Promise<Value> {
    const check = (): void => {
      // A server may send its streams one after another, so one waits as long as the connection is busy.
      const left = this.link.isMultiplexed ? this.link.lastDataAt + this.idleMs - Date.now() : 0;
      if (left > 0) timer = setTimeout(check, left);
      else this.abort(idleTimeoutError(this.idleMs));
    };
    let timer = setTimeout(check, this.idleMs);
    try {
      const value = await new Promise<Value>((resolve, reject) => {
        this.#interrupt = reject;
        next.then(resolve, reject);
        if (this.#aborted) reject(this.#aborted.reason);
      });
      this.link.lastDataAt = Date.now();
      return value;
    } catch (error) {
      this.fault ??= error;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  bodyOf(reply: WireReply, headers: ReplyHeaders): Readable {
    const promised = Number(headers['content-length'] ?? 0);
    // A small file mostly comes with its headers, and then there is nothing left to watch.
    const hasArrived = !this.link.isMultiplexed && promised > 0 && reply.body.readableLength === promised;
    const plain = hasArrived ? reply.body : Readable.from(this.#chunks(reply, promised), { objectMode: false });
    if (!/^(x-)?gzip$/i.test(headers['content-encoding'] ?? '')) return plain.on('error', () => {});
    const unzipped = createGunzip().on('error', (error) => {
      if (errorCode(error)?.startsWith('Z_')) this.fault ??= error;
    });
    return pipeline(plain, unzipped, () => {});
  }

  async *#chunks(reply: WireReply, promised: number): AsyncGenerator<Buffer> {
    const chunks: AsyncIterator<Buffer> = reply.body[Symbol.asyncIterator]();
    let received = 0;
    for (let next = await this.waitFor(chunks.next()); !next.done; next = await this.waitFor(chunks.next())) {
      received += next.value.length;
      yield next.value;
    }
    // An HTTP/2 stream that is reset without an error code ends like a whole one.
    if (received < promised || reply.wasCancelled?.()) await this.waitFor(Promise.reject(truncatedBodyError()));
  }
}
