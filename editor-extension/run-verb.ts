import { execFile } from 'node:child_process';
import { commands, type LogOutputChannel, ProgressLocation, window, workspace } from 'vscode';
import { findInstallation } from './installation';

/** Runs `mochi-pkg` as the user would in a terminal. All that it prints goes to the log, and a failure is announced. */
export async function runVerb(log: LogOutputChannel, cwd: string, words: readonly string[]): Promise<void> {
  const installation = findInstallation();
  if (!installation) return tellHowToInstall();
  if (!workspace.isTrusted) return void window.showWarningMessage('Trust this workspace to run Mochi commands.');
  await saveManifests();

  const { command, args, env } = installation;
  const title = `mochi pkg ${words[0]}`;
  log.info(`$ mochi pkg ${words.join(' ')}`);
  const failure = await window.withProgress(
    { location: ProgressLocation.Notification, title, cancellable: true },
    (_, token) =>
      new Promise<string | undefined>((resolve) => {
        const options = { cwd, env: { ...env, NO_COLOR: '1' }, maxBuffer: 64 << 20, windowsHide: true };
        const child = execFile(command, [...args, ...words], options, (error, stdout, stderr) => {
          log.info(`\n${stderr}${stdout}`);
          const headline = /^error\[\w+\]: (.*)/m.exec(stderr)?.[1];
          resolve(error && !token.isCancellationRequested ? (headline ?? 'see the log') : undefined);
        });
        token.onCancellationRequested(() => child.kill('SIGINT'));
      }),
  );
  if (failure === undefined) return void window.setStatusBarMessage(`$(check) ${title}`, 3000);
  // A notification turns `[text](command:x)` into a link, and the message may quote a registry.
  void window
    .showErrorMessage(`${title}: ${failure.replaceAll('](', '] (')}`, 'Show Log')
    .then((choice) => choice && log.show());
}

/** For what reads the manifests from disk. */
export async function saveManifests(): Promise<void> {
  const unsaved = workspace.textDocuments.filter(
    ({ isDirty, fileName }) => isDirty && /mochi(\.workspace)?\.toml$/.test(fileName),
  );
  await Promise.all(unsaved.map((document) => document.save()));
}

export function tellHowToInstall(): void {
  const message =
    'Mochi Packages needs the mochi-pkg command. Install it with "npm install --global ." in a checkout of mochid, or set "mochi.path".';
  void window.showWarningMessage(message, 'Open Settings', 'Try Again').then((choice) => {
    if (choice === 'Open Settings') void commands.executeCommand('workbench.action.openSettings', 'mochi.path');
    if (choice === 'Try Again') void commands.executeCommand('mochi.reconnect');
  });
}
