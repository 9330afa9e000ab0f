import { decodeText } from '../model/decode-text';
import type { AbsolutePath } from '../model/path';
import type { SourceFile } from '../model/source-file';

const byteOrderMark = '\uFEFF';

export function decodeSource(path: AbsolutePath, bytes: Uint8Array): SourceFile {
  return decodeText(path, bytes, 'M057_MANIFEST_E001');
}

export function encodeSource({ text, encoding }: SourceFile): Uint8Array {
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'utf-8-bom') return Buffer.from(byteOrderMark + text);
  const units = Buffer.from(byteOrderMark + text, 'utf16le');
  return encoding === 'utf-16le' ? units : units.swap16();
}
