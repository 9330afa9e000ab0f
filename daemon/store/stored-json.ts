import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { textOf } from '../manifest/encoding';
import { renamePatiently } from '../platform/rename';
import { makeFolder, readingIfPresent, removeFile, writing } from './file-work';

/** Some of these files lie in projects, where an editor may have saved them in its own encoding. */
export function readText(path: string): string | undefined {
  const bytes = readingIfPresent(path, () => readFileSync(path));
  return bytes && (textOf(bytes) ?? bytes.toString());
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
