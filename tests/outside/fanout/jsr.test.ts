import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { extract } from 'tar-stream';
import { expect, test } from 'vitest';
import { library } from '../../fanout/strings';
import { core, crossTarget, gitHubJob, onCore, publish, serve, sha256, startScene, tokenFor } from './scene';

async function filesIn(tarball: Buffer) {
  const files = new Map<string, Buffer>();
  const archive = extract();
  archive.end(gunzipSync(tarball));
  for await (const entry of archive) files.set(`/${entry.header.name.replace(/^\.?\//, '')}`, await buffer(entry));
  return files;
}

/** The API that `deno publish` calls, and the files that Deno imports. */
async function startJsr() {
  const releases = new Map<string, { files: Map<string, Buffer>; authorization?: string; hash: string }>();
  const url = await serve(async ({ method, url: { pathname, searchParams }, headers, body }) => {
    const [, scope, name, version] =
      /^\/api\/scopes\/([^/]+)\/packages\/([^/]+)(?:\/versions\/(.+))?$/.exec(pathname) ?? [];
    const id = `@${scope}/${name}/${version}`;
    if (method === 'POST') {
      expect([searchParams.get('config'), headers['content-encoding'], releases.has(id)]).toEqual([
        '/deno.json',
        'gzip',
        false,
      ]);
      const files = await filesIn(body);
      // JSR looks the whole field up as one id, and without it reads the file.
      const { license = files.has('/LICENSE') && 'MIT' } = JSON.parse(`${files.get('/deno.json')}`);
      if (license !== 'MIT')
        return [200, { id: 'task', status: 'failure', error: { code: 'invalidLicense', message: 'invalid license' } }];
      releases.set(id, { files, authorization: headers.authorization, hash: sha256(body) });
      return [200, { id: 'task', status: 'success', error: null }];
    }
    if (scope) return !version || releases.has(id) ? [200, {}] : [404, { code: 'notFound', message: 'not found' }];

    const versions = [...releases.keys()].filter((key) => pathname === `/${key.replace(/[^/]+$/, 'meta.json')}`);
    if (versions.length > 0)
      return [200, { versions: Object.fromEntries(versions.map((key) => [key.split('/')[2], {}])) }];
    const [key, { files } = {}] = [...releases].find(([key]) => pathname.startsWith(`/${key}`)) ?? [];
    const path = pathname.slice(`/${key}`.length);
    if (files && path === '_meta.json') {
      const manifest = [...files].map(([path, bytes]) => [
        path,
        { size: bytes.length, checksum: `sha256-${sha256(bytes)}` },
      ]);
      return [
        200,
        { manifest: Object.fromEntries(manifest), exports: { '.': JSON.parse(`${files.get('/deno.json')}`).exports } },
      ];
    }
    return files?.has(path) ? [200, files.get(path)] : [404];
  });
  return { url, releases };
}

test('JSR: deno publishes with a token and with OIDC, and runs what it published', async () => {
  const { url, releases } = await startJsr();
  const { sandbox, run } = await startScene({ JSR_URL: url, DISABLE_JSR_PROVENANCE: '1' });
  const base = sandbox.project(library({ typescript: { 'index.js': 'export const mark = "!";' } }, core));
  const code = { 'index.js': 'import { mark } from "@acme/core";\nexport const shout = (text) => text + mark;' };
  const more = '[capabilities]\nrequired = ["fs.read"]';
  const strings = sandbox.project(
    library({ typescript: code }, { ...onCore, more, package: { license: 'MIT OR Apache-2.0' } }),
  );

  expect(await publish(base, 'jsr')).toBe('M057_FAN_E006: there is no credential for JSR');
  expect(await crossTarget(strings, 'jsr')).toEqual(['@acme/core@0.4.7: missing']);
  expect(await publish(base.withEnv({ JSR_TOKEN: 'jsr-secret' }), 'jsr')).toBe('published');
  expect(releases.get('@acme/core/0.4.7')?.authorization).toBe('Bearer jsr-secret');
  expect(await crossTarget(strings, 'jsr')).toEqual(['@acme/core@0.4.7: present']);

  const inCi = strings.withEnv({ ...(await gitHubJob()), GITHUB_ACTIONS: 'true' });
  expect(await publish(inCi, 'jsr')).toBe('published');
  const { authorization, hash, files } = releases.get('@acme/strings/1.2.3');
  const permission = { permission: 'package/publish', scope: 'acme', package: 'strings', version: '1.2.3' };
  const audience = JSON.stringify({ permissions: [{ ...permission, tarballHash: `sha256-${hash}` }] });
  expect(authorization).toBe(`githuboidc ${tokenFor(audience)}`);
  expect(await publish(inCi, 'jsr')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(inCi, 'jsr')).toBe(
    'M057_FAN_E005: `@acme/strings` 1.2.3 is published already, with other content',
  );

  const user = sandbox.folder('user');
  user.write({
    'deno.json': JSON.stringify({ permissions: JSON.parse(files.get('/deno.json')).permissions }),
    'main.js': 'import { shout } from "jsr:@acme/strings@1"; console.log(shout(Deno.readTextFileSync("word")));',
    word: 'hi',
  });
  expect(await run(user, 'deno', 'run', '--permission-set', '--min-dep-age=0', 'main.js')).toBe('hi!\n');
});
