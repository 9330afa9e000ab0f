import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';

/** The packages but the root in a lock of ours, cargo's or uv's, which agree on this much. Nothing if there is no lock. */
export function lockedIn(folder, file) {
  const path = join(folder, file);
  return existsSync(path) ? parse(readFileSync(path, 'utf8')).package.filter(({ name }) => name !== 'app') : undefined;
}
