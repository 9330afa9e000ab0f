import { chmodSync } from 'node:fs';
import { afterAll, beforeAll } from 'vitest';
import type { MessageConnection } from 'vscode-jsonrpc';
import type { Files } from '../support/folder';
import { type Sandbox, startSandbox } from '../support/sandbox';

export const manifest = `[package]
name = "app"
version = "0.1.0"

[dependencies]
left = "^1"
"@corp/right" = "^2"
`;

/** Call at the top of a test file. Gives a way to make projects that share a daemon and a registry, but no user config. */
export function sharingOneRegistry() {
  let sandbox: Sandbox;
  let daemon: MessageConnection;
  let count = 0;
  beforeAll(async () => {
    sandbox = await startSandbox();
    await sandbox.registry.addAll({ 'left 1.0.0': {}, '@corp/right 2.0.0': {}, 'extra 1.0.0': {} });
    daemon = await sandbox.connect();
  });
  afterAll(() => sandbox[Symbol.asyncDispose]());

  return (files: Files = {}, folder = `app-${count++}`) => {
    const env = { MOCHI_HOME: `${sandbox.root}/${folder}/home` };
    const app = sandbox.folder(folder).declare({ manifest, files });
    if (app.exists('home/config/auth.toml')) chmodSync(app.path('home/config/auth.toml'), 0o600);
    const call = (method: string, params = {}) =>
      daemon.sendRequest(method, { cwd: app.dir, env: { ...sandbox.env, ...env }, ...params });
    const refusal = (method: string, params = {}) =>
      call(method, params).then(
        () => undefined,
        ({ data }) => data,
      );
    return { app, call, refusal };
  };
}
