import { isUtf8 } from 'node:buffer';
import type { Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import type { AbsolutePath } from './path';
import { type Encoding, placeOf, type SourceFile } from './source-file';

/** Reads UTF-8, or UTF-16 with a byte-order mark, which is what Windows PowerShell's `>` writes. */
export function decodeText(path: AbsolutePath, bytes: Uint8Array, faultCode: Code): SourceFile {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const refuse = (fault: string): never => {
    const text = buffer.toString('utf8').replaceAll('\0', '');
    const start = Math.max(0, text.indexOf('\uFFFD'));
    const place = placeOf({ path, text, encoding: 'utf-8' }, { start, end: start + 1 });
    throw new ProblemError({ code: faultCode, message: `the file ${fault}`, hint: 'save it as UTF-8', ...place });
  };
  if (['fffe0000', '0000feff'].includes(buffer.toString('hex', 0, 4))) refuse('is in UTF-32');
  const encoding = encodingOf(buffer);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') {
    if (buffer.length % 2 === 1) refuse('ends in the middle of a UTF-16 character');
    const units = encoding === 'utf-16le' ? buffer : Buffer.from(buffer).swap16();
    return { path, encoding, text: units.toString('utf16le', 2) };
  }
  if (buffer.subarray(0, 2).includes(0)) refuse('is binary, or UTF-16 without a byte-order mark');
  if (!isUtf8(buffer)) refuse('is not UTF-8; it may be in a legacy code page');
  return { path, encoding, text: buffer.toString('utf8', encoding === 'utf-8-bom' ? 3 : 0) };
}

function encodingOf([first, second, third]: Buffer): Encoding {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8-bom' : 'utf-8';
}

/** The same for a file whose reader has its own words for a fault. */
export function textOf(bytes: Uint8Array): string | undefined {
  try {
    return decodeText('' as AbsolutePath, bytes, 'M057_IO_E001').text;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
