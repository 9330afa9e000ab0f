import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Caller, Interrupt, OutputStream } from '../protocol/daemon/caller';

const interrupts = ['SIGINT', 'SIGTERM'] as const;

export function thisProcess(): Caller {
  return {
    env: process.env,
    umask: process.umask(),
    stdout: new StandardStream('stdout'),
    stderr: new StandardStream('stderr'),
    workingDirectory() {
      try {
        return process.cwd();
      } catch {
        return undefined;
      }
    },
    wholeEnvironment: async () => process.env,
    onInterrupt(listener) {
      let hasHeard = false;
      const hear = (signal: Interrupt): void => {
        // A second signal does not wait for the cleaning up.
        if (hasHeard) process.exit(130);
        hasHeard = true;
        listener(signal);
      };
      for (const signal of interrupts) process.on(signal, hear);
      return () => {
        for (const signal of interrupts) process.off(signal, hear);
      };
    },
  };
}

/** Node opens a stream when it is first named, which takes a millisecond that a silent command need not spend. */
class StandardStream implements OutputStream {
  #failure: string | undefined;
  #lastWrite: Promise<void> | undefined;

  constructor(private readonly name: 'stdout' | 'stderr') {}

  get isTTY(): boolean {
    return process[this.name].isTTY === true;
  }

  get columns(): number | undefined {
    return process[this.name].columns;
  }

  write(data: string | Uint8Array): boolean {
    if (this.#failure) return false;
    const stream: NodeJS.WritableStream & { fd: number } = process[this.name];
    if (stream instanceof Socket) this.#writeToPipe(stream, data);
    else this.#writeToFile(stream.fd, data);
    return !this.#failure;
  }

  async flush(): Promise<string | undefined> {
    await this.#lastWrite;
    return this.#failure;
  }

  #writeToPipe(stream: Socket, data: string | Uint8Array): void {
    // Each write learns of its own failure, but an error that nothing listens for would be thrown.
    if (!this.#lastWrite) stream.on('error', () => undefined);
    this.#lastWrite = new Promise((resolve) =>
      stream.write(data, (error?: NodeJS.ErrnoException | null) => {
        this.#failure ??= error?.code;
        resolve();
      }),
    );
  }

  /** Node's stream for a file takes a write that only half fits on the disk for a success. */
  #writeToFile(descriptor: number, data: string | Uint8Array): void {
    try {
      writeFileSync(descriptor, data);
    } catch (error) {
      this.#failure = (error as NodeJS.ErrnoException).code;
    }
  }
}
