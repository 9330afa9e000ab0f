import { ProblemError } from '../../protocol/problem';
import { decodeText } from '../model/decode-text';
import type { AbsolutePath } from '../model/path';
import type { SourceFile } from '../model/source-file';

const byteOrderMark = '\uFEFF';

export function decodeSource(path: AbsolutePath, bytes: Uint8Array): SourceFile {
  return decodeText(path, bytes, 'M057_MANIFEST_E001');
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
