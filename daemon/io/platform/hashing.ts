import { createHash, type Hash } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { blake3, createBLAKE3, type IHasher } from 'hash-wasm';
import type { Digests } from '../../core/model/release';
import { readInChunks } from './file-chunks';

export function blake3Hex(data: string | Uint8Array): Promise<string> {
  return blake3(data);
}

export async function digestsOf(data: Uint8Array): Promise<Digests> {
  const hasher = await DualHasher.start();
  hasher.update(data);
  return hasher.finish();
}

export async function digestsOfFile(path: string, signal: AbortSignal): Promise<Digests> {
  const hasher = await DualHasher.start();
  const descriptor = openSync(path, 'r');
  try {
    await readInChunks(signal, descriptor, (bytes) => hasher.update(bytes));
  } finally {
    closeSync(descriptor);
  }
  return hasher.finish();
}

/** Each BLAKE3 state is a WebAssembly instance, which costs more to make than a small tarball does to hash. */
const idleStates: IHasher[] = [];

/** BLAKE3 and SHA-256 of one stream of bytes, in one pass. */
export class DualHasher {
  #blake3: IHasher | undefined;
  readonly #sha256: Hash = createHash('sha256');

  static async start(): Promise<DualHasher> {
    return new DualHasher(idleStates.pop()?.init() ?? (await createBLAKE3()));
  }

  private constructor(state: IHasher) {
    this.#blake3 = state;
  }

  update(chunk: Uint8Array): void {
    this.#sha256.update(chunk);
    this.#state().update(chunk);
  }

  finish(): Digests {
    const state = this.#state();
    const digests = { blake3: state.digest(), sha256: this.#sha256.digest('hex') };
    this.#blake3 = undefined;
    idleStates.push(state);
    return digests;
  }

  #state(): IHasher {
    if (!this.#blake3) throw new Error('the hasher has finished');
    return this.#blake3;
  }
}
