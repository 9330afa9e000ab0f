import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { connect } from 'node:net';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { MessageConnection } from 'vscode-jsonrpc';
import { frame } from '../../protocol/daemon/framing';
import { type Sandbox, startSandbox } from '../support/sandbox';

let sandbox: Sandbox;
let bystander: MessageConnection;
let daemon: { pid: number; socket: string; log: string };
const status = () => bystander.sendRequest<typeof daemon>('daemon/status', { cwd: sandbox.root });
beforeAll(async () => {
  sandbox = await startSandbox();
  bystander = await sandbox.connect();
  daemon = await status();
});
afterAll(() => sandbox[Symbol.asyncDispose]());

/** Runs as `nobody`, and prints what came of each attempt. */
const attempts = `
  const [socket, ...files] = process.argv.slice(1);
  const outcomes = files.map((file) => { try { return fs.readFileSync(file, 'utf8'); } catch ({ code }) { return code; } });
  const finish = (outcome) => { console.log(JSON.stringify([outcome, ...outcomes])); process.exit(); };
  net.connect(socket, () => finish('connected')).on('error', ({ code }) => finish(code));`;

test('another user can neither reach the socket nor read a token, the log or the cache', async ({ skip }) => {
  skip(process.getuid?.() !== 0, 'only root can act as another user');
  const root = sandbox.folder();
  await root.must('config', 'registry', 'auth', 'https://corp.example.test', '--token', 'hunter2');
  await sandbox.registry.add('left', '1.0.0');
  await sandbox.project({ dependencies: { left: '^1' } }).must('lock', '--no-daemon');
  // As where the home is a folder that the user made, and the open file shows that the way is clear.
  root.write({ 'home/open': 'readable' });
  for (const path of ['.', 'home', 'home/config', 'home/open']) chmodSync(root.path(path), 0o755);

  const files = [...['open', 'config/auth.toml', 'cache.sqlite'].map((name) => root.path('home', name)), daemon.log];
  const nobody = { uid: 65534, gid: 65534, cwd: '/', env: {}, encoding: 'utf8' } as const;
  const { stdout, error } = spawnSync(process.execPath, ['-e', attempts, daemon.socket, ...files], nobody);
  skip(error !== undefined, 'another user cannot run this copy of Node');
  const outcomes = JSON.parse(stdout).map((outcome) => outcome.slice(0, 20));
  expect(outcomes).toEqual(['EACCES', 'readable', 'EACCES', 'EACCES', 'EACCES']);
});

test('whatever one client sends, and wherever it stops, another is still served', async () => {
  const methods = ['$/cancelRequest', '$/progress', '$/setTrace', '$/logTrace', 'why', 'lsp/attach', '__proto__', ''];
  const anyMessage = fc.record(
    {
      id: fc.oneof(fc.nat(3), fc.jsonValue()),
      method: fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...methods) }, fc.jsonValue()),
      params: fc.oneof(fc.constant(null), fc.constant({ cwd: sandbox.root }), fc.jsonValue()),
      result: fc.jsonValue(),
      error: fc.jsonValue(),
    },
    { requiredKeys: [] },
  );
  const piece = fc.oneof(
    { weight: 9, arbitrary: anyMessage.map((message) => Buffer.from(frame({ jsonrpc: '2.0', ...message }))) },
    fc.uint8Array(),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { minLength: 1 }), fc.nat(20), async (pieces, cutOff) => {
      const bytes = Buffer.concat(pieces);
      const socket = connect(daemon.socket).on('error', () => {});
      socket.resume().write(bytes.subarray(0, Math.max(1, bytes.length - cutOff)));
      // The daemon takes one message of each client a turn, so these give it the turns to come to them all.
      for (const _ of pieces) await status();
      socket.destroy();
      expect((await status()).pid).toBe(daemon.pid);
    }),
    { seed: 57, numRuns: 80, endOnFailure: true },
  );
  expect(sandbox.folder().read('home/daemon/mochid.log')).not.toContain('"fatal"');
});

test('a client that never reads is dropped before its answers fill the memory', async () => {
  const socket = connect(daemon.socket).on('error', () => {});
  await once(socket, 'connect');
  // An answer repeats its request's id, so each is as large as this.
  const request = frame({ jsonrpc: '2.0', id: 'x'.repeat(4 << 20), method: 'none' });
  let sent = 0;
  for (; sent < 64 && !socket.destroyed; sent++) await new Promise((resolve) => socket.write(request, resolve));
  socket.destroy();
  expect(sent).toBeLessThan(64);
  expect((await status()).pid).toBe(daemon.pid);
});
