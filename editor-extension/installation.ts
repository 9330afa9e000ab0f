import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { workspace } from 'vscode';

/** How to run `mochi-pkg`. It runs on the user's Node, which its SQLite was built for, and never on the editor's. */
export interface Installation {
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Record<string, string>;
}

export function findInstallation(): Installation | undefined {
  const settings = workspace.getConfiguration('mochi');
  const env = {
    ...(process.env as Record<string, string>),
    ...settings.get<Record<string, string>>('environment'),
    ...(settings.get('autoRelock') === false && { MOCHI_AUTO_RELOCK: '0' }),
  } as Record<string, string>;
  const configured = settings.get<string>('path');
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter);
  const name = process.platform === 'win32' ? 'mochi-pkg.cmd' : 'mochi-pkg';
  // A relative path would let the folder that is open supply the program.
  const found = (configured ? [configured] : folders.map((folder) => join(folder, name)))
    .filter(isAbsolute)
    .find(canRun);
  if (found === undefined) return undefined;
  const script = found.endsWith('.cmd') ? scriptBehind(found) : found;
  if (script === undefined) return undefined;
  return script.endsWith('.js') ? { command: 'node', args: [script], env } : { command: script, args: [], env };
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Running npm's `.cmd` file takes a shell, which would read the `^` of a range as its own. */
function scriptBehind(shim: string): string | undefined {
  return ['node_modules', '..']
    .map((folder) => join(dirname(shim), folder, 'mochid', 'dist', 'mochi-pkg.js'))
    .find(existsSync);
}
