import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Tests run the built commands, so a single file run through `npx vitest` must not meet an old build. */
export function setup() {
  execFileSync(process.execPath, [join(import.meta.dirname, '../../build.mjs')], { stdio: 'inherit' });
}
