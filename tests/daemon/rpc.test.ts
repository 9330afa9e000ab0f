// The real server on a real socket, with methods made for the test so that it can hold them at any point.

import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as v from 'valibot';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../client/connection/connection';
import { absolutePath } from '../../daemon/core/model/path';
import { openDaemonState } from '../../daemon/project/daemon-state';
import { route } from '../../daemon/project/route';
import { openLog } from '../../daemon/rpc/log';
import { RpcServer } from '../../daemon/rpc/server';
import { FrameDecoder, frame, maxMessageBytes } from '../../protocol/daemon/framing';
import { defineMethod } from '../../protocol/method';
import { ProblemError } from '../../protocol/problem';
import { warn } from '../../protocol/progress';

const home = absolutePath(mkdtempSync(join(tmpdir(), 'mochi-rpc-')));
const cwd = home;
const path = process.platform === 'win32' ? `\\\\.\\pipe\\mochi-rpc-${process.pid}` : join(home, 'socket');
const signals: AbortSignal[] = [];
const method = (name: string, params = {}) => defineMethod(name, params).returning<object>();
const routes = [
  route(method('echo', { word: v.string() }), ({ env }, { word }) => ({ word, env })),
  route(method('warn'), (context) => {
    for (const _ of [1, 2]) warn(context, { message: 'see https://user:secret@example.test' });
    return {};
  }),
  route(method('refuse'), () =>
    Promise.reject(new ProblemError({ code: 'M057_IO_E001', message: 'no', hint: 'next' })),
  ),
  route(method('bug'), () =>
    Promise.reject(Object.assign(new Error('at https://user:secret@example.test'), { token: 'secret' })),
  ),
  route(method('wait'), async ({ signal, report }) => {
    signals.push(signal);
    report({ kind: 'note', message: 'waiting' });
    await once(signal, 'abort');
    throw signal.reason;
  }),
  route(method('last'), ({ signal }) => ({ index: signals.push(signal) - 1 }), { lasting: true }),
  route(method('huge'), () => ({ text: 'x'.repeat(maxMessageBytes) })),
  route(method('private'), () => ({}), { inProcessOnly: true }),
];
const daemon = openDaemonState(home, 'test', () => {});
const rpc = new RpcServer({
  daemon,
  routeLoaders: [async () => routes],
  log: openLog(join(home, 'log')),
  resident: true,
});
const listener = createServer((socket) => rpc.serve(socket)).listen(path);

afterAll(async () => {
  listener.close();
  await daemon.close();
  rmSync(home, { recursive: true });
});

function open() {
  const socket = connect(path);
  onTestFinished(() => void socket.destroy());
  return socket;
}

/** Sends raw bytes, and gives back the first messages that answer them. */
async function exchange(bytes: string, count = 1) {
  const socket = open();
  const decoder = new FrameDecoder();
  const messages = [];
  socket.write(bytes);
  for await (const chunk of socket) {
    for (const body of decoder.push(chunk)) messages.push(JSON.parse(body));
    if (messages.length >= count) break;
  }
  return messages;
}

const request = (name: string, params: unknown) => frame({ jsonrpc: '2.0', id: 1, method: name, params });

test("a first message is answered with no handshake, and gets the daemon's home if it names none", async () => {
  expect(await exchange(request('echo', { cwd, word: 'né😀' }))).toEqual([
    { jsonrpc: '2.0', id: 1, result: { word: 'né😀', env: { MOCHI_HOME: home } } },
  ]);
});

test.each([
  ['ecko', { cwd }, -32601, 'unknown method `ecko`'],
  ['private', { cwd }, -32601, '`private` never runs in the daemon'],
  ['echo', { cwd }, -32602, 'invalid params for `echo`: `word` is missing'],
  ['echo', { cwd, word: 1 }, -32602, 'invalid params for `echo`: `word` must be string'],
  [
    'echo',
    { cwd: 'here', word: '' },
    -32602,
    'invalid params for `echo`: `cwd` is not valid: expected an absolute path',
  ],
  ['echo', undefined, -32602, 'invalid params for `echo`: expected an object'],
])('%s with %j is refused', async (name, params, code, message) => {
  const [{ error }] = await exchange(request(name, params));
  expect(error).toEqual({ code, message, data: { code: 'M057_USAGE_E001', message, hint: expect.any(String) } });
});

test("a failure's data is the problem", async () => {
  const [{ error }] = await exchange(request('refuse', { cwd }));
  expect(error).toEqual({ code: -32803, message: 'no', data: { code: 'M057_IO_E001', message: 'no', hint: 'next' } });
});

test('a bug fails only its request, and is logged with its stack and without secrets', async () => {
  const connection = new Connection(open());
  await expect(connection.call('bug', { cwd })).rejects.toMatchObject({ problem: { code: 'M057_INTERNAL_E001' } });
  expect(await connection.call('echo', { cwd, word: 'fine', env: { TOKEN: 'secret' } })).toMatchObject({
    word: 'fine',
  });
  expect(readFileSync(join(home, 'log'), 'utf8')).toContain('rpc.test.ts');
  expect(readFileSync(join(home, 'log'), 'utf8')).not.toContain('secret');
});

test('a warning joins the result once, and is sent as progress only to a caller with a token', async () => {
  const warning = { message: 'see https://***********@example.test' };
  const reply = { jsonrpc: '2.0', id: 1, result: { warnings: [warning] } };
  expect(await exchange(request('warn', { cwd }))).toEqual([reply]);
  expect(await exchange(request('warn', { cwd, progressToken: 't' }), 2)).toEqual([
    { jsonrpc: '2.0', method: '$/progress', params: { token: 't', value: { kind: 'warning', warning } } },
    reply,
  ]);
});

test('a cancelled request stops its work, while others are answered meanwhile', async () => {
  const connection = new Connection(open());
  const waiting = connection.call('wait', { cwd });
  await connection.call('echo', { cwd, word: '' });
  connection.cancelAll();
  await expect(waiting).rejects.toMatchObject({ problem: { code: 'M057_DAEMON_E001' } });
});

test('a client that vanishes stops its work', async () => {
  await exchange(request('wait', { cwd, progressToken: 1 }));
  await expect.poll(() => signals.at(-1)?.aborted).toBe(true);
});

test('lasting work goes on after its result, until the client leaves', async () => {
  const connection = new Connection(open());
  const { index } = await connection.call('last', { cwd });
  expect(signals[index].aborted).toBe(false);
  connection.close();
  await expect.poll(() => signals[index].aborted).toBe(true);
});

test('what is no request gets an error, and the connection goes on', async () => {
  const answers = await exchange(
    `Content-Length: 1\r\n\r\n{Content-Length: 4\r\n\r\nnull${request('warn', { cwd })}`,
    3,
  );
  expect(answers.map(({ id, error }) => [id, error?.code])).toEqual([
    [null, -32700],
    [null, -32600],
    [1, undefined],
  ]);
});

test('a message over the limit is refused from its header alone, and so is such a result', async () => {
  const [tooLong] = await exchange(`Content-Length: ${maxMessageBytes + 1}\r\n\r\n`);
  const [tooMuch] = await exchange(request('huge', { cwd }));
  for (const { error } of [tooLong, tooMuch]) {
    expect(error.data).toMatchObject({ code: 'M057_DAEMON_E004', message: expect.stringContaining('64 MiB') });
  }
});

test('the log stays under twice its cap and keeps the newest lines', () => {
  const file = join(home, 'capped');
  const log = openLog(file, 1000);
  for (let line = 1; line <= 200; line++) log.info(`line ${line}`);
  expect(readFileSync(file).length + readFileSync(`${file}.1`).length).toBeLessThanOrEqual(2000);
  expect(readFileSync(file, 'utf8')).toContain('line 200');
});
