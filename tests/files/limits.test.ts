// One daemon with a small heap meets every input here, and must still be there afterwards. A parser that built what it
// refuses would run out of memory, and one that was slow about it would run into the test's time limit.

import { truncateSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { MessageConnection } from 'vscode-jsonrpc';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { manifest } from './scene';

const mebibyte = 1 << 20;
let sandbox: Sandbox;
let socket: string;
let daemon: MessageConnection;
beforeAll(async () => {
  sandbox = await startSandbox({ NODE_OPTIONS: '--max-old-space-size=128' });
  await sandbox.registry.addAll({ 'left 1.0.0': {}, '@corp/right 2.0.0': {} });
  [, socket] = await sandbox
    .folder()
    .withBin('mochid')
    .start()
    .waitFor(/listening on (.*)\n/);
  daemon = await sandbox.connect();
});
afterAll(() => sandbox[Symbol.asyncDispose]());

const tomlNesting = (bytes: number) => ({
  arrays: () => `x = ${'['.repeat(bytes)}`,
  tables: () => `x = ${'{a='.repeat(bytes / 3)}`,
  'a dotted key': () => `${'a.'.repeat(bytes / 2)}a = 1`,
  'a header': () => `[${'a.'.repeat(bytes / 2)}a]`,
});
const nested = (file: string, method: string, forms: Record<string, () => string>) =>
  Object.entries(forms).map(([name, content]) => [`${name} in ${file}`, '64 levels', method, file, content] as const);

test.each([
  ['a long manifest', '1 MiB', 'resolve', 'mochi.toml', () => `${manifest}#`.padEnd(mebibyte + 1)],
  ['a huge manifest', '1 MiB', 'resolve', 'mochi.toml', 1024 * mebibyte],
  ['a huge lock', '64 MiB', 'resolve', 'mochi.lock', 64 * mebibyte + 1],
  ['a huge config file', '1 MiB', 'resolve', 'config/registries.toml', 1024 * mebibyte],
  ['a huge advisory', '1 MiB', 'audit', 'advisories/A-1.yaml', 1024 * mebibyte],
  ...nested('mochi.toml', 'resolve', tomlNesting(mebibyte - 10)),
  ...nested('mochi.lock', 'resolve', tomlNesting(8 * mebibyte)),
  ...nested('config/registries.toml', 'resolve', tomlNesting(mebibyte - 10)),
  ...nested('advisories/A-1.yaml', 'audit', {
    'flow lists': () => `id: ${'['.repeat(mebibyte - 10)}`,
    'block lists': () => '- '.repeat(mebibyte / 2 - 10),
  }),
  ...nested('advisories/A-1.json', 'audit', { objects: () => '{"a":'.repeat(mebibyte / 8) }),
])('%s is refused for the limit of %s', async (name, limit, method, file, content) => {
  const app = sandbox.folder(name.replace(/\W/g, '-')).declare({ manifest });
  app.write({ [file]: typeof content === 'number' ? '' : content() });
  if (typeof content === 'number') truncateSync(app.path(file), content);
  const env = { ...sandbox.env, MOCHI_HOME: app.dir, MOCHI_ADVISORIES: app.path('advisories') };
  await expect(daemon.sendRequest(method, { cwd: app.dir, env })).rejects.toThrow(`limit of ${limit}`);
});

test.each([
  ['64 MiB', () => `Content-Length: ${64 * mebibyte + 1}\r\n\r\n`],
  ['64 levels', () => `Content-Length: ${16 * mebibyte}\r\n\r\n${'['.repeat(8 * mebibyte)}${']'.repeat(8 * mebibyte)}`],
])('a message past the limit of %s is refused', async (limit, message) => {
  expect(await text(connect(socket).end(message()))).toContain(`limit of ${limit}`);
  expect(await daemon.sendRequest('daemon/status', { cwd: sandbox.root })).toMatchObject({ socket });
});
