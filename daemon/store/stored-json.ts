import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { renamePatiently } from '../platform/rename';
import { makeFolder, readingIfPresent, removeFile, writing } from './file-work';

export function readText(path: string): string | undefined {
  return readingIfPresent(path, () => readFileSync(path, 'utf8'));
}

/** Text that is cut off, or in another version of its format, gives no value. */
export function parseStored<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string | undefined,
): v.InferOutput<Schema> | undefined {
  if (text === undefined) return undefined;
  try {
    return v.parse(schema, JSON.parse(text));
  } catch (error) {
    if (error instanceof SyntaxError || v.isValiError(error)) return undefined;
    throw error;
  }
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
