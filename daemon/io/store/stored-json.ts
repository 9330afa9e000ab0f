import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { textOf } from '../../core/model/decode-text';
import { makeFolder, readingIfPresent, removeFile, writing } from '../platform/files';
import { renamePatiently } from '../platform/rename';

/** Some of these files lie in projects, where an editor may have saved them in its own encoding. */
export function readText(path: string): string | undefined {
  const bytes = readingIfPresent(path, () => readFileSync(path));
  return bytes && (textOf(bytes) ?? bytes.toString());
}

/** For notes that can be made again, so they are renamed into place but not synced. The caller holds their lock. */
export function writeStored(path: string, value: unknown, temporary: string): void {
  makeFolder(dirname(path));
  removeFile(temporary);
  writing(path, () => {
    writeFileSync(temporary, `${JSON.stringify(value)}\n`);
    renamePatiently(temporary, path);
  });
}
