import { closeSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import type { Digests } from '../../core/model/release';
import { collectAfter } from '../platform/collect-buffers';
import { createFile, makeFolder, removeFile, writing } from '../platform/files';
import { DualHasher, digestsOf } from '../platform/hashing';
import { enforceLimit } from '../tarball/limits';
import { readOnlyMode } from '../tarball/unpack';

export interface WantedTarball {
  /** `name@version`. */
  readonly id: string;
  readonly digests: Digests;
}

/** A larger tarball is written to a file as it arrives. */
const mostBytesInMemory = 256 * 1024;

/** Hashes a stream, and fails unless both hashes are the wanted ones. Gives its bytes, or `file` if they are there. */
export async function receiveTarball(
  signal: AbortSignal,
  { id, digests }: WantedTarball,
  source: { bytes: AsyncIterable<Uint8Array>; servedBy: string; leastSize?: number },
  file: string,
): Promise<Uint8Array | string> {
  enforceLimit('packedBytes', source.leastSize ?? 0, id);
  const unwritten: Uint8Array[] = [];
  let [size, descriptor]: [number, number?] = [0];
  let hasher: DualHasher | undefined;
  try {
    for await (const chunk of source.bytes) {
      signal.throwIfAborted();
      size += chunk.length;
      enforceLimit('packedBytes', size, id);
      unwritten.push(chunk);
      if (size <= mostBytesInMemory) continue;
      hasher ??= await DualHasher.start();
      descriptor ??= replaceWithNewFile(file);
      for (const bytes of unwritten.splice(0)) {
        hasher.update(bytes);
        writing(file, () => writeFileSync(descriptor ?? file, bytes));
      }
      collectAfter(chunk.length);
    }
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  // A copy with a buffer of its own, since a view would take all of a shared one along to another thread.
  const bytes = new Uint8Array(Buffer.concat(unwritten));
  const mismatch = describeMismatch(digests, hasher?.finish() ?? (await digestsOf(bytes)));
  if (!mismatch) return hasher ? file : bytes;
  throw new ProblemError({
    code: 'M057_BLOB_E001',
    message: `the tarball of \`${id}\` from \`${source.servedBy}\` does not match the lock\n${mismatch}`,
    hint: 'nothing of it was unpacked; the copy there is damaged or was tampered with, so tell whoever runs that registry',
  });
}

/** An attempt that was cut off may have left one. */
function replaceWithNewFile(path: string): number {
  makeFolder(dirname(path));
  removeFile(path);
  return createFile(path, readOnlyMode(false));
}

export function describeMismatch(expected: Digests, actual: Digests): string | undefined {
  const hash = (['blake3', 'sha256'] as const).find((name) => expected[name] !== actual[name]);
  return hash && `expected ${hash} ${expected[hash]}\nreceived ${hash} ${actual[hash]}`;
}
