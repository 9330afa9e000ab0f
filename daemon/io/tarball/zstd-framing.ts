// Where the frames and blocks of zstd data lie (RFC 8878, section 3.1). Nothing is decoded here.

import { fstatSync, readSync } from 'node:fs';
import { enforceLimit } from './limits';

export const frameMagic = 0xfd2fb528;
const skippableMagic = 0x184d2a5;
export const maxBlockBytes = 128 * 1024;
const checksumBytes = 4;
const blockKinds = ['raw', 'run', 'compressed'] as const;

export interface Span {
  readonly start: number;
  readonly length: number;
}

export interface Frame {
  readonly header: Span;
  /** 0 where the frame does not say. */
  readonly contentBytes: number;
  /** The last one includes the frame's checksum. */
  readonly blocks: readonly (Span & { readonly isCompressed: boolean })[];
}

/** Walks the headers alone, so that what they show to be cut off or past a limit is refused before any work is done. */
export function readFrames(input: Input, label: string): Frame[] {
  const frames: Frame[] = [];
  let [position, pieces, leastUnpacked] = [0, 0, 0];
  const peek = (length: number): Buffer => input.read({ start: position, length });
  const take = (length: number): Span => {
    enforceLimit('blocks', ++pieces, label);
    position += length;
    if (position > input.size) throw endsEarly();
    return { start: position - length, length };
  };
  do {
    const magic = peek(4).readUInt32LE();
    if (magic >>> 4 === skippableMagic) {
      take(8 + peek(8).readUInt32LE(4));
      continue;
    }
    if (magic !== frameMagic) throw new Error('it is not zstd data');
    const { length, windowBytes, contentBytes, hasChecksum } = readFrameHeader(peek);
    enforceLimit('windowBytes', windowBytes, label);
    enforceLimit('unpackedBytes', leastUnpacked + contentBytes, label);
    const header = take(length);
    const blocks: Frame['blocks'][number][] = [];
    for (let isLast = false; !isLast; ) {
      const bits = peek(3).readUIntLE(0, 3);
      const [kind, size] = [blockKinds[(bits >> 1) & 3], bits >> 3];
      if (!kind || size > maxBlockBytes) throw new Error('a zstd block is too large or of no known kind');
      isLast = (bits & 1) === 1;
      if (kind !== 'compressed') leastUnpacked += size;
      enforceLimit('unpackedBytes', leastUnpacked, label);
      const span = take(3 + (kind === 'run' ? 1 : size) + (isLast && hasChecksum ? checksumBytes : 0));
      blocks.push({ ...span, isCompressed: kind === 'compressed' });
    }
    frames.push({ header, contentBytes, blocks });
  } while (position < input.size);
  return frames;
}

interface FrameHeader {
  readonly length: number;
  readonly windowBytes: number;
  /** 0 where the frame does not say. */
  readonly contentBytes: number;
  readonly hasChecksum: boolean;
}

function readFrameHeader(peek: (length: number) => Buffer): FrameHeader {
  const flags = peek(5).readUInt8(4);
  const isSingleSegment = (flags & 0x20) !== 0;
  if (flags & 3) throw new Error('it needs a zstd dictionary');
  const sizeStart = isSingleSegment ? 5 : 6;
  const length = sizeStart + (flags >> 6 ? 1 << (flags >> 6) : Number(isSingleSegment));
  const header = peek(length);
  const contentBytes = contentSize(header.subarray(sizeStart));
  const windowBytes = isSingleSegment ? contentBytes : windowSize(header.readUInt8(5));
  return { length, windowBytes, contentBytes, hasChecksum: (flags & 4) !== 0 };
}

function contentSize(field: Buffer): number {
  if (field.length === 0) return 0;
  if (field.length === 8) return Number(field.readBigUInt64LE());
  return field.readUIntLE(0, field.length) + (field.length === 2 ? 256 : 0);
}

function windowSize(descriptor: number): number {
  return 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
}

function endsEarly(): Error {
  return new Error('it ends too early');
}

/** One buffer serves every read, because the decoder keeps a view of each piece it was given until the frame ends. */
const scratch = Buffer.allocUnsafeSlow(3 + maxBlockBytes + checksumBytes);

/** An open file, or bytes. */
export class Input {
  readonly size: number;

  constructor(private readonly source: number | Uint8Array) {
    this.size = typeof source === 'number' ? fstatSync(source).size : source.length;
  }

  /** Valid until the next read. */
  read({ start, length }: Span): Buffer {
    const { source } = this;
    if (start + length > this.size) throw endsEarly();
    if (typeof source !== 'number') scratch.set(source.subarray(start, start + length));
    else if (readSync(source, scratch, 0, length, start) < length) throw new Error('it shrank while it was read');
    return scratch.subarray(0, length);
  }
}
