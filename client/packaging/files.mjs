import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const root = join(import.meta.dirname, '../..');
export const dist = join(root, 'dist');

export function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}

/** By rename, since a command may be starting from the file at this moment. */
export function replaceFile(path, content, mode = 0o644) {
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, content, { mode });
  renameSync(temporary, path);
}
