// `mochi pkg` is ours. Every other verb belongs to the compiler, which has no `pkg` verb of its own.

import { runBesideCompiler } from './beside-compiler';
import { runCommand } from './run-command';
import { thisProcess } from './this-process';

const words = process.argv.slice(2);
const caller = thisProcess();
void (words[0] === 'pkg' ? runCommand(words.slice(1), caller) : runBesideCompiler(words, caller)).then((status) =>
  process.exit(status),
);
