import { Decompress } from 'fzstd';
import { runWithDeadline } from '../platform/deadline';
import { enforceLimit } from './limits';
import { type Frame, Input, readFrames, type Span } from './zstd-framing';

const maxHeaderBytes = 18;
/** A sound block takes milliseconds. The library lets a dozen crafted bytes claim gigabytes of matches, and loops over them. */
const blockDeadlineMs = 2000;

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
