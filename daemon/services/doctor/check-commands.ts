import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Check } from '../../../protocol/doctor/doctor';
import type { Environment } from '../../../protocol/environment';
import { isOwnCommand, isProgram, programsOnPath } from '../../../protocol/programs/find-compiler';
import type { Context } from '../../project/context';

/** What the caller's shell runs for `mochi` and `mochi-pkg`. */
export async function checkCommands({ env }: Context): Promise<Check[]> {
  return [checkMochi(env), ...(process.platform === 'win32' ? [] : [checkLauncher(env)])];
}

/** The compiler has the same name, and no `pkg` verb. */
function checkMochi(env: Environment): Check {
  const name = 'command';
  const found = commandsOnPath('mochi', env);
  const [first] = found;
  const ours = found.find(isOwnCommand);
  if (first === undefined) return { name, status: 'ok', message: 'no `mochi` is on `PATH`, so use `mochi-pkg`' };
  if (first === ours) return { name, status: 'ok', message: `\`mochi pkg\` runs \`${first}\`` };
  return {
    name,
    status: 'warning',
    message: `\`mochi\` is \`${first}\`, which has no \`pkg\` command and does not link packages`,
    hint: `put ${ours ? `\`${dirname(ours)}\`` : "mochid's commands"} before \`${dirname(first)}\` on \`PATH\`, or use \`mochi-pkg\` in place of \`mochi pkg\``,
  };
}

function checkLauncher(env: Environment): Check {
  const name = 'launcher';
  const [command] = commandsOnPath('mochi-pkg', env);
  if (command && /\/dist\/mochi-pkg$/.test(realpathSync(command))) return { name, status: 'ok', message: 'native' };
  return {
    name,
    status: 'ok',
    message: 'each command starts Node',
    hint: 'run `mochi-pkg launcher install` to make most of them faster',
  };
}

function commandsOnPath(name: string, env: Environment): string[] {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  return programsOnPath(name, env)
    .flatMap((path) => endings.map((ending) => path + ending))
    .filter(isProgram);
}
