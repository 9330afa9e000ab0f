// `mochi pkg` is ours. Every other verb belongs to the compiler, which has no `pkg` verb of its own.

import { handOff } from './compiler/hand-off';
import { runCommand } from './run-command';

const words = process.argv.slice(2);
void (words[0] === 'pkg' ? runCommand(words.slice(1)) : handOff(words)).then((status) => process.exit(status));
