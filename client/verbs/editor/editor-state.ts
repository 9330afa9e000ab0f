import type {
  DidChangeTextDocumentParams,
  DidCloseTextDocumentParams,
  DidOpenTextDocumentParams,
  PublishDiagnosticsParams,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';

export interface Message {
  readonly id?: number | string | null;
  readonly method?: string;
  readonly params?: unknown;
  readonly result?: unknown;
  readonly error?: object;
}

export interface Handover {
  readonly toServer: readonly Message[];
  readonly toEditor: readonly Message[];
}

const replayId = 'mochi-pkg/initialize';
/** Editors skip this code in silence, or ask again. */
const contentModified = { code: -32801, message: 'the language server was restarted' };

/** What an editor and its server have told each other, as far as the next server has to know it. */
export class EditorState {
  hasShutDown = false;
  hasExited = false;
  #initialize: Message | undefined;
  /** Notifications whose effect lasts, in order. */
  readonly #settings: Message[] = [];
  readonly #documents = new Map<string, TextDocument>();
  readonly #filesWithDiagnostics = new Set<string>();
  /** The editor's requests. One can be repeated if it only reads, and no text has changed since. */
  readonly #unanswered = new Map<Message['id'], { readonly request: Message; canRepeat: boolean }>();
  readonly #askedByServer = new Set<Message['id']>();

  /** Says whether to pass it on: an answer may be for a server that is gone. */
  fromEditor(message: Message): boolean {
    const { id, method } = message;
    if (method === undefined) return id === undefined || this.#askedByServer.delete(id);
    if (id !== undefined)
      this.#unanswered.set(id, { request: message, canRepeat: method !== 'workspace/executeCommand' });
    if (method === 'initialize') this.#initialize ??= message;
    if (method === 'exit') this.hasExited = true;
    if (!this.#initialize) return true;
    if (method === 'shutdown') this.hasShutDown = true;
    if (/^(initialized|workspace\/didChange(WorkspaceFolders|Configuration))$/.test(method))
      this.#settings.push(message);
    try {
      this.#followDocument(message);
    } catch {
      // What is malformed is for the server to judge.
    }
    return true;
  }

  /** Says whether to pass it on: the editor has had its answer to `initialize` from an earlier server. */
  fromServer({ id, method, params }: Message): boolean {
    if (method === undefined) this.#unanswered.delete(id);
    else if (id !== undefined) this.#askedByServer.add(id);
    if (method === 'textDocument/publishDiagnostics') {
      const { uri, diagnostics } = params as PublishDiagnosticsParams;
      if (diagnostics.length > 0) this.#filesWithDiagnostics.add(uri);
      else this.#filesWithDiagnostics.delete(uri);
    }
    return id !== replayId;
  }

  /** Brings a new server to where the last one was, and settles with the editor what that one left open. */
  handOver(): Handover {
    const unanswered = [...this.#unanswered.values()];
    const dropped = unanswered.filter(({ canRepeat }) => !canRepeat).map(({ request }) => request.id);
    const repeated = unanswered.filter(({ canRepeat }) => canRepeat).map(({ request }) => request);
    const toEditor = [
      ...dropped.map((id) => ({ id, error: contentModified })),
      // The new server knows nothing of these, and so would never take them back.
      ...[...this.#filesWithDiagnostics].map((uri) => ({
        method: 'textDocument/publishDiagnostics',
        params: { uri, diagnostics: [] },
      })),
    ];
    for (const id of dropped) this.#unanswered.delete(id);
    this.#filesWithDiagnostics.clear();
    this.#askedByServer.clear();
    return { toEditor, toServer: [...this.#opening(), ...repeated.filter((request) => request !== this.#initialize)] };
  }

  #opening(): Message[] {
    const initialize = this.#initialize;
    if (!initialize) return [];
    const isAnswered = this.#unanswered.get(initialize.id)?.request !== initialize;
    const documents = [...this.#documents.values()].map((document) => {
      const { uri, languageId, version } = document;
      const textDocument = { uri, languageId, version, text: document.getText() };
      return { method: 'textDocument/didOpen', params: { textDocument } };
    });
    return [isAnswered ? { ...initialize, id: replayId } : initialize, ...this.#settings, ...documents];
  }

  #followDocument({ method, params }: Message): void {
    if (method === 'textDocument/didOpen') {
      const { uri, languageId, version, text } = (params as DidOpenTextDocumentParams).textDocument;
      this.#documents.set(uri, TextDocument.create(uri, languageId, version, text));
    } else if (method === 'textDocument/didClose') {
      this.#documents.delete((params as DidCloseTextDocumentParams).textDocument.uri);
    } else if (method === 'textDocument/didChange') {
      const { textDocument, contentChanges } = params as DidChangeTextDocumentParams;
      const document = this.#documents.get(textDocument.uri);
      if (document) TextDocument.update(document, contentChanges, textDocument.version);
      for (const waiting of this.#unanswered.values()) waiting.canRepeat = waiting.request === this.#initialize;
    }
  }
}
