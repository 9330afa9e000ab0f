// A clone and an install from git are built by `prepare`. A tarball is built already, but npm warns whoever installs one
// that has such a script, so it goes by another name for as long as `npm pack` takes. `--undo` gives it its name back.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile, root } from './files.mjs';

const path = join(root, 'package.json');
const [shown, hidden] = ['"prepare":', '"prepare-when-cloned":'];
const text = readFileSync(path, 'utf8');
replaceFile(path, process.argv.includes('--undo') ? text.replace(hidden, shown) : text.replace(shown, hidden));
