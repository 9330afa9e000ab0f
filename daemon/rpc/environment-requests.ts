import type { Duplex } from 'node:stream';
import * as v from 'valibot';
import type { ResponseMessage } from 'vscode-jsonrpc/node';
import { environmentRequest } from '../../protocol/daemon/caller';
import { frame } from '../../protocol/daemon/framing';
import type { Environment } from '../../protocol/environment';

const answer = v.object({ env: v.record(v.string(), v.string()) });

/** Asks one client for all its variables. It works below the connection, which a language server takes over. */
export class EnvironmentRequests {
  readonly #waiting = new Map<ResponseMessage['id'], (env: Environment | undefined) => void>();
  #sent = 0;

  constructor(private readonly stream: Duplex) {
    stream.on('close', () => {
      for (const resolve of this.#waiting.values()) resolve(undefined);
    });
  }

  /** Nothing comes of a client that refuses, or has left. */
  async ask(): Promise<Environment | undefined> {
    if (!this.stream.writable) return undefined;
    const id = `environment-${++this.#sent}`;
    this.stream.write(frame({ jsonrpc: '2.0', id, method: environmentRequest }));
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  /** Says whether the response was to one of these requests. */
  receive({ id, result }: ResponseMessage): boolean {
    this.#waiting.get(id)?.(v.is(answer, result) ? result.env : undefined);
    return this.#waiting.delete(id);
  }
}
