// `Content-Length` framing. The CLI cannot afford to load vscode-jsonrpc, whose reader also has no size limit.

import { usageError } from '../failure';
import { ProblemError } from '../problem';

export const maxMessageBytes = 64 * 1024 * 1024;
const maxHeaderBytes = 8 * 1024;
const headerEnd = '\r\n\r\n';

export function frame(message: object): string {
  return frameText(JSON.stringify(message));
}

export function frameText(body: string): string {
  return `Content-Length: ${Buffer.byteLength(body)}${headerEnd}${body}`;
}

export function messageTooLarge(): ProblemError {
  return new ProblemError({
    code: 'M057_DAEMON_E004',
    message: 'the message is larger than the limit of 64 MiB',
    hint: 'send, or ask for, less at a time',
  });
}

/** Cuts a byte stream into message bodies. Once it has thrown, the stream cannot be read further. */
export class FrameDecoder {
  #chunks: Buffer[] = [];
  #buffered = 0;
  #bodyLength: number | undefined;

  *push(chunk: Buffer): Generator<string> {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;
    while (this.#buffered > 0) {
      this.#bodyLength ??= this.#takeHeader();
      if (this.#bodyLength === undefined || this.#buffered < this.#bodyLength) return;
      const body = this.#take(this.#bodyLength);
      this.#bodyLength = undefined;
      yield body.toString('utf8');
    }
  }

  #takeHeader(): number | undefined {
    const end = this.#joined().subarray(0, maxHeaderBytes).indexOf(headerEnd);
    if (end < 0 && this.#buffered < maxHeaderBytes) return undefined;
    const header = end < 0 ? '' : this.#take(end + headerEnd.length).toString('latin1');
    const digits = /^content-length: *(\d+) *$/im.exec(header)?.[1];
    if (digits === undefined) {
      throw usageError(
        'the message has no `Content-Length` header',
        'frame each message as the language server protocol does',
      );
    }
    if (Number(digits) > maxMessageBytes) throw messageTooLarge();
    return Number(digits);
  }

  #take(length: number): Buffer {
    const bytes = this.#joined();
    this.#chunks = length < bytes.length ? [bytes.subarray(length)] : [];
    this.#buffered -= length;
    return bytes.subarray(0, length);
  }

  #joined(): Buffer {
    const [first] = this.#chunks;
    const joined = first && this.#chunks.length === 1 ? first : Buffer.concat(this.#chunks);
    this.#chunks = [joined];
    return joined;
  }
}
