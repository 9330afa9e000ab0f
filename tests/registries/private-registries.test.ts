import { expect, test } from 'vitest';
import { parseNetrc } from '../../daemon/io/platform/http/netrc';
import { logIn } from '../hosting/team-story';
import { startSandbox } from '../support/sandbox';
import { clientRig, failureOf, quickRetries } from './client-rig';
import { deadAddress, serveFolder } from './scripted-server';

/** As nginx's `auth_basic` does: any other scheme counts as no credential. */
async function servingWithPassword(folder: string, pair: string) {
  const server = await serveFolder(folder, { maxAge: 0 });
  const serve = server.otherwise;
  server.otherwise = (request, response, file) =>
    request.headers.authorization === `Basic ${Buffer.from(pair).toString('base64')}`
      ? serve(request, response, file)
      : response.writeHead(401, { 'www-authenticate': 'Basic realm="staff"' }).end('<html>401</html>');
  return server;
}

test('a password comes from `auth.toml`, else from `.netrc`, and never from its `default`', async () => {
  const rig = await clientRig();
  const { url } = await servingWithPassword(rig.registry.dir, 'me:pä ss:"1');
  const versions = () => rig.open(url, { env: { HOME: rig.home.dir } }).versions();
  const entry = 'login me password "pä ss:\\"1"';
  rig.home.write({ '.netrc': `machine elsewhere.example ${entry}\ndefault ${entry}` });
  expect((await failureOf(versions())).hint).toContain(`login ${url} --username`);
  rig.home.write({ '.netrc': `machine 127.0.0.1 ${entry}` });
  expect(await versions()).toHaveLength(2);

  rig.home.write({ '.netrc': 'machine 127.0.0.1 login me password old' });
  rig.writeAuth(`[origins."${url}"]\nusername = "me"\npassword = 'pä ss:"1'`);
  expect(await versions()).toHaveLength(2);
});

test('`.netrc` is read with its comments, macros and line ends', () => {
  const text =
    '# machine no\r\nmachine A.example\r\n login a password #1\r\nmacdef init\r\nmachine no\r\n\r\nmachine b password machine\nmachine b password late';
  expect([...parseNetrc(text)]).toEqual([
    ['a.example', { login: 'a', password: '#1' }],
    ['b', { password: 'machine' }],
  ]);
});

test('`login` stores only a password that works, and sends none to an address from a manifest', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1', MOCHI_REGISTRY: undefined });
  const server = await servingWithPassword(sandbox.registry.dir, 'me:right one');
  const app = sandbox.project({ more: `[registry]\ndefault = "${server.url}"` });
  expect((await logIn(app, 'right one\n', '-u', 'me')).stderr).toContain("from this project's manifest");
  expect(server.requests).toEqual([]);
  expect((await logIn(app, 'wrong\n', server.url, '-u', 'me')).stderr).toContain('refuses the user name and password');
  expect(sandbox.folder('home').exists('config/auth.toml')).toBe(false);
  expect((await logIn(app, 'right one\r\n', server.url, '-u', 'me')).status).toBe(0);
  expect(sandbox.folder('home').read('config/auth.toml')).toContain('username = "me"\npassword = "right one"');
});

test("a private registry's mirror stands in for it, and for no other", async () => {
  const rig = await clientRig();
  await rig.registry.add('@corp/billing', '1.0.0');
  const [mirror, theirs, down] = [
    await serveFolder(rig.registry.dir),
    await serveFolder(rig.registry.dir),
    await deadAddress(),
  ];
  const corp = `[[alternate]]\nname = "corp"\nurl = "${down}"\nscopes = ["@corp"]\nmirrors = ["${mirror.url}"]`;
  rig.home.write({ 'config/registries.toml': corp, 'config/config.toml': `${quickRetries}attempts = 1` });
  const view = rig.open(theirs.url);
  expect(await view.versions('@corp/billing', 'corp')).toEqual(['1.0.0']);
  expect(view.said).toContainEqual(expect.stringContaining('the mirror `corp.1`'));
  await failureOf(rig.open(down).versions('a'));
  expect([theirs.requests, mirror.asked('a')]).toEqual([[], []]);
});

test('`search` covers every registry, and offers no namesake of a private package', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const corp = sandbox.newRegistry('corp');
  await corp.add('@corp/billing', '1.0.0');
  await sandbox.registry.addAll({ '@corp/billing 9.0.0': {}, 'billing-kit 2.0.0': {} });
  const alternate = (name: string, url: string) =>
    `[[alternate]]\nname = "${name}"\nurl = "${url}"\nscopes = ["@${name}"]\n`;
  sandbox
    .folder('home/config')
    .write({ 'registries.toml': alternate('corp', corp.url) + alternate('lab', 'unmounted') });
  expect(await sandbox.folder().json('search', 'billing')).toMatchObject({
    packages: [{ name: '@corp/billing', version: '1.0.0', registry: 'corp' }, { name: 'billing-kit' }],
    warnings: [{ message: expect.stringContaining('one registry was not searched') }],
  });
});
