import { ProblemError } from '../../../protocol/problem';
import type { Digests } from '../../core/model/release';
import { collectAfter } from '../platform/collect-buffers';
import { removeFile } from '../platform/files';
import { DualHasher } from '../platform/hashing';
import { enforceLimit } from '../tarball/limits';
import { writeNewFile } from '../tarball/unpack';

export interface WantedTarball {
  /** `name@version`. */
  readonly id: string;
  readonly digests: Digests;
}

/** Writes a stream to a file, hashing it on the way, and fails unless both hashes are the wanted ones. */
export async function receiveTarball(
  signal: AbortSignal,
  { id, digests }: WantedTarball,
  source: { bytes: AsyncIterable<Uint8Array>; servedBy: string; leastSize?: number },
  file: string,
): Promise<void> {
  enforceLimit('packedBytes', source.leastSize ?? 0, id);
  const hasher = await DualHasher.start();
  let size = 0;
  removeFile(file);
  await writeNewFile(file, 0o444, source.bytes, (chunk) => {
    signal.throwIfAborted();
    size += chunk.length;
    enforceLimit('packedBytes', size, id);
    hasher.update(chunk);
    collectAfter(chunk.length);
  });
  const mismatch = describeMismatch(digests, hasher.finish());
  if (!mismatch) return;
  throw new ProblemError({
    code: 'M057_BLOB_E001',
    message: `the tarball of \`${id}\` from \`${source.servedBy}\` does not match the lock\n${mismatch}`,
    hint: 'nothing of it was unpacked; the copy there is damaged or was tampered with, so tell whoever runs that registry',
  });
}

export function describeMismatch(expected: Digests, actual: Digests): string | undefined {
  const hash = (['blake3', 'sha256'] as const).find((name) => expected[name] !== actual[name]);
  return hash && `expected ${hash} ${expected[hash]}\nreceived ${hash} ${actual[hash]}`;
}
