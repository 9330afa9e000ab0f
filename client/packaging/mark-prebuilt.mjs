// npm runs this after each change to node_modules. better-sqlite3 ships its binaries and says so with
// `"gypfile": false`, but npm leaves that out of the lock, and npm 10 would then run node-gyp, which needs Python and make.

import { join } from 'node:path';
import { readJson, replaceFile, root } from './files.mjs';

const path = join(root, 'package-lock.json');
const lock = readJson(path);
const entry = lock.packages['node_modules/better-sqlite3'];
if (entry.gypfile !== false) {
  entry.gypfile = false;
  replaceFile(path, `${JSON.stringify(lock, null, 2)}\n`);
}
