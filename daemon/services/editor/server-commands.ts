// The quick fixes that no edit of a text can make.

import type { Command, ExecuteCommandParams } from 'vscode-languageserver';
import { runVerbCommand } from '../../../protocol/editor/language-server';
import { usageError } from '../../../protocol/failure';
import { absolutePath } from '../../core/model/path';
import { inspectWorkspace } from '../../io/workspace/read-workspace';
import { manifestFilesOf, type Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { clearAdvisory } from './analysis/advisory-fix';
import { acceptCapabilities } from './analysis/quick-fixes';
import type { Editor } from './editor';
import { runNamedCommand } from './named-commands';

export const acceptCommand = 'mochi.acceptCapabilityChange';
export const clearCommand = 'mochi.clearAdvisory';

export const serverCommands = [acceptCommand, clearCommand, runVerbCommand];

export function verbCommand(root: string, words: readonly string[]): Command {
  return { title: 'Run', command: runVerbCommand, arguments: [root, ...words] };
}

export async function runServerCommand(
  editor: Editor,
  { command, arguments: given = [] }: ExecuteCommandParams,
): Promise<null> {
  const [root, shown, ...more] = given.map(String);
  const analysis = root && (await editor.analysisOf(root));
  if (!serverCommands.includes(command) || !shown || !analysis) {
    throw usageError(`\`${command}\` with these arguments is not a command of this server`, 'choose a quick fix');
  }
  if (!editor.mayWrite) throw usageError('this editor may not write to the project', 'trust the workspace first');
  const context = { ...editor.context, cwd: absolutePath(root) };
  if (command === acceptCommand) await acceptCapabilities(context, shown);
  else {
    refuseUnsaved(context, analysis.project?.workspace);
    await (command === clearCommand
      ? clearAdvisory(context, shown)
      : runNamedCommand(editor.connection, root, [shown, ...more]));
  }
  editor.refresh(root);
  return null;
}

/** A command works on the saved manifests, and the user means those in the editor. */
function refuseUnsaved({ cwd, env }: Context, shown: Workspace | undefined): void {
  const textsOf = (workspace?: Workspace): string =>
    JSON.stringify(workspace ? manifestFilesOf(workspace).map(({ text }) => text) : []);
  if (textsOf(shown) !== textsOf(inspectWorkspace(cwd, env).workspace)) {
    throw usageError('nothing was changed, since a manifest is not saved', 'save it, and choose the fix again');
  }
}
