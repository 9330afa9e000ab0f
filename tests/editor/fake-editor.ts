import { EventEmitter, once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Project } from '../support/project';

export const usualCapabilities = {
  textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } } },
};

/** Starts `mochi pkg lsp` on a folder, as an editor would. The sandbox ends it. */
export async function startEditor(
  project: Project,
  { options = {}, flags = [] as string[], capabilities = usualCapabilities as object } = {},
) {
  const editor = new FakeEditor(project, project.start('lsp', ...flags));
  await editor.request('initialize', {
    processId: process.pid,
    capabilities,
    workspaceFolders: [{ uri: editor.uri('.'), name: 'project' }],
    initializationOptions: options,
  });
  await editor.connection.sendNotification('initialized', {});
  return editor;
}

/** Files are named from the project's folder. A place is a piece of the file's text, with `|` at the cursor. */
export class FakeEditor {
  readonly documents = new Map<string, TextDocument>();
  readonly published = new Map();
  readonly statuses = [];
  /** Each waits until its `answer` is called. */
  readonly questions = [];
  readonly #events = new EventEmitter();

  constructor(
    readonly project: Project,
    readonly command,
  ) {
    const { stdout, stdin } = command.child;
    this.connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    this.connection.onNotification((method, params) => {
      if (method === 'textDocument/publishDiagnostics') this.published.set(params.uri, params);
      if (method === 'mochi/status') this.statuses.push(params);
      this.#events.emit('notification');
    });
    this.connection.onRequest('window/showMessageRequest', ({ message }) => {
      const answered = new Promise((answer) => this.questions.push({ message, answer }));
      this.#events.emit('notification');
      return answered;
    });
    this.connection.listen();
  }

  uri(file: string) {
    return pathToFileURL(this.project.path(file)).href;
  }

  text(file: string) {
    return this.documents.get(file).getText();
  }

  request(method: string, params = {}) {
    return this.connection.sendRequest(method, params);
  }

  open(file: string, text = this.project.read(file)) {
    const textDocument = { uri: this.uri(file), languageId: 'toml', version: 1, text };
    this.documents.set(file, TextDocument.create(textDocument.uri, 'toml', 1, text));
    return this.connection.sendNotification('textDocument/didOpen', { textDocument });
  }

  close(file: string) {
    this.documents.delete(file);
    return this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(file) } });
  }

  /** Types over the first occurrence, without saving. */
  type(file: string, old: string, text: string) {
    const range = { start: this.#position(file, `|${old}`), end: this.#position(file, `${old}|`) };
    return this.#change(file, [{ range, text }]);
  }

  save(file: string) {
    this.project.write({ [file]: this.text(file) });
    return this.connection.sendNotification('textDocument/didSave', { textDocument: { uri: this.uri(file) } });
  }

  at(method: string, file: string, place: string) {
    const position = this.#position(file, place);
    const asRange = { range: { start: position, end: position }, context: { diagnostics: [] } };
    return this.request(`textDocument/${method}`, { textDocument: { uri: this.uri(file) }, position, ...asRange });
  }

  async hover(file: string, place: string) {
    return (await this.at('hover', file, place))?.contents.value;
  }

  async apply({ edit, command }) {
    if (command) return this.request('workspace/executeCommand', command);
    for (const file of this.documents.keys()) {
      const edits = edit.changes[this.uri(file)] ?? [];
      await this.#change(file, edits.map(({ range, newText }) => ({ range, text: newText })).reverse());
    }
  }

  async state() {
    return (await this.request('mochi/projects'))[0].state;
  }

  /** Each as `[the underlined text, severity, message]`, once the server has caught up. */
  async diagnostics(file: string) {
    await this.request('mochi/projects');
    const document = this.documents.get(file) ?? TextDocument.create('', 'toml', 0, this.project.read(file));
    const severities = ['', 'error', 'warning', 'information', 'hint'];
    const { diagnostics = [] } = this.published.get(this.uri(file)) ?? {};
    return diagnostics.map(({ range, severity, message }) => [document.getText(range), severities[severity], message]);
  }

  async until(holds: () => unknown) {
    while (!holds()) await once(this.#events, 'notification');
  }

  #change(file: string, contentChanges) {
    const document = this.documents.get(file);
    TextDocument.update(document, contentChanges, document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    return this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges });
  }

  #position(file: string, place: string) {
    const start = this.text(file).indexOf(place.replace('|', ''));
    if (start < 0) throw new Error(`\`${place}\` is not in ${file}`);
    return this.documents.get(file).positionAt(start + place.indexOf('|'));
  }
}
