// The commands that hints name. They run as in a terminal, so the editor needs no second way to do what a verb does.

import type { Connection } from 'vscode-languageserver';
import { type CommandRun, runCommandRequest } from '../../../protocol/editor/language-server';
import { usageError } from '../../../protocol/failure';
import type { Warning } from '../../../protocol/problem';
import { shellWord, shellWordsOf } from '../../../protocol/shell-word';

/** An editor has run no command that could be run again. */
export function hintForEditor(hint: string): string {
  return hint.replace(/run the command again with `(?=--accept-)/, 'run `mochi pkg lock ');
}

/** Each as its words, less those that need more from the user. A message may quote a package, so only the hint counts. */
export function commandsNamedIn({ hint = '' }: Warning): string[][] {
  return Array.from(hintForEditor(hint).matchAll(/`mochi pkg ([^`]+)`/g), ([, line = '']) => line)
    .filter((line) => !/^login\b|<[A-Z]+>| N$/.test(line))
    .map(shellWordsOf);
}

export function commandLine(words: readonly string[]): string {
  return `mochi pkg ${words.map(shellWord).join(' ')}`;
}

/** What it prints goes to the editor's log. */
export async function runNamedCommand(connection: Connection, root: string, words: readonly string[]): Promise<void> {
  const progress = await connection.window.createWorkDoneProgress();
  progress.begin(`mochi pkg ${words[0]}`);
  try {
    const params: CommandRun['params'] = { cwd: root, words };
    const { succeeded, output } = await connection.sendRequest<CommandRun['result']>(runCommandRequest, params);
    connection.console.info(`$ ${commandLine(words)}\n${output}`);
    if (succeeded) return;
    // A notification turns `[text](command:x)` into a link, and the message may quote a registry.
    const headline = /^error\[\w+\]: (.*)/m.exec(output)?.[1]?.replaceAll('](', '] (');
    throw usageError(`\`mochi pkg ${words[0]}\` failed${headline ? `: ${headline}` : ''}`, 'the log has the rest');
  } finally {
    progress.done();
  }
}
