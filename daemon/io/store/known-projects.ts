import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { lockFileName } from '../../core/lockfile/lock';
import { tryParseJson } from '../../core/model/json';
import { namesIn, removeFile } from '../platform/files';
import { removeLeftoversIn, temporaryBeside } from '../platform/temporary-files';
import { canWrite } from '../platform/writable-home';
import { storeFolder } from './entry';
import { readText, writeStored } from './stored-json';

const noteSchema = v.object({ version: v.literal(1), root: v.string() });

/** Notes that a project uses the store, so that cleaning spares what its lock names. */
export async function rememberProject(home: string, root: string): Promise<void> {
  const name = createHash('sha256').update(root).digest('hex').slice(0, 32);
  const path = join(storeFolder(home, 'projects'), `${name}.json`);
  if (existsSync(path) || !canWrite(path)) return;
  await removeLeftoversIn(storeFolder(home, 'projects'));
  writeStored(path, { version: 1, root }, temporaryBeside(path));
}

export interface KnownProject {
  /** The BLAKE3 of each tarball that its lock names now. */
  readonly locked: readonly string[];
  /** Drops the note if the project's folder is gone. */
  forgetIfGone(): void;
}

export function knownProjects(home: string): KnownProject[] {
  const folder = storeFolder(home, 'projects');
  const names = namesIn(folder);
  return names.flatMap((name) => {
    const path = join(folder, name);
    const root = name.endsWith('.json') ? tryParseJson(readText(path), noteSchema)?.root : undefined;
    if (root === undefined) return [];
    // A search, not a parse: a lock in the middle of a merge should spare both of its sides.
    const locked = readText(join(root, lockFileName))?.match(/(?<=blake3[ \t]*=[ \t]*["'])[0-9a-f]{64}/g) ?? [];
    return { locked, forgetIfGone: () => void (existsSync(root) || removeFile(path)) };
  });
}
