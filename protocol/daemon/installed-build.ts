import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildId } from '../build';

/** Whether the files that this process was started from have since been upgraded or removed. */
export function isInstallReplaced(): boolean {
  try {
    // Each command's short first file holds the build's id.
    return !readFileSync(join(__dirname, 'mochid.js'), 'latin1').includes(buildId);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT';
  }
}
