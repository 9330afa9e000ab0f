// tar-stream makes a stream for each entry, which costs more than writing a small file does. Nearly every package is a
// row of plain ustar files, as `pack` writes it, and those are read in place here. Anything else is left to the library.

export interface PlainEntry {
  readonly name: string;
  readonly type: 'file' | 'directory';
  readonly mode: number;
  readonly size: number;
  /** A view of the archive. */
  readonly content: Buffer;
}

const blockBytes = 512;
const checksumField = { start: 148, end: 156 };
/** In order: the name, the mode, the owners, the size, the time, the checksum, the type, the link's target and the magic. */
const plainHeader =
  /^([ -~]{1,99})\0+(?<=^.{100})([0-7]{6}[0-7 ])\0.{16}([0-7]{11})[ \0].{12}([0-7]{6})[ \0]{2}([05]).{100}ustar\0/s;
const prefixField = 345;

/** Nothing unless every entry is a file or a folder with a short ASCII name, and the archive is whole. */
export function readPlainTar(bytes: Uint8Array): PlainEntry[] | undefined {
  const tar = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (tar.length % blockBytes !== 0) return undefined;
  const entries: PlainEntry[] = [];
  let start = 0;
  while (start < tar.length && tar[start] !== 0) {
    const [, name, mode = '', octalSize = '', checksum = '', type] =
      plainHeader.exec(tar.toString('latin1', start, start + prefixField)) ?? [];
    if (!name || tar[start + prefixField] !== 0 || Number.parseInt(checksum, 8) !== checksumAt(tar, start))
      return undefined;
    const size = Number.parseInt(octalSize, 8);
    const content = tar.subarray(start + blockBytes, start + blockBytes + size);
    if (content.length < size || (type === '5' ? size > 0 : name.endsWith('/'))) return undefined;
    entries.push({ name, type: type === '5' ? 'directory' : 'file', mode: Number.parseInt(mode, 8), size, content });
    start += blockBytes + Math.ceil(size / blockBytes) * blockBytes;
  }
  return tar.subarray(start).equals(Buffer.alloc(tar.length - start)) ? entries : undefined;
}

function checksumAt(tar: Buffer, start: number): number {
  let sum = 0;
  for (let index = 0; index < blockBytes; index++) sum += tar[start + index] ?? 0;
  for (let index = checksumField.start; index < checksumField.end; index++) sum += 0x20 - (tar[start + index] ?? 0);
  return sum;
}
