import { fstatSync, readSync } from 'node:fs';
import { Decompress } from 'fzstd';
import { runWithDeadline } from '../platform/deadline';
import { enforceLimit } from './limits';

const frameMagic = 0xfd2fb528;
const skippableMagic = 0x184d2a5;
const maxBlockBytes = 128 * 1024;
const maxHeaderBytes = 18;
const checksumBytes = 4;
const runBlock = 1;
/** A sound block takes milliseconds. The library lets a dozen crafted bytes claim gigabytes of matches, and loops over them. */
const blockDeadlineMs = 2000;

/**
 * Decodes an open file, or bytes, one block at a time. The library allocates whatever window a header claims and decodes all
 * it is given in one go, so the framing (RFC 8878, section 3.1) is read here and it is fed single, checked blocks.
 */
export function* decodeZstd(source: number | Uint8Array, label: string): Generator<Uint8Array> {
  const input = new Input(source);
  let unpacked = 0;
  do {
    for (const block of decodeFrame(input, label)) {
      unpacked += block.length;
      enforceLimit('unpackedBytes', unpacked, label);
      yield block;
    }
  } while (!input.isAtEnd);
}

function* decodeFrame(input: Input, label: string): Generator<Uint8Array> {
  const magic = input.peek(4).readUInt32LE();
  if (magic >>> 4 === skippableMagic) {
    input.skip(8 + input.peek(8).readUInt32LE(4));
    yield new Uint8Array();
    return;
  }
  if (magic !== frameMagic) throw new Error('it is not zstd data');
  const header = readFrameHeader(input);
  enforceLimit('windowBytes', header.windowBytes, label);

  const decoded: Uint8Array[] = [];
  const decoder = new Decompress((block) => decoded.push(block));
  decoder.push(input.take(header.length));
  for (let [isLast, isCompressed] = [false, false]; !isLast; ) {
    const bits = input.peek(3).readUIntLE(0, 3);
    const [kind, size] = [(bits >> 1) & 3, bits >> 3];
    if (size > maxBlockBytes) throw new Error('a zstd block is too large');
    isLast = (bits & 1) === 1;
    const block = input.take(3 + (kind === runBlock ? 1 : size) + (isLast && header.hasChecksum ? checksumBytes : 0));
    const decode = (): void => void decoder.push(block, isLast);
    // A short piece may be set aside and decoded with the next, so from the first compressed block on all are timed.
    isCompressed ||= kind > runBlock;
    if (!isCompressed) decode();
    else if (!runWithDeadline(blockDeadlineMs, decode)) throw new Error('a zstd block takes too long to decode');
    yield* decoded.splice(0);
  }
}

function readFrameHeader(input: Input): { length: number; windowBytes: number; hasChecksum: boolean } {
  const flags = input.peek(5).readUInt8(4);
  const isSingleSegment = (flags & 0x20) !== 0;
  if (flags & 3) throw new Error('it needs a zstd dictionary');
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(isSingleSegment);
  const length = 5 + Number(!isSingleSegment) + sizeBytes;
  const fields = input.peek(length).subarray(5);
  const windowBytes = isSingleSegment ? contentSize(fields) : windowSize(fields.readUInt8());
  return { length, windowBytes, hasChecksum: (flags & 4) !== 0 };
}

function contentSize(field: Buffer): number {
  if (field.length === 8) return Number(field.readBigUInt64LE());
  return field.readUIntLE(0, field.length) + (field.length === 2 ? 256 : 0);
}

function windowSize(descriptor: number): number {
  return 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
}

/** One buffer serves every read, because the library keeps a view of each piece it was given until the frame ends. */
const scratch = Buffer.allocUnsafeSlow(3 + maxBlockBytes + checksumBytes);

class Input {
  #position = 0;
  readonly #size: number;

  constructor(private readonly source: number | Uint8Array) {
    this.#size = typeof source === 'number' ? fstatSync(source).size : source.length;
  }

  get isAtEnd(): boolean {
    return this.#position === this.#size;
  }

  /** Valid until the next read. */
  peek(length: number): Buffer {
    const [source, start] = [this.source, this.#position];
    if (start + length > this.#size) throw new Error('it ends too early');
    if (typeof source !== 'number') scratch.set(source.subarray(start, start + length));
    else if (readSync(source, scratch, 0, length, start) < length) throw new Error('it shrank while it was read');
    return scratch.subarray(0, length);
  }

  /** A piece shorter than a frame header is a copy, since the library sets it aside until it has more. */
  take(length: number): Buffer {
    const bytes = this.peek(length);
    this.skip(length);
    return length < maxHeaderBytes ? Buffer.from(bytes) : bytes;
  }

  skip(length: number): void {
    this.#position += length;
    if (this.#position > this.#size) throw new Error('it ends too early');
  }
}
