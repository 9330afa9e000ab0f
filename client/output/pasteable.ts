// Messages name commands as `mochi pkg VERB`. Pasted, such a command must reach the same program, project and registry.

import { existsSync } from 'node:fs';
import type { Environment } from '../../protocol/environment';
import { maskSecrets } from '../../protocol/mask-secrets';
import { isCompiler, programsOnPath } from '../../protocol/programs/find-compiler';
import { shellWord } from '../../protocol/shell-word';

export interface Invocation {
  /** The folder of `-C` or `--manifest-path`, as the user would type it. */
  readonly directory?: string;
  readonly registry?: string;
  readonly members?: readonly string[];
}

const editsOneMember = /^(add|remove|pack|publish)\b(?! register)/;
const needsNoProject = /^(explain|help|completions)\b|--help$/;

export function withPasteableCommands(
  text: string,
  { directory, registry, members = [] }: Invocation,
  env: Environment,
): string {
  return text.replace(/`mochi pkg ([^`\n]+)`(?! (?:has no flag|needs|did not expect))/g, (_whole, words: string) => {
    const carried = (flag: string, value: string | undefined): string[] =>
      value === undefined || needsNoProject.test(words) || words.includes(`${flag} `) ? [] : [flag, shellWord(value)];
    const flags = [
      ...carried('-C', directory),
      ...carried('--registry', registry && maskSecrets(registry)),
      ...carried('-p', members.length === 1 && editsOneMember.test(words) ? members[0] : undefined),
    ];
    return `\`${[isShadowed(env) ? 'mochi-pkg' : 'mochi pkg', ...flags, words].join(' ')}\``;
  });
}

/** Whether typing `mochi` would start the compiler, which has no `pkg` verb. */
function isShadowed(env: Environment): boolean {
  const first = programsOnPath('mochi', env).find((path) => existsSync(path));
  return first !== undefined && isCompiler(first);
}
