import { basename } from 'node:path';
import type { ClientCapabilities, Connection } from 'vscode-languageserver';
import type { ProjectStatus } from '../../../protocol/editor/language-server';
import { problemOf } from '../../../protocol/failure';
import { needsFetching } from '../install';
import type { Analysis } from './analysis/analyse';
import { runNamedCommand } from './named-commands';

interface AskedEditor {
  readonly connection: Connection;
  readonly client: ClientCapabilities;
  readonly mayWrite: boolean;
  analysisOf(root: string): Promise<Analysis | undefined>;
  refresh(root: string): void;
}

/** For a project that has just been opened. Opening writes nothing, so a fresh clone has to ask. */
export async function offerToFetch(editor: AskedEditor, status: ProjectStatus): Promise<void> {
  const { root, state, unfetched, message } = status;
  if (!editor.mayWrite || !editor.client.window?.showMessage) return;
  const toLock = state === 'unlocked' ? (await editor.analysisOf(root))?.graph?.lock.packages : [];
  if (!unfetched && !toLock?.some(needsFetching)) return;
  const { window } = editor.connection;
  const question = `${basename(root).replaceAll('](', '] (')}: ${message}.`;
  if (!(await window.showInformationMessage(question, { title: 'Fetch' }))) return;
  await runNamedCommand(editor.connection, root, ['fetch']).catch((error) =>
    window.showErrorMessage(problemOf(error).message),
  );
  editor.refresh(root);
}
