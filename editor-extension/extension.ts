// The extension shows what the daemon says and runs the command for the user. It knows nothing of packages.

import { commands, type ExtensionContext, window, workspace } from 'vscode';
import { registerCommands } from './commands';
import { DependencyTree } from './dependency-tree';
import { Server } from './server';
import { showStatus } from './status-item';

let server: Server | undefined;

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  const log = window.createOutputChannel('Mochi Packages', { log: true });
  server = new Server(log);
  const tree = new DependencyTree(server);
  const reconnect = (): Thenable<unknown> => commands.executeCommand('mochi.reconnect');
  subscriptions.push(
    log,
    showStatus(server),
    window.registerTreeDataProvider('mochi.dependencies', tree),
    registerCommands(server, tree, log),
    workspace.onDidGrantWorkspaceTrust(reconnect),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('mochi') && reconnect()),
    workspace.onDidChangeWorkspaceFolders(() => server?.refresh()),
  );
  await commands.executeCommand('setContext', 'mochi.active', true);
  await reconnect();
}

export function deactivate(): Promise<void> | undefined {
  return server?.disconnect();
}
