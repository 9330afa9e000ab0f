// Tar and zstd written byte by byte, so that tests can make what no well-behaved packer would.

import { zstd } from '../support/folder-registry';

export interface RawEntry {
  name: string;
  content?: string | Uint8Array;
  /** The tar type flag: `0` for a file, `5` for a folder. */
  type?: string;
  mode?: number;
  link?: string;
  /** In place of the content's real size. */
  size?: number;
  /** How a name is written that does not fit the header. */
  long?: 'pax' | 'gnu';
  /** Bytes to write over the header at an offset. Its checksum still fits. */
  patch?: [offset: number, bytes: Uint8Array];
}

export const manifestEntry = (name = 'left', version = '1.0.0'): RawEntry => ({
  name: 'mochi.toml',
  content: `[package]\nname = "${name}"\nversion = "${version}"\n`,
});

export function rawTar(entries: RawEntry[]) {
  return Buffer.concat([...entries.map(rawEntry), Buffer.alloc(1024)]);
}

/** A tarball of `left 1.0.0` with these further entries. */
export function rawTarball(...entries: RawEntry[]) {
  return zstd(rawTar([manifestEntry(), ...entries]));
}

/** A frame of uncompressed blocks. The default window is 128 KiB. */
export function storedFrame(bytes: Uint8Array, blockSize = 128 * 1024, windowDescriptor = 0x38) {
  const parts = [frameHeader(windowDescriptor)];
  for (let at = 0; at < bytes.length; at += blockSize) {
    const block = bytes.subarray(at, at + blockSize);
    parts.push(blockHeader('raw', block.length, at + blockSize >= bytes.length), Buffer.from(block));
  }
  return Buffer.concat(parts);
}

export function frameHeader(windowDescriptor = 0x38) {
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x00, windowDescriptor]);
}

export function blockHeader(kind: 'raw' | 'run' | 'compressed', size: number, isLast: boolean) {
  const header = Buffer.alloc(3);
  header.writeUIntLE(size * 8 + { raw: 0, run: 2, compressed: 4 }[kind] + Number(isLast), 0, 3);
  return header;
}

export function rawEntry({
  name,
  content = '',
  type = '0',
  mode = 0o644,
  link = '',
  size,
  long,
  patch,
}: RawEntry): Buffer {
  const body = Buffer.from(content);
  const header = Buffer.alloc(512);
  header.write(name, 0, 100);
  header.write(mode.toString(8).padStart(7, '0'), 100);
  header.write((size ?? body.length).toString(8).padStart(11, '0'), 124);
  header.write(`        ${type}${link}`, 148);
  header.write(long === 'gnu' ? 'ustar  \0' : 'ustar\u000000', 257);
  if (patch) header.set(patch[1], patch[0]);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  const prelude =
    long && (long === 'gnu' ? { type: 'L', content: `${name}\0` } : { type: 'x', content: paxPath(name) });
  const before = prelude ? [rawEntry({ name: 'long-name', ...prelude })] : [];
  return Buffer.concat([...before, header, body, Buffer.alloc(-body.length & 511)]);
}

/** A pax record starts with its own length. */
function paxPath(name: string) {
  const rest = ` path=${name}\n`;
  let length = Buffer.byteLength(rest);
  while (length !== Buffer.byteLength(`${length}${rest}`)) length++;
  return `${length}${rest}`;
}
