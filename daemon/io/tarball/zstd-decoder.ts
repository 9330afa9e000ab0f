import { Decompress } from 'fzstd';
import { runWithDeadline } from '../platform/deadline';
import { enforceLimit } from './limits';
import { type Frame, Input, maxBlockBytes, readFrames, type Span } from './zstd-framing';

const maxHeaderBytes = 18;
/** A sound block takes milliseconds. The library lets a dozen crafted bytes claim gigabytes of matches, and loops over them. */
const blockDeadlineMs = 2000;

/** WebAssembly never gives memory back, so anything larger is streamed. */
export const mostBytesAtOnce = 4 * 1024 * 1024;

let reference: Promise<typeof import('@bokuweb/zstd-wasm')> | undefined;

/** The reference library, in WebAssembly: many times faster than fzstd, but only for whole frames. It starts only once. */
export function loadZstd(): NonNullable<typeof reference> {
  reference ??= import('@bokuweb/zstd-wasm').then((zstd) => zstd.init().then(() => zstd));
  return reference;
}

/** Nothing where the data is large, in several frames or faulty: `decodeZstd` takes those, and words the faults. */
export async function decodeZstdAtOnce(bytes: Uint8Array, label: string): Promise<Uint8Array | undefined> {
  if (bytes.length > mostBytesAtOnce) return undefined;
  const [frame, ...others] = readFrames(new Input(bytes), label);
  if (!frame || frame.header.start > 0 || others.length > 0) return undefined;
  const size = frame.contentBytes || frame.blocks.length * maxBlockBytes;
  if (size > mostBytesAtOnce) return undefined;
  const { decompress } = await loadZstd();
  try {
    return decompress(bytes, { defaultHeapSize: size });
  } catch {
    return undefined;
  }
}

/**
 * Decodes an open file, or bytes, one block at a time. The library allocates whatever window a header claims and decodes all
 * it is given in one go, so it is fed single, checked blocks.
 */
export function* decodeZstd(source: number | Uint8Array, label: string): Generator<Uint8Array> {
  const input = new Input(source);
  enforceLimit('packedBytes', input.size, label);
  let unpacked = 0;
  for (const frame of readFrames(input, label)) {
    for (const block of decodeFrame(input, frame)) {
      unpacked += block.length;
      enforceLimit('unpackedBytes', unpacked, label);
      yield block;
    }
  }
}

function* decodeFrame(input: Input, { header, blocks }: Frame): Generator<Uint8Array> {
  // A piece shorter than a frame header is copied, since the library sets it aside until it has more.
  const piece = (span: Span): Buffer =>
    span.length < maxHeaderBytes ? Buffer.from(input.read(span)) : input.read(span);
  const decoded: Uint8Array[] = [];
  const decoder = new Decompress((block) => decoded.push(block));
  decoder.push(piece(header));
  let isTimed = false;
  for (const block of blocks) {
    const bytes = piece(block);
    const decode = (): void => void decoder.push(bytes, block === blocks.at(-1));
    // What was set aside is decoded with the next piece, so from the first compressed block on all are timed.
    isTimed ||= block.isCompressed;
    if (!isTimed) decode();
    else if (!runWithDeadline(blockDeadlineMs, decode)) throw new Error('a zstd block takes too long to decode');
    yield* decoded.splice(0);
  }
}
