// What each command's file holds. Compiling a bundle is a good part of a short command's time, so the build leaves V8's
// compiled code beside it. Where that code does not fit, the bundle is compiled as usual.

import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Script } from 'node:vm';
import { buildId } from '../protocol/build';

const bundle = join(__dirname, `${basename(__filename, '.js')}.bundle.js`);
const script = new Script(readFileSync(bundle, 'utf8'), { filename: bundle, cachedData: compiledCode() });
script.runInThisContext()(require, module, __filename, __dirname);

/** V8 checks only the length of the source, and may crash on the code of another platform, hence a stamp of our own. */
function compiledCode(): Buffer | undefined {
  const stamp = `${buildId} ${process.version} ${process.platform} ${process.arch}\n`;
  try {
    const bytes = readFileSync(bundle.replace(/js$/, 'v8'));
    return bytes.toString('latin1', 0, stamp.length) === stamp ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}
