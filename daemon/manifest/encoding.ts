import { isUtf8 } from 'node:buffer';
import { ProblemError } from '../../protocol/problem';
import type { AbsolutePath } from '../model/path';
import { type Encoding, placeOf, type SourceFile } from '../model/source-file';

const byteOrderMark = '\uFEFF';

/** Reads UTF-8, or UTF-16 with a byte-order mark, which is what Windows PowerShell's `>` writes. */
export function decodeSource(path: AbsolutePath, bytes: Uint8Array): SourceFile {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = encodingOf(buffer);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') {
    if (buffer.length % 2 === 1) throw notUnicode(path, buffer, 'ends in the middle of a UTF-16 character');
    const units = encoding === 'utf-16le' ? buffer : Buffer.from(buffer).swap16();
    return { path, encoding, text: units.toString('utf16le', 2) };
  }
  if (buffer.subarray(0, 2).includes(0))
    throw notUnicode(path, buffer, 'is binary, or UTF-16 without a byte-order mark');
  if (!isUtf8(buffer)) throw notUnicode(path, buffer, 'is not UTF-8; it may be in a legacy code page');
  return { path, encoding, text: buffer.toString('utf8', encoding === 'utf-8-bom' ? 3 : 0) };
}

/** The same for a file whose reader has its own words for a fault. */
export function textOf(bytes: Uint8Array): string | undefined {
  try {
    return decodeSource('' as AbsolutePath, bytes).text;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

export function encodeSource({ text, encoding }: SourceFile): Uint8Array {
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'utf-8-bom') return Buffer.from(byteOrderMark + text);
  const units = Buffer.from(byteOrderMark + text, 'utf16le');
  return encoding === 'utf-16le' ? units : units.swap16();
}

function encodingOf([first, second, third]: Buffer): Encoding {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8-bom' : 'utf-8';
}

function notUnicode(path: AbsolutePath, buffer: Buffer, fault: string): ProblemError {
  const text = buffer.toString('utf8').replaceAll('\0', '');
  const start = Math.max(0, text.indexOf('\uFFFD'));
  return new ProblemError({
    code: 'M057_MANIFEST_E001',
    message: `the file ${fault}`,
    hint: 'save it as UTF-8',
    ...placeOf({ path, text, encoding: 'utf-8' }, { start, end: start + 1 }),
  });
}
