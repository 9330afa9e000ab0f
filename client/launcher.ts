// What each command's file holds. Compiling a bundle is a good part of a short command's time, so the build leaves V8's
// compiled code beside it. Where that code does not fit, the bundle is compiled as usual.

import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Script } from 'node:vm';
import { buildId } from '../protocol/build';

const bundle = join(__dirname, `${basename(__filename, '.js')}.bundle.js`);
const codeFile = bundle.replace(/js$/, 'v8');
/** V8 checks only the length of the source, and may crash on the code of another platform, hence a stamp of our own. */
const stamp = `${buildId} ${process.version} ${process.platform} ${process.arch}\n`;

const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData: compiledCode() });
if (process.env.MOCHID_KEEP_COMPILED_CODE) process.on('exit', keepCompiledCode);
script.runInThisContext()(require, module, __filename, __dirname);

function compiledCode(): Buffer | undefined {
  try {
    const bytes = readFileSync(codeFile);
    return bytes.toString('latin1', 0, stamp.length) === stamp ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Only the build asks for this. By rename, since another command may be starting from the file. */
function keepCompiledCode(): void {
  writeFileSync(`${codeFile}.${process.pid}.tmp`, Buffer.concat([Buffer.from(stamp), script.createCachedData()]));
  renameSync(`${codeFile}.${process.pid}.tmp`, codeFile);
}
