import { homedir } from 'node:os';
import { EventEmitter, type LogOutputChannel, workspace } from 'vscode';
import { CloseAction, ErrorAction, LanguageClient, RevealOutputChannelOn, State } from 'vscode-languageclient/node';
import {
  type EditorNotifications,
  type EditorOptions,
  type EditorRequests,
  type ProjectStatus,
  runVerbCommand,
} from '../protocol/editor/language-server';
import { findInstallation, type Installation } from './installation';
import { saveManifests } from './run-verb';

export type ServerState = 'missing' | 'connecting' | 'connected' | 'failed';

const patterns = ['**/mochi.toml', '**/mochi.workspace.toml', '**/mochi.lock', '**/*.mochi'];
/** A daemon that keeps crashing is left alone after this many restarts in a minute. */
const maxRestarts = 5;

/** The language server, which `mochi-pkg lsp` reaches by finding or starting the daemon, and what it last said. */
export class Server {
  state: ServerState = 'connecting';
  readonly projects = new Map<string, ProjectStatus>();
  readonly #changed = new EventEmitter<void>();
  readonly onDidChange = this.#changed.event;
  #client: LanguageClient | undefined;
  #turn = Promise.resolve();

  constructor(private readonly log: LogOutputChannel) {}

  /** Starts anew, with the settings and trust as they are now. */
  connect(): Promise<void> {
    this.#turn = this.#turn.then(async () => {
      await this.disconnect();
      const installation = findInstallation();
      this.#become(installation ? 'connecting' : 'missing');
      this.#client = installation && this.#clientFor(installation);
      await this.#client?.start().catch(() => this.#become('failed'));
    });
    return this.#turn;
  }

  async disconnect(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.debug(`while disconnecting: ${error}`));
  }

  /** Nothing comes back while there is no connection, or where the server fails. */
  async request<Name extends keyof EditorRequests>(
    name: Name,
    params: EditorRequests[Name]['params'],
  ): Promise<EditorRequests[Name]['result'] | undefined> {
    if (!this.#client?.isRunning()) return undefined;
    try {
      return await this.#client.sendRequest(name, params);
    } catch (error) {
      this.log.warn(`${name} failed: ${error}`);
      return undefined;
    }
  }

  #clientFor({ command, args, env }: Installation): LanguageClient {
    let crashes: number[] = [];
    const client = new LanguageClient(
      'mochi',
      'Mochi Packages',
      { command, args: [...args, 'lsp'], options: { env, cwd: homedir() } },
      {
        documentSelector: patterns.map((pattern) => ({ scheme: 'file', pattern })),
        initializationOptions: { trusted: workspace.isTrusted, savesManifests: true } satisfies EditorOptions,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: {
          executeCommand: async (name, values, next) => {
            await saveManifests();
            // What a verb prints may be all that it does.
            if (name === runVerbCommand && values[1] !== 'fetch') this.log.show(true);
            return next(name, values);
          },
        },
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            crashes = [...crashes.filter((at) => Date.now() - at < 60_000), Date.now()];
            const givesUp = crashes.length > maxRestarts;
            this.#become(givesUp ? 'failed' : 'connecting');
            return { action: givesUp ? CloseAction.DoNotRestart : CloseAction.Restart, handled: true };
          },
        },
      },
    );
    client.onNotification('mochi/status', (status: EditorNotifications['mochi/status']) => this.#learn([status]));
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) return;
      this.#become('connected');
      void this.refresh();
    });
    return client;
  }

  async refresh(): Promise<void> {
    const projects = await this.request('mochi/projects', {});
    if (!projects) return;
    this.projects.clear();
    this.#learn(projects);
  }

  #learn(statuses: readonly ProjectStatus[]): void {
    for (const status of statuses) this.projects.set(status.root, status);
    this.#changed.fire();
  }

  #become(state: ServerState): void {
    this.state = state;
    if (state !== 'connected') this.projects.clear();
    this.#changed.fire();
  }
}
