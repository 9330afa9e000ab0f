import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type AbsolutePath, absolutePath } from '../../core/model/path';

/** The top of the working tree that holds a folder, if one does. */
export function repositoryRoot(folder: AbsolutePath): AbsolutePath | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryRoot(absolutePath(dirname(folder)));
}
