import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import type { Env } from '../../support/command';
import type { Folder } from '../../support/folder';
import type { Project } from '../../support/project';
import { startSandbox } from '../../support/sandbox';

const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
export const tools = join(process.env.MOCHID_TEST_TOOLS ?? join(cache, 'mochid-test-tools'), 'fanout');

export const sha256 = (content: Uint8Array | string) => createHash('sha256').update(content).digest('hex');

export interface Received {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** A body that is neither text nor bytes goes as JSON. */
export type Reply = [status: number, body?: unknown, headers?: Record<string, string>];

/** A server on loopback until the test ends. An expectation that fails in `handle` refuses the request, and fails the test. */
export async function serve(handle: (request: Received) => Reply | Promise<Reply>, tls?: ServerOptions) {
  const faults: unknown[] = [];
  const server = tls ? createSecureServer(tls) : createServer();
  server.on('request', async (request, response) => {
    const { method = '', headers } = request;
    const received = { method, url: new URL(request.url ?? '', url), headers, body: await buffer(request) };
    const [status, body = '', own] = await Promise.resolve(received)
      .then(handle)
      .catch((fault): Reply => [400, `${faults[faults.push(fault) - 1]}`]);
    const isRaw = typeof body === 'string' || body instanceof Uint8Array;
    response.writeHead(status, { ...(isRaw ? {} : { 'content-type': 'application/json' }), ...own });
    response.end(isRaw ? body : JSON.stringify(body));
  });
  server.on('connect', (request, socket) => {
    faults.push(`a client asked for ${request.url}`);
    socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
  onTestFinished(() => {
    server.close().closeAllConnections();
    expect(faults).toEqual([]);
  });
  return url;
}

export function formOf({ headers, body }: Received) {
  return new Response(body, { headers: { 'content-type': headers['content-type'] ?? '' } }).formData();
}

export async function bytesOf(part: unknown) {
  return Buffer.from(await (part as Blob).arrayBuffer());
}

/** A sandbox with the tools on its `PATH`. Its proxy lets nothing through, and a client that tries fails the test. */
export async function startScene(variables: Env = {}) {
  const proxy = await serve(({ url }) => expect.unreachable(`a client asked for ${url}`));
  const folders = ['python/bin', `node/node_modules/@deno/linux-${process.arch}-glibc`, 'node/node_modules/.bin'];
  const sandbox = await startSandbox({
    PATH: [...folders.map((folder) => join(tools, folder)), process.env.PATH].join(delimiter),
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup'),
    LANG: 'C.UTF-8',
    MOCHI_NO_DAEMON: '1',
    http_proxy: proxy,
    https_proxy: proxy,
    no_proxy: '127.0.0.1',
    DENO_NO_UPDATE_CHECK: '1',
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
    npm_config_update_notifier: 'false',
    ...variables,
  });
  onTestFinished(() => sandbox[Symbol.asyncDispose]());

  const start = (folder: Folder, [program, ...args]: string[]) =>
    spawn(program, args, { cwd: folder.dir, env: sandbox.env, stdio: ['ignore', 'pipe', 'pipe'] });

  /** Gives what the program prints on stdout, and throws unless it succeeds. */
  async function run(folder: Folder, ...command: string[]) {
    const child = start(folder, command);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    if (status !== 0) throw new Error(`\`${command.join(' ')}\` ended with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** A real server, on a free port until the test ends. */
  async function startServer(commandFor: (port: number) => string[]) {
    const holder = createServer();
    await once(holder.listen(0, '127.0.0.1'), 'listening');
    const { port } = holder.address() as AddressInfo;
    await once(holder.close(), 'close');
    const child = start(sandbox.folder(), commandFor(port));
    const ended = Promise.all([text(child.stdout), text(child.stderr)]);
    onTestFinished(async () => void (child.kill('SIGKILL') && (await ended)));
    const url = `http://127.0.0.1:${port}`;
    await expect.poll(async () => (await fetch(url)).status, { timeout: 120_000, interval: 200 }).toBeLessThan(500);
    return url;
  }

  return { sandbox, run, startServer };
}

/** The status of one target, or the whole of its problem. */
export async function publish(project: Project, target: string, ...flags: string[]) {
  const { targets, error } = await project.json('publish', `--target=${target}`, ...flags);
  return error ? `${error.code}: ${error.message}` : targets[0].status;
}

/** `downstream: status` for each dependency. */
export async function crossTarget(project: Project, target: string) {
  const { dependencies, error } = await project.json('audit', 'cross-target', `--target=${target}`);
  return (
    error ??
    dependencies.map(({ downstream, status, reason }) => [downstream, status, reason].filter(Boolean).join(': '))
  );
}

/** GitHub's token service. A token's middle part is its audience. */
export async function gitHubJob() {
  const url = await serve(({ url, headers }) => {
    expect(headers.authorization).toBe('Bearer job-secret');
    return [200, { value: tokenFor(url.searchParams.get('audience')) }];
  });
  return { ACTIONS_ID_TOKEN_REQUEST_URL: `${url}/?v=1`, ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'job-secret' };
}

export const tokenFor = (aud: unknown) => `e30.${Buffer.from(JSON.stringify({ aud })).toString('base64url')}.c2ln`;

/** The Mochi dependency of the packages that these tests publish. */
export const onCore = { dependencies: { '@acme/core': { path: '../core', version: '^0.4' } } };
export const core = { name: '@acme/core', version: '0.4.7' };

const verdaccio = {
  storage: './storage',
  uplinks: {},
  packages: { '**': { access: '$all', publish: '$all' } },
  web: { enable: false },
  log: { type: 'stdout', level: 'error' },
};

/** A real npm registry, which the sandbox's `npm` then uses. */
export async function startVerdaccio({ sandbox, startServer }: Omit<Awaited<ReturnType<typeof startScene>>, 'run'>) {
  sandbox.folder().write({ 'verdaccio.yaml': JSON.stringify(verdaccio) });
  const url = await startServer((port) => ['verdaccio', '--config', 'verdaccio.yaml', '--listen', `127.0.0.1:${port}`]);
  sandbox.folder().write({ '.npmrc': `registry=${url}/\n${url.slice('http:'.length)}/:_authToken=anyone\n` });
}
