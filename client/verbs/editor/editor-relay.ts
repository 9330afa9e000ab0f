import type { Duplex, Readable } from 'node:stream';
import { environmentRequest } from '../../../protocol/daemon/caller';
import { FrameDecoder, frame, frameText } from '../../../protocol/daemon/framing';
import { type CommandRun, runCommandRequest } from '../../../protocol/editor/language-server';
import { environmentResponse } from '../../connection/channel';
import { ConnectionLost } from '../../connection/connection';
import type { Session } from '../../session';
import { EditorState, type Message } from './editor-state';
import { openLanguageServer } from './language-server';
import { runForEditor } from './run-for-editor';

/** A daemon that keeps crashing is left alone after this many restarts in a minute. */
const maxRestarts = 5;
const minuteMs = 60_000;

/**
 * Passes messages between an editor and the daemon's language server. Few editors restart a server that has ended, so
 * when the daemon goes away this starts another, and the editor never knows.
 */
export class EditorRelay {
  readonly #state = new EditorState();
  /** What the editor has said while there was no server. */
  readonly #queue: string[] = [];
  #server: Duplex | undefined;
  #hasEditorLeft = false;
  #badFraming: unknown;

  constructor(
    private readonly session: Session,
    private readonly input: Readable,
  ) {}

  /** Ends when the editor does. To leave with `exit` but no `shutdown` is abrupt. */
  async run(): Promise<{ isAbrupt: boolean }> {
    this.#listenToEditor();
    try {
      let losses: number[] = [];
      do {
        if (losses.length > maxRestarts) throw new ConnectionLost();
        await this.#serveUntilClosed().catch(unlessLost);
        losses = [...losses.filter((time) => time > performance.now() - minuteMs), performance.now()];
      } while (!this.#hasEditorLeft && !this.#state.hasExited);
    } finally {
      this.input.destroy();
    }
    if (this.#badFraming) throw this.#badFraming;
    return { isAbrupt: this.#state.hasExited && !this.#state.hasShutDown };
  }

  #listenToEditor(): void {
    const decoder = new FrameDecoder();
    this.input.on('data', (chunk: Buffer) => {
      try {
        for (const body of decoder.push(chunk)) this.#queue.push(body);
      } catch (error) {
        this.#badFraming = error;
        this.#leave();
      }
      this.#passToServer();
    });
    this.input.on('end', () => this.#leave()).on('error', () => this.#leave());
  }

  async #serveUntilClosed(): Promise<void> {
    const { stream, close } = await openLanguageServer(this.session);
    const closed = new Promise((resolve) => stream.on('close', resolve));
    const decoder = new FrameDecoder();
    stream.on('data', (chunk: Buffer) => {
      for (const body of decoder.push(chunk)) this.#receiveFromServer(stream, body);
    });
    const { toEditor, toServer } = this.#state.handOver();
    for (const message of toEditor) this.#writeToEditor(frame({ jsonrpc: '2.0', ...message }));
    for (const message of toServer) stream.write(frame({ jsonrpc: '2.0', ...message }));
    this.#server = stream;
    this.#passToServer();
    if (!stream.destroyed) await closed;
    this.#server = undefined;
    await close();
  }

  #passToServer(): void {
    const server = this.#server;
    if (!server?.writable) return;
    for (const body of this.#queue.splice(0))
      if (this.#state.fromEditor(messageIn(body))) server.write(frameText(body));
    if (this.#hasEditorLeft) server.end();
  }

  #receiveFromServer(server: Duplex, body: string): void {
    const message = messageIn(body);
    if (message.method === environmentRequest) {
      void environmentResponse(message.id, this.session.caller).then((response) => server.write(frame(response)));
    } else if (message.method === runCommandRequest) {
      void runForEditor(this.session, message.params as CommandRun['params']).then((result) =>
        server.write(frame({ jsonrpc: '2.0', id: message.id, result })),
      );
    } else if (this.#state.fromServer(message)) {
      this.#writeToEditor(frameText(body));
    }
  }

  #writeToEditor(text: string): void {
    if (!this.session.caller.stdout.write(text)) this.#leave();
  }

  #leave(): void {
    this.#hasEditorLeft = true;
    this.input.pause();
    this.#passToServer();
  }
}

/** What is no message is passed on all the same, for the server to refuse. */
function messageIn(body: string): Message {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}

function unlessLost(error: unknown): void {
  if (!(error instanceof ConnectionLost)) throw error;
}
