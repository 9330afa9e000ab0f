// The compiler knows nothing of `mochi pkg`, so its help and its refusals get a word from us.

import type { Caller } from '../protocol/daemon/caller';
import { findCompiler, missingCompiler } from '../protocol/programs/find-compiler';
import { shellWord } from '../protocol/shell-word';
import { findVerb } from './command-line/find-verb';
import { forwardToCompiler } from './compiler/forward-to-compiler';
import { Output } from './output/output';
import { verbTable } from './verbs';

const packageHelp = `Packages:
  mochi pkg <COMMAND>  Create projects, and add, lock, fetch and publish packages
  mochi pkg --help     List its commands`;

/** Verbs that both have. A failure of the compiler's own is no sign that ours was meant. */
const sharedVerbs = ['run', 'test', 'build', 'init', 'completion'];

/** Runs a `mochi` command line that does not begin with `pkg`. */
export async function runBesideCompiler(words: readonly string[], caller: Caller): Promise<number> {
  const [first = '--help'] = words;
  const wantsHelp = words.length <= 1 && ['--help', '-h', 'help'].includes(first);
  if (!wantsHelp && !isPackageVerb(first)) return forwardToCompiler(words, caller);

  const cwd = caller.workingDirectory() ?? '';
  const out = new Output({ caller, cwd, json: false, quiet: false, noColor: false });
  // A later compiler may well have a verb of this name, so it is asked first.
  const status = findCompiler(caller.env, cwd) ? await forwardToCompiler(words, caller) : undefined;
  if (wantsHelp) {
    out.line(packageHelp);
    if (status === undefined) out.progress({ kind: 'warning', warning: missingCompiler(caller.env) });
    return out.finish(status ?? 0);
  }
  if (status === 0) return 0;
  out.problem({
    code: 'M057_USAGE_E001',
    message: `\`${first}\` is a command of \`mochi pkg\``,
    hint: `run \`mochi pkg ${words.map(shellWord).join(' ')}\``,
  });
  return out.finish(status ?? 2);
}

function isPackageVerb(word: string): boolean {
  return !sharedVerbs.includes(word) && findVerb([word], Object.values(verbTable).flat()).name !== '';
}
