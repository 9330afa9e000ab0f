import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'mochi-bench-')));

/** All that a timed command inherits. `NODE_EXTRA_CA_CERTS`, for one, would slow every start of Node. */
export const plainEnv = { PATH: process.env.PATH, HOME: scratch, NO_COLOR: '1' };

const cleanUps = [];

/** A new folder, holding these files. */
export function newFolder(label, files = {}) {
  return writeFiles(mkdtempSync(join(scratch, `${label}-`)), files);
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function remove(...path) {
  rmSync(join(...path), { recursive: true, force: true });
}

/** The action must be synchronous, since it runs as the process exits. */
export function atExit(action) {
  cleanUps.unshift(action);
}

atExit(() => remove(scratch));
process.on('exit', () => {
  for (const action of cleanUps) action();
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
