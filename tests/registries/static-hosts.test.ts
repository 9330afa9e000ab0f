import { expect, test } from 'vitest';
import { addStaticHostFiles } from '../../daemon/services/hosting/storage/folder/static-host-files';
import type { Folder } from '../support/folder';
import { startSandbox } from '../support/sandbox';
import { clientRig, failureOf } from './client-rig';
import { serveFolder } from './scripted-server';

const html = { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'public, max-age=0, must-revalidate' };

/** How each host answers, as its documentation says. */
const hosts = {
  /** A site without a `404.html` at its top is taken for a single-page application. */
  cloudflarePages: (site: Folder) => (_request, response, file) => {
    if (file) return response.writeHead(200, { 'content-type': 'application/octet-stream' }).end(file);
    if (site.exists('404.html')) return response.writeHead(404, html).end(site.read('404.html'));
    return response.writeHead(200, html).end('\n<!DOCTYPE html>\n<title>Our packages</title>');
  },
  /** To a caller without `s3:ListBucket`. */
  s3: () => (_request, response, file) => {
    if (file) return response.writeHead(200, { 'content-type': 'binary/octet-stream' }).end(file);
    const body = '<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>AccessDenied</Code></Error>';
    return response.writeHead(403, { 'content-type': 'application/xml' }).end(body);
  },
  /** Built from a branch, and so by Jekyll. */
  gitHubPages: (site: Folder) => (request, response, file) => {
    const isDropped = !site.exists('.nojekyll') && /\/[_.#]/.test(request.url);
    return file && !isDropped ? response.writeHead(200).end(file) : response.writeHead(404, html).end('<h1>404</h1>');
  },
};
const without404 = [
  ['cloudflarePages', '`404.html`'],
  ['s3', '`s3:ListBucket`'],
] as const;
const feedOf = (...names: string[]) => names.map((name) => `{"name":"${name}","v":"1.0.0"}\n`).join('');

async function hostOn(site: Folder, host: keyof typeof hosts) {
  const server = await serveFolder(site.dir);
  server.otherwise = hosts[host](site);
  return server;
}

test.each(without404)('on %s, what exists installs and is found with no setting', async (host) => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  await sandbox.registry.addAll({ 'json 1.0.0': { gone: '1' }, 'json 1.1.0': {} });
  sandbox.registry.write({ 'feed.jsonl': feedOf('json') });
  const { url } = await hostOn(sandbox.registry, host);
  const app = sandbox.project({ dependencies: { json: '1' } }).withEnv({ MOCHI_REGISTRY: url });
  await app.must('fetch');
  expect(app.locked()).toEqual(['json@1.1.0']);
  expect(await app.must('search', 'json')).toContain('1.1.0');
  await app.must('mirror', 'sync', '--dest', 'mirror');
  expect(app.list('mirror').filter((path) => /sigstore|advisories|404|jekyll/.test(path))).toEqual([
    '.nojekyll',
    '404.html',
  ]);
});

test.each(without404)(
  'on %s, another name may be missing, and counts as that only by a setting',
  async (host, cause) => {
    const rig = await clientRig();
    const server = await hostOn(rig.registry, host);
    const mirror = await serveFolder(rig.registry.dir);
    rig.home.write({ 'config/registries.toml': `[[alternate]]\nname = "behind"\nurl = "${mirror.url}"` });
    expect(await failureOf(rig.open(server.url).versions('gone'))).toMatchObject({
      message: expect.stringMatching(new RegExp(`^\`gone\` may be missing.*${cause}`, 's')),
      hint: expect.stringContaining(`hosts-without-404 = ["${server.url}"]`),
    });
    expect(mirror.requests).toEqual([]);

    rig.home.write({ 'config/config.toml': `[network]\nhosts-without-404 = ["${server.url}/"]` });
    const unconfirmed = rig.open(server.url);
    expect(await unconfirmed.versions('gone')).toEqual([]);
    expect(unconfirmed.said).toContainEqual(expect.stringContaining('`gone` is taken as missing'));

    // Neither a package that the feed lists nor one that was seen before is ever taken for missing.
    await rig.open(server.url).versions('a');
    rig.registry.write({ 'feed.jsonl': feedOf('listed') });
    rig.registry.remove('a');
    const view = rig.open(server.url);
    expect([await view.versions('gone'), view.said]).toEqual([[], []]);
    for (const name of ['listed', 'a'])
      expect((await failureOf(view.versions(name))).message).toContain('is known to have');
  },
);

test('the files that a new registry gets make Cloudflare Pages and GitHub Pages serve it rightly', async () => {
  const rig = await clientRig();
  await rig.registry.add('my_lib', '1.0.0');
  const [cloudflare, gitHub] = [
    await hostOn(rig.registry, 'cloudflarePages'),
    await hostOn(rig.registry, 'gitHubPages'),
  ];
  expect(await rig.open(gitHub.url).versions('my_lib')).toEqual([]);
  await addStaticHostFiles(rig.registry.dir);
  expect(await rig.open(gitHub.url).versions('my_lib')).toEqual(['1.0.0']);
  expect(await rig.open(cloudflare.url).versions('gone')).toEqual([]);
});

test('a file is not taken for a page because its host calls it HTML', async () => {
  const rig = await clientRig();
  const server = await serveFolder(rig.registry.dir);
  server.otherwise = (_request, response, file) => response.writeHead(200, html).end(file ?? '<html></html>');
  const view = rig.open(server.url);
  expect(await view.versions()).toEqual(['1.0.0', '1.1.0']);
  expect((await view.download()).subarray(0, 4).toString('hex')).toBe('28b52ffd');
});
