import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { textOf } from '../../core/model/decode-text';
import { makeFolder, moveInto, readingIfPresent, removeFile, writeNewFile } from '../platform/files';

/** Some of these files lie in projects, where an editor may have saved them in its own encoding. */
export function readText(path: string): string | undefined {
  const bytes = readingIfPresent(path, () => readFileSync(path));
  return bytes && (textOf(bytes) ?? bytes.toString());
}

/** For notes that can be made again, so they are renamed into place but not synced. */
export function writeStored(path: string, value: unknown, temporary: string): void {
  if (!existsSync(dirname(temporary))) makeFolder(dirname(temporary));
  removeFile(temporary);
  try {
    writeNewFile(temporary, `${JSON.stringify(value)}\n`);
    moveInto(temporary, path);
  } catch (error) {
    removeFile(temporary);
    throw error;
  }
}
