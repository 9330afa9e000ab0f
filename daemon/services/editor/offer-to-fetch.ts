import { basename } from 'node:path';
import type { ProjectStatus } from '../../../protocol/editor/language-server';
import { problemOf } from '../../../protocol/failure';
import type { Editor } from './editor';
import { runNamedCommand } from './named-commands';

/** For a project that has just been opened. Opening writes nothing, so a fresh clone has to ask. */
export async function offerToFetch(editor: Editor, { root, unfetched, message }: ProjectStatus): Promise<void> {
  if (!unfetched || !editor.mayWrite || !editor.client.window?.showMessage) return;
  const { window } = editor.connection;
  const question = `${basename(root).replaceAll('](', '] (')}: ${message}.`;
  if (!(await window.showInformationMessage(question, { title: 'Fetch' }))) return;
  await runNamedCommand(editor, root, ['fetch']).catch((error) => window.showErrorMessage(problemOf(error).message));
  editor.refresh(root);
}
