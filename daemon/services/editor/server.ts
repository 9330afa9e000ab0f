// The language server. It turns positions into names and answers into the protocol's types; it decides nothing.

import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  createConnection,
  createProtocolConnection,
  type GenericRequestHandler,
  LSPErrorCodes,
  type MessageReader,
  type MessageWriter,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  type WatchDog,
} from 'vscode-languageserver';
import { productVersion } from '../../../protocol/build';
import type { EditorOptions, EditorRequests } from '../../../protocol/editor/language-server';
import { problemOf } from '../../../protocol/failure';
import type { Context } from '../../project/context';
import { codeActionsAt } from './code-actions';
import { completionsAt } from './completion';
import { definitionAt } from './definition';
import { dependenciesOf, whyOf } from './dependency-tree';
import { Editor } from './editor';
import { hoverAt } from './hover';
import { inlayHintsIn } from './inlay-hints';
import { lifecycleOn } from './lifecycle';
import { runServerCommand, serverCommands } from './server-commands';
import { signatureHelpAt } from './signature-help';

/** Serves one editor until it leaves, which aborts the context. */
export function serveEditor(context: Context, reader: MessageReader, writer: MessageWriter): void {
  // The library's own watchdog ends the process, which here is every other client's daemon too.
  const watchDog: WatchDog = { shutdownReceived: false, initialize: () => undefined, exit: () => writer.end() };
  const options = { messageStrategy: lifecycleOn(writer) };
  const connection = createConnection((logger) => createProtocolConnection(reader, writer, logger, options), watchDog);
  const editor = new Editor(connection, context);
  context.signal.addEventListener('abort', () => connection.dispose());

  connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    editor.configure(capabilities, (initializationOptions ?? {}) as EditorOptions);
    connection.onInitialized(() => followFolders(connection, editor, capabilities, folders));
    return { capabilities: serverCapabilities, serverInfo: { name: 'mochid', version: productVersion } };
  });
  connection.onShutdown(() => editor.close());

  const handler =
    <Params, Result>(handle: (editor: Editor, params: Params) => Promise<Result>) =>
    (params: Params): Promise<Result | ResponseError<void>> =>
      handle(editor, params).catch(failure);
  connection.onHover(handler(hoverAt));
  connection.onCompletion(handler(completionsAt));
  connection.onSignatureHelp(handler(signatureHelpAt));
  connection.onDefinition(handler(definitionAt));
  connection.onCodeAction(handler(codeActionsAt));
  connection.onExecuteCommand(handler(runServerCommand));
  connection.languages.inlayHint.on(handler(inlayHintsIn));

  const ownRequests: OwnHandlers = {
    'mochi/projects': handler(() => editor.statuses()),
    'mochi/dependencies': handler(dependenciesOf),
    'mochi/why': handler(whyOf),
  };
  for (const [method, handle] of Object.entries<GenericRequestHandler<unknown, void>>(ownRequests))
    connection.onRequest(method, handle);
  connection.listen();
}

type OwnHandlers = {
  readonly [Method in keyof EditorRequests]: (
    params: EditorRequests[Method]['params'],
  ) => Promise<EditorRequests[Method]['result'] | ResponseError<void>>;
};

const serverCapabilities: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  inlayHintProvider: true,
  completionProvider: { triggerCharacters: ['"', "'", '[', '@', '/', '.'] },
  signatureHelpProvider: { triggerCharacters: ['(', ','] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  executeCommandProvider: { commands: serverCommands },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

function followFolders(connection: Connection, editor: Editor, client: ClientCapabilities, first: string[]): void {
  editor.changeFolders(first, []);
  if (!client.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) =>
    editor.changeFolders(
      added.map(({ uri }) => uri),
      removed.map(({ uri }) => uri),
    ),
  );
}

function failure(error: unknown): ResponseError<void> {
  const { message, hint } = problemOf(error);
  // Work is aborted when newer text has come, and editors skip this code in silence.
  const isAborted = error instanceof Error && error.name === 'AbortError';
  const code = isAborted ? LSPErrorCodes.ContentModified : LSPErrorCodes.RequestFailed;
  return new ResponseError(code, hint ? `${message}; ${hint}` : message);
}
