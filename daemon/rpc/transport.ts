import type { Duplex } from 'node:stream';
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type DataCallback,
  type Disposable,
  ErrorCodes,
  Message,
  type MessageReader,
  type MessageWriter,
} from 'vscode-jsonrpc/node';
import { FrameDecoder, frame, maxMessageBytes, messageTooLarge } from '../../protocol/daemon/framing';
import { problemOf, usageError } from '../../protocol/failure';
import { jsonNestsTooDeeply, maxNesting } from '../core/model/nesting';
import type { Transport } from '../project/route';
import type { EnvironmentRequests } from './environment-requests';

/** vscode-jsonrpc's two ends on a stream, with a size limit, and an answer for what is no message at all. */
export function transportOn(stream: Duplex, environment: EnvironmentRequests): Transport {
  // A client that vanishes is no fault, and `close` follows.
  stream.on('error', () => undefined);
  return { reader: new FrameReader(stream, environment), writer: new FrameWriter(stream) };
}

class FrameReader extends AbstractMessageReader implements MessageReader {
  readonly #decoder = new FrameDecoder();
  #deliver: DataCallback | undefined;

  constructor(
    private readonly stream: Duplex,
    private readonly environment: EnvironmentRequests,
  ) {
    super();
    stream.on('close', () => this.fireClose());
  }

  /** A later listener takes the place of an earlier one, from the next message on. */
  listen(deliver: DataCallback): Disposable {
    if (!this.#deliver) this.stream.on('data', (chunk: Buffer) => this.#read(chunk));
    this.#deliver = deliver;
    return { dispose: () => this.stream.pause() };
  }

  #read(chunk: Buffer): void {
    if (this.stream.writableEnded) return;
    // A client that only ever sends would have its answers fill the memory that all clients share.
    if (this.stream.writableLength > maxMessageBytes) return void this.stream.destroy();
    try {
      for (const body of this.#decoder.push(chunk)) this.#receive(body);
    } catch (error) {
      this.stream.end(failure(null, ErrorCodes.InvalidRequest, error), () => this.stream.destroy());
    }
  }

  #receive(body: string): void {
    const hint = 'send one JSON-RPC 2.0 request or notification a message';
    if (jsonNestsTooDeeply(body)) {
      const refusal = usageError(`the message nests deeper than the limit of ${maxNesting} levels`, 'flatten it');
      this.stream.write(failure(null, ErrorCodes.InvalidRequest, refusal));
      return;
    }
    let message: Message;
    try {
      message = JSON.parse(body);
    } catch {
      this.stream.write(failure(null, ErrorCodes.ParseError, usageError('the message is not valid JSON', hint)));
      return;
    }
    if (Message.isResponse(message) && this.environment.receive(message)) return;
    if (Message.isRequest(message) || Message.isNotification(message) || Message.isResponse(message)) {
      this.#deliver?.(message);
    } else {
      this.stream.write(failure(null, ErrorCodes.InvalidRequest, usageError('the message is not a request', hint)));
    }
  }
}

class FrameWriter extends AbstractMessageWriter implements MessageWriter {
  constructor(private readonly stream: Duplex) {
    super();
  }

  async write(message: Message): Promise<void> {
    if (!this.stream.writable) return;
    const bytes = Buffer.from(frame(message));
    if (bytes.length <= maxMessageBytes) this.stream.write(bytes);
    else if (Message.isResponse(message))
      this.stream.write(failure(message.id, ErrorCodes.InternalError, messageTooLarge()));
  }

  end(): void {
    this.stream.end();
  }
}

function failure(id: number | string | null, code: number, error: unknown): string {
  const data = problemOf(error);
  return frame({ jsonrpc: '2.0', id, error: { code, message: data.message, data } });
}
