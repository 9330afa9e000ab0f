// What passes between client/native/launcher.c and the daemon of its build. No other program may rely on it.
//
// A frame is a letter, its payload's length in four bytes, most significant first, and the payload. The launcher's
// payloads are fields that each end in NUL.
//
//   From the launcher                                         From the daemon
//   C  folder, umask, the columns of stdout and of stderr     1  bytes for stdout
//      (-1 for no terminal), the number of words, the         2  bytes for stderr
//      words, and then NAME=value for each listed variable    E  asks for all variables
//   E  NAME=value for every variable                          B  a heartbeat
//   I  SIGINT                                                 X  the exit status, in digits
//   T  SIGTERM                                                J  leaves the command to JavaScript
//                                                             R  in place of X, runs the compiler. Its fields: folder,
//                                                                hand-off, mapping, and the command line

import { maxMessageBytes, messageTooLarge } from '../../protocol/daemon/framing';

const headerBytes = 5;

export interface LauncherFrame {
  readonly kind: string;
  readonly fields: readonly string[];
}

export function frameForLauncher(
  kind: '1' | '2' | 'E' | 'B' | 'X' | 'J' | 'R',
  payload: string | Uint8Array = '',
): Buffer {
  const bytes = typeof payload === 'string' ? Buffer.from(payload) : payload;
  const header = Buffer.alloc(headerBytes, kind);
  header.writeUInt32BE(bytes.length, 1);
  return Buffer.concat([header, bytes]);
}

export class LauncherFrameDecoder {
  #buffered: Buffer = Buffer.alloc(0);

  *push(chunk: Buffer): Generator<LauncherFrame> {
    this.#buffered = Buffer.concat([this.#buffered, chunk]);
    while (this.#buffered.length >= headerBytes) {
      const bytes = this.#buffered;
      const end = headerBytes + bytes.readUInt32BE(1);
      if (end > maxMessageBytes) throw messageTooLarge();
      if (bytes.length < end) return;
      // A copy, so that the variables in this frame are not held on to.
      this.#buffered = Buffer.from(bytes.subarray(end));
      const fields = bytes.toString('utf8', headerBytes, end).split('\0').slice(0, -1);
      yield { kind: bytes.toString('latin1', 0, 1), fields };
    }
  }
}
