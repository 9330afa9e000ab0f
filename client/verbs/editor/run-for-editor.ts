import { execFile } from 'node:child_process';
import { join } from 'node:path';
import type { CommandRun } from '../../../protocol/editor/language-server';
import type { Session } from '../../session';

/** Runs a command that the user chose in the editor, with the environment and the settings of `mochi pkg lsp`. */
export function runForEditor(
  { flags, env }: Session,
  { cwd, words }: CommandRun['params'],
): Promise<CommandRun['result']> {
  const script = join(__dirname, 'mochi-pkg.js');
  const settings = [
    flags.registry && `--registry=${flags.registry}`,
    flags.offline && '--offline',
    flags.noDaemon && '--no-daemon',
    '--no-color',
  ].filter((flag) => typeof flag === 'string');
  const options = { cwd, env, maxBuffer: 64 << 20, windowsHide: true };
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [script, ...words, ...settings], options, (error, stdout, stderr) =>
      resolve({ succeeded: !error, output: stderr + stdout }),
    );
    child.stdin?.end();
  });
}
