import type { treeMethod } from '../../../protocol/dependencies/tree';
import { completionsOf } from '../../command-line/complete';
import { choiceArgument, passThrough } from '../../command-line/inputs';
import { defineVerb, type Verb } from '../../command-line/verb';
import type { Session } from '../../session';
import { shellScripts, shells } from './shell-scripts';

/** It takes the verbs as a function because it is one of them. */
export function completions(allVerbs: () => readonly Verb[]): Verb {
  return defineVerb({
    name: 'completions',
    summary: 'Print the script that completes commands in a shell',
    details: 'The script asks this command at each Tab, so it stays right across upgrades.',
    examples: [
      'completions bash > ~/.local/share/bash-completion/completions/mochi',
      'completions zsh > ~/.zfunc/_mochi',
      'completions fish > ~/.config/fish/conf.d/mochi.fish',
    ],
    inputs: {
      shell: choiceArgument('SHELL', shells, 'Which shell'),
      words: passThrough('WORD', 'For the script: list what the last of these words could become'),
    },
    call: async ({ shell, words }, session) =>
      words.length === 0
        ? { script: shellScripts[shell] }
        : { completions: await completionsOf(words, allVerbs(), () => dependenciesOf(session)) },
    render({ script, completions = [] }, out, { shell }) {
      if (script) out.line(script);
      out.lines(completions.map(({ word, help }) => (help && shell !== 'bash' ? `${word}\t${help}` : word)));
    },
  });
}

/** A Tab never waits for the network, and outside a sound project it offers nothing. */
async function dependenciesOf(session: Session): Promise<string[]> {
  const tree = await session.call<typeof treeMethod>('tree', { offline: true }, () => {}).catch(() => undefined);
  const packages = tree?.packages.filter(({ source }) => source !== 'workspace') ?? [];
  return [...new Set(packages.map(({ name }) => name))];
}
