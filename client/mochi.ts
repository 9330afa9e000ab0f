// `mochi pkg` is ours. Every other verb belongs to the compiler, which has no `pkg` verb of its own.

import { realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { runCommand } from './run-command';

const words = process.argv.slice(2);
void (words[0] === 'pkg' ? runCommand(words.slice(1)) : runCompiler()).then((status) => process.exit(status));

async function runCompiler(): Promise<number> {
  const compiler = process.env.MOCHI_COMPILER || nextOnPath();
  if (compiler === undefined) {
    process.stderr.write(
      'error: the Mochi compiler is not installed\nhint: put it on `PATH`, or set `MOCHI_COMPILER`\n',
    );
    return 2;
  }
  const { spawnSync } = await import('node:child_process');
  return spawnSync(compiler, words, { stdio: 'inherit' }).status ?? 2;
}

function nextOnPath(): string | undefined {
  const name = process.platform === 'win32' ? 'mochi.exe' : 'mochi';
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((candidate) => {
      try {
        return realpathSync(candidate) !== realpathSync(__filename);
      } catch {
        return false;
      }
    });
}
