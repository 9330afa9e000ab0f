import { chmodSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { proxyFor } from '../../daemon/io/platform/http/proxy';
import { ca, clientIdentity } from './certificates';
import { clientRig, failureOf } from './client-rig';
import { serveFolder, startProxy, status } from './scripted-server';

const both = ['1.0.0', '1.1.0'];
const tokenFor = (origin, token) => `[origins."${origin}"]\ntoken = "${token}"\n`;
const authorizations = (server) => server.requests.map(({ headers }) => headers.authorization);

test("only the caller's authorities are trusted, and the error names the setting", async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol: 'h2', maxAge: 0 });
  const trusting = (env) => rig.open(server.url, { env: { NODE_EXTRA_CA_CERTS: undefined, ...env } });
  expect(await trusting({ SSL_CERT_FILE: 'ca.pem' }).versions()).toEqual(both);
  expect(await trusting({ SSL_CERT_DIR: '.' }).versions()).toEqual(both);

  vi.stubEnv('NODE_TLS_REJECT_UNAUTHORIZED', '0');
  const stranger = trusting({ SSL_CERT_FILE: 'missing.pem' });
  const problem = await failureOf(stranger.versions()).finally(() => vi.unstubAllEnvs());
  expect(problem).toMatchObject({ code: 'M057_NET_E001', hint: expect.stringContaining('NODE_EXTRA_CA_CERTS') });
  expect(stranger.said).toContainEqual(expect.stringContaining('`SSL_CERT_FILE` is ignored'));

  rig.home.write({ 'config/config.toml': '[network]\nca-file = "../ca.pem"' });
  expect(await trusting({}).versions()).toEqual(both);
});

test('a certificate for another host is refused', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol: 'https', tls: clientIdentity });
  expect((await failureOf(rig.open(server.url).versions())).code).toBe('M057_NET_E001');
});

test.each([
  ['h2', false, 'HTTPS_PROXY'],
  ['https', true, 'all_proxy'],
  ['http', false, 'http_proxy'],
] as const)('index and tarball over %s go through the proxy (secure: %s) in %s', async (protocol, secure, variable) => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol });
  const proxy = await startProxy({ secure, login: 'me:p@ss' });
  const refusal = await failureOf(rig.open(server.url, { env: { [variable]: proxy.url } }).versions());
  expect([refusal.code, server.requests.length]).toEqual(['M057_NET_E002', 0]);

  const view = rig.open(server.url, { env: { [variable]: proxy.url.replace('//', '//me:p%40ss@') } });
  expect(await view.versions()).toEqual(both);
  expect((await view.download()).length).toBeGreaterThan(0);
  expect(proxy.asked.at(-1)).toContain(new URL(server.url).host);
  expect(server.requests.filter(({ headers }) => headers['proxy-authorization'])).toEqual([]);
});

test.each([
  ['https://index.corp.test', 'corp.test', false],
  ['https://index.corp.test', 'other.test, .CORP.test', false],
  ['https://index.corp.test', '*', false],
  ['https://index.corp.test', 'orp.test', true],
  ['https://index.corp.test', 'corp.test:8443', true],
  ['https://index.corp.test:8443', 'corp.test:8443', false],
  ['https://10.1.2.3', '10.0.0.0/8', false],
  ['https://11.1.2.3', '10.0.0.0/8,1.2.3', true],
  ['https://[::1]', '::1', false],
  ['http://127.0.0.1', '', false],
])('%s with NO_PROXY=%s uses a distant proxy: %s', (url, NO_PROXY, isUsed) => {
  expect(proxyFor(new URL(url), { ALL_PROXY: 'proxy.test:3128', NO_PROXY })?.host).toBe(
    isUsed ? 'proxy.test:3128' : undefined,
  );
});

test('a token follows a redirect within its origin, and never to another', async () => {
  const rig = await clientRig();
  const [registry, cdn] = [await serveFolder(rig.registry.dir), await serveFolder(rig.registry.dir)];
  rig.writeAuth(tokenFor(registry.url, 'secret'));
  registry.script('a', status(301, { location: '/moved' }));
  registry.script('/moved', status(307, { location: `${cdn.url}/a/-/-/a` }));
  expect(await rig.open(registry.url).versions()).toEqual(both);
  expect([authorizations(registry), authorizations(cdn)]).toEqual([['Bearer secret', 'Bearer secret'], [undefined]]);
});

test('a password in the address is sent to that origin alone, and never shown', async () => {
  const rig = await clientRig();
  const [registry, cdn] = [await serveFolder(rig.registry.dir), await serveFolder(rig.registry.dir)];
  registry.script('a', status(302, { location: `${cdn.url}/a/-/-/a` }));
  cdn.script('a', status(401));
  const problem = await failureOf(rig.open(registry.url.replace('//', '//me:hunter2@')).versions());
  expect([authorizations(registry), authorizations(cdn)]).toEqual([[`Basic ${btoa('me:hunter2')}`], [undefined]]);
  expect(JSON.stringify(problem)).not.toContain('hunter2');
});

test('a redirect may not leave TLS, nor go round for ever', async () => {
  const rig = await clientRig();
  const plain = await serveFolder(rig.registry.dir);
  const secure = await serveFolder(rig.registry.dir, { protocol: 'h2' });
  secure.script('a', status(302, { location: `${plain.url}/a/-/-/a` }));
  expect((await failureOf(rig.open(secure.url).versions())).message).toContain('not `https:`');
  expect(plain.requests).toEqual([]);
  plain.otherwise = status(302, { location: '/again' });
  expect((await failureOf(rig.open(plain.url).versions())).message).toContain('more than 10 redirects');
});

test('what a private registry told a stranger is not reused for a caller with a token', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.script('a', status(404, { 'cache-control': 'max-age=300' }));
  expect(await rig.open(server.url).versions()).toEqual([]);
  rig.writeAuth(tokenFor(server.url, 'secret'));
  expect(await rig.open(server.url).versions()).toEqual(both);
});

test('a client certificate opens a registry that demands one', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir, { protocol: 'h2', tls: { ca, requestCert: true } });
  expect(await failureOf(rig.open(server.url).versions())).toMatchObject({ hint: expect.stringContaining('--cert') });
  rig.home.write({ 'config/me.pem': clientIdentity.cert, 'config/me.key': clientIdentity.key });
  rig.writeAuth(`[origins."${server.url}"]\ncert = "me.pem"\nkey = "me.key"`);
  expect(await rig.open(server.url).versions()).toEqual(both);
});

test('a broken auth file is reported without its content', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  for (const text of [`${tokenFor(server.url, 'hunter2')}"`, tokenFor(server.url, 'hunter2\\n')]) {
    rig.writeAuth(text);
    const problem = await failureOf(rig.open(server.url).versions());
    expect([problem.code, JSON.stringify(problem).includes('hunter2')]).toEqual(['M057_CONFIG_E001', false]);
  }
});

test.skipIf(process.platform === 'win32')('an auth file that others can read is refused', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  rig.writeAuth(tokenFor(server.url, 'secret'));
  chmodSync(rig.home.path('config/auth.toml'), 0o644);
  expect((await failureOf(rig.open(server.url).versions())).message).toContain('other users have access');
});
