// The command line as a bundle of its own, which the daemon loads to serve native launchers.

import type { ResidentCommand } from '../../protocol/daemon/caller';
import { parseCommandLine } from '../command-line/parse';
import { forwardToCompiler, runsInProject } from '../compiler/forward-to-compiler';
import { runCommand } from '../run-command';
import { verbTable } from '../verbs';
import { isForwarded, launcherRules } from './rules';

const verbs = Object.values(verbTable).flat();

export const runInDaemon: ResidentCommand['runInDaemon'] = async (words, caller) => {
  // The launcher sends `mochi run` with the command's own name before it.
  if (words[0] === 'mochi')
    return runsInProject(words.slice(1), caller) ? forwardToCompiler(words.slice(1), caller) : undefined;
  return needsOwnProcess(words) ? undefined : runCommand(words, caller);
};

/** For the build. */
export function rulesText(): string {
  return launcherRules(verbs);
}

/** A launcher goes by single words, and the parser also knows other spellings. */
function needsOwnProcess(words: readonly string[]): boolean {
  try {
    const command = parseCommandLine(words, verbs);
    if (command.kind !== 'verb') return false;
    const holdsOutput = command.verb.name === 'run' && command.flags.json;
    return holdsOutput || !isForwarded(command.verb) || command.flags.noDaemon || command.flags.trace !== undefined;
  } catch {
    // Running it prints the usage error.
    return false;
  }
}
