// Real VS Code with the packed extension in it: code-server as install.sh leaves it, shown in Chromium.

import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { expect, vi } from 'vitest';
import type { Env } from '../../support/command';
import { Folder } from '../../support/folder';
import { packLanguageExtension } from './language-extension';

const run = promisify(execFile);
const tools =
  process.env.MOCHID_TEST_TOOLS ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'mochid-test-tools');
const node = join(tools, 'code-server/node/bin/node');
const entry = join(tools, 'code-server/server/out/node/entry.js');

const settings = {
  'security.workspace.trust.startupPrompt': 'never',
  'security.workspace.trust.banner': 'never',
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'breadcrumbs.enabled': false,
  'git.enabled': false,
  // Or going to a dependency's source would list its files, which have the same names as the project's own.
  'explorer.autoReveal': false,
  // Or it would offer every port that any program on this machine listens on.
  'remote.autoForwardPorts': false,
};

/** Builds the `.vsix`, installs it into a profile under `scratch`, and opens the project in Restricted Mode. */
export async function startVsCode(scratch: Folder, project: Folder, userEnv: Env, cleanUps: (() => unknown)[]) {
  // With VSCODE_CLI set, the server takes this environment as it is and asks no login shell for one.
  const env = { ...userEnv, EXTENSIONS_GALLERY: '{}', VSCODE_CLI: '1' };
  const vsix = scratch.path('mochi-pkg.vsix');
  scratch.write({ 'config.yaml': 'auth: none\n', 'user/User/settings.json': JSON.stringify(settings) });
  const profile = [
    `--config=${scratch.path('config.yaml')}`,
    `--user-data-dir=${scratch.path('user')}`,
    `--extensions-dir=${scratch.path('extensions')}`,
  ];
  await run(process.execPath, [join(import.meta.dirname, '../../../editor-extension/build-vsix.mjs'), vsix]);
  const language = await packLanguageExtension(new Folder(scratch.path('language')));
  await run(node, [entry, ...profile, '--install-extension', language, '--install-extension', vsix], { env });

  const local = ['--bind-addr=127.0.0.1:0', '--disable-telemetry', '--disable-update-check', '--disable-proxy'];
  const server = spawn(node, [entry, ...profile, ...local], { env, detached: true });
  const ended = once(server, 'exit');
  cleanUps.push(() => process.kill(-(server.pid as number), 'SIGKILL') && ended);
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  const address = /http:\/\/127\.0\.0\.1:\d+/;
  await vi.waitFor(() => expect(log).toMatch(address), { timeout: 120_000 });

  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  cleanUps.push(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1360, height: 640 }, colorScheme: 'dark' });
  page.setDefaultTimeout(120_000);
  await page.goto(`${address.exec(log)?.[0]}/?folder=${encodeURIComponent(project.dir)}`);
  return page;
}
