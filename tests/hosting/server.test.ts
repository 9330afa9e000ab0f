import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { Client } from 'undici';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ca, serverIdentity } from '../registries/certificates';
import { startProxy } from '../registries/scripted-server';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { serve } from './serving';

let sandbox: Sandbox;
let url: string;
let json: { blake3: string; sha256: string; blobPath: string };
let clients: Record<'h2' | 'http/1.1', Client>;

beforeAll(async () => {
  sandbox = await startSandbox();
  json = await sandbox.registry.add('@mochi/json', '1.2.5', {
    dependencies: { strings: '^0.4' },
    files: {
      'README.md': '# JSON\n',
      'mochi.toml':
        '[package]\nname = "@mochi/json"\nversion = "1.2.5"\ndescription = "Reads JSON"\n' +
        '[dependencies]\nstrings = "^0.4"\n[dev-dependencies]\ncheck = "^2"\n',
    },
  });
  await sandbox.registry.add('strings', '0.4.7', { releasedAt: '2025-06-01T00:00:00Z' });
  writeFileSync(`${json.blobPath}.sigstore`, '{}');
  sandbox.registry.write({ 'notes.txt': 'private', 'advisories/by-id/A-1.yaml': 'id: A-1\n' });
  sandbox.folder().write({ 'ca.pem': ca, 'cert.pem': serverIdentity.cert, 'key.pem': serverIdentity.key });
  ({ url } = await serve(
    sandbox.folder(),
    'registry',
    'serve',
    '--local=registry',
    '--cert=cert.pem',
    '--key=key.pem',
  ));
  clients = {
    h2: new Client(url, { allowH2: true, connect: { ca } }),
    'http/1.1': new Client(url, { connect: { ca } }),
  };
});

afterAll(async () => {
  await Promise.all(Object.values(clients).map((client) => client.close()));
  await sandbox[Symbol.asyncDispose]();
});

async function ask(path: string, { protocol = 'h2', method = 'GET', headers = {} } = {}) {
  const reply = await clients[protocol].request({ path, method, headers });
  const bytes = Buffer.from(await reply.body.arrayBuffer());
  return { status: reply.statusCode, headers: reply.headers, bytes, text: bytes.toString() };
}

const blobUrl = () => `/blobs/${json.blake3.slice(0, 2)}/${json.blake3.slice(2, 4)}/${json.blake3}`;

test.each(['h2', 'http/1.1'])('an index file is served over %s byte for byte, and conditionally', async (protocol) => {
  const { status, headers, text } = await ask('/js/on/mochi/json', { protocol });
  expect([status, text]).toEqual([200, sandbox.registry.read('js/on/mochi/json')]);
  expect(headers).toMatchObject({
    'content-type': 'application/x-mochi-index+jsonl; charset=utf-8',
    'cache-control': 'public, max-age=300, stale-while-revalidate=86400',
    etag: expect.stringMatching(/^"\w+"$/),
  });
  expect('connection' in headers).toBe(protocol !== 'h2');
  const statusWith = async (conditions) => (await ask('/js/on/mochi/json', { protocol, headers: conditions })).status;
  expect(await statusWith({ 'if-none-match': `"other", W/${headers.etag}` })).toBe(304);
  expect(await statusWith({ 'if-modified-since': headers['last-modified'] })).toBe(304);
  expect(await statusWith({ 'if-none-match': '"other"', 'if-modified-since': headers['last-modified'] })).toBe(200);
  const head = await ask('/js/on/mochi/json', { protocol, method: 'HEAD' });
  expect([head.text, head.headers.etag]).toEqual(['', headers.etag]);
});

test.each(['h2', 'http/1.1'])(
  'a tarball comes over %s with both hashes and the way to its bundle',
  async (protocol) => {
    const { headers, bytes } = await ask(blobUrl(), { protocol });
    expect(bytes).toEqual(readFileSync(json.blobPath));
    expect(headers).toMatchObject({
      'content-type': 'application/vnd.mochi.tarball+zstd',
      'cache-control': 'public, max-age=31536000, immutable',
      etag: `"${json.blake3}"`,
      'x-mochi-sha256': json.sha256,
    });
    expect((await ask(headers['x-mochi-sigstore-bundle'], { protocol })).text).toBe('{}');
    expect((await ask(blobUrl(), { protocol, method: 'HEAD' })).headers['content-length']).toBe(`${bytes.length}`);
  },
);

test('the full index, the feed and advisories are served', async () => {
  expect(JSON.parse((await ask('/js/on/mochi/json?full=1')).text)).toMatchObject({ ed: '2026', dv: { check: '^2' } });
  expect((await ask('/feed.jsonl')).text).toMatchInlineSnapshot(`
    "{"name":"strings","v":"0.4.7","r":"2025-06-01T00:00:00Z","event":"publish"}
    {"name":"@mochi/json","v":"1.2.5","r":"2026-01-01T00:00:00Z","event":"publish"}
    "
  `);
  expect((await ask('/advisories/by-id/A-1.yaml')).text).toBe('id: A-1\n');
});

test.each([
  ['/no/pe/-/nope', 404],
  ['/xx/xx/mochi/json', 404],
  ['/notes.txt', 404],
  ['/advisories/by-id/..%2F..%2Fnotes.txt', 404],
  ['/%2e%2e/registry/-/notes.txt', 404],
  [`/blobs/00/00/${'0'.repeat(64)}`, 404],
  ['/_info/-/strings?version=9.0.0', 404],
  ['/_search', 400],
  ['/_search?q=a&q=b', 400],
  ['/%zz', 400],
  ['/healthz', 200],
])('%s gets status %i', async (path, status) => {
  expect((await ask(path)).status).toBe(status);
});

test('a folder that has gone is a failure, never "no such package"', async () => {
  renameSync(sandbox.registry.dir, `${sandbox.registry.dir}-away`);
  const replies = [await ask('/st/ri/-/strings'), await ask('/healthz')];
  renameSync(`${sandbox.registry.dir}-away`, sandbox.registry.dir);
  expect(replies.map(({ status }) => status)).toEqual([503, 503]);
  expect(replies[0].text).not.toContain(sandbox.root);
});

test('lock, info and search give the same from the server as from its folder', async () => {
  const app = sandbox.project({ dependencies: { '@mochi/json': '^1' } });
  const daemon = await sandbox.connect();
  const env = { ...sandbox.env, NODE_EXTRA_CA_CERTS: sandbox.folder().path('ca.pem') };
  const answersFrom = async (registry, name) => {
    const copy = sandbox.folder(name).declare({ manifest: app.read('mochi.toml') });
    const call = (method, params) => daemon.sendRequest(method, { cwd: copy.dir, env, registry, ...params });
    await call('resolve', {});
    return [
      copy.read('mochi.lock'),
      await call('info', { package: '@mochi/json' }),
      await call('search', { query: 'reads' }),
    ];
  };
  const [lock, info, search] = await answersFrom(url, 'remote');
  expect([lock, info, search]).toEqual(await answersFrom(sandbox.registry.url, 'local'));
  expect([info.readme, search.packages[0].name]).toEqual(['# JSON\n', '@mochi/json']);
});

test('a proxy and an authority that are set after the daemon started are honoured', async () => {
  const app = sandbox
    .project({ name: 'behind-proxy', dependencies: { strings: '*' } })
    .withEnv({ MOCHI_REGISTRY: url });
  await app.must('daemon', 'start');
  expect(await app.run('update')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_NET_E001]: cannot get the index of \`strings\` from \`https://127.0.0.1:[PORT]\`: unable to verify the first certificate
    hint: if your company has its own certificate authority, name its PEM file in \`NODE_EXTRA_CA_CERTS\` or \`SSL_CERT_FILE\`"
  `);
  const proxy = await startProxy();
  const inOffice = app.withEnv({ HTTPS_PROXY: proxy.url, SSL_CERT_FILE: sandbox.folder().path('ca.pem') });
  await inOffice.must('fetch');
  sandbox.registry.write({ 'advisories/index.jsonl': '' });
  await inOffice.must('audit');
  expect(app.exists('.mochi/deps/strings/mochi.toml')).toBe(true);
  expect(proxy.asked).toEqual([`CONNECT ${new URL(url).host}`]);
});

test('a server that cannot start says why', async () => {
  const start = (...flags) => sandbox.folder().run('registry', 'serve', '--local=registry', ...flags);
  expect((await start('--port', new URL(url).port)).replace(/port \d{2,}/, 'port N')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_SERVE_E001]: cannot listen on \`127.0.0.1\` port N: the port is in use
    hint: choose another \`--port\`, or \`--port 0\` for any free one"
  `);
  expect(await start('--cert=ca.pem', '--key=key.pem')).toContain('are not a usable certificate');
});
