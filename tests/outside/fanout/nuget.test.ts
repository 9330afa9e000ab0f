import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { bytesOf, core, crossTarget, formOf, gitHubJob, onCore, publish, serve, startScene, tokenFor } from './scene';

/** Like nuget.org, it adds its own signature to what it takes. */
async function startGallery() {
  const packages = new Map<string, Uint8Array>();
  const keys: unknown[] = [];
  const url = await serve(async (request) => {
    const { method, headers, body } = request;
    const route = `${method} ${request.url.pathname}`;
    if (route === 'GET /v3/index.json') {
      const addresses = { 'PackagePublish/2.0.0': '/api/v2/package', 'PackageBaseAddress/3.0.0': '/flat/' };
      return [
        200,
        { resources: Object.entries(addresses).map(([type, path]) => ({ '@type': type, '@id': url + path })) },
      ];
    }
    if (method === 'GET') return packages.has(request.url.pathname) ? [200, packages.get(request.url.pathname)] : [404];
    expect(headers['user-agent']).toBeTruthy();
    if (route === 'POST /api/v2/token') {
      expect([headers.authorization, headers['content-type']]).toEqual([`Bearer ${tokenFor(url)}`, 'application/json']);
      expect(JSON.parse(`${body}`)).toEqual({ username: 'acme-releases', tokenType: 'ApiKey' });
      return [200, { tokenType: 'ApiKey', apiKey: 'minted-key' }];
    }
    expect([route, headers['x-nuget-protocol-version']]).toEqual(['PUT /api/v2/package', '4.1.0']);
    const key = `${headers['x-nuget-apikey']}`;
    if (!['stored-key', 'minted-key'].includes(key)) return [403, `The key ${key} is invalid`];
    const [part] = (await formOf(request)).values();
    const files = unzipSync(await bytesOf(part));
    const nuspec = `${Buffer.from(files[Object.keys(files).find((path) => /^[^/]+\.nuspec$/.test(path))])}`;
    const [, type, license] = /<license type="(\w+)">(.+)</.exec(nuspec) ?? [];
    if (type === 'file')
      expect(Object.keys(files).filter((path) => /^[^.]+(\.txt|\.md)?$/.test(path))).toContain(license);
    else expect([license, nuspec]).toEqual(['MIT', expect.stringContaining('>https://licenses.nuget.org/MIT<')]);
    expect(nuspec).toMatch(/<projectUrl>https?:\/\//);
    const [id, version] = ['id', 'version'].map((tag) => new RegExp(`<${tag}>(.+)</`).exec(nuspec)?.[1].toLowerCase());
    const path = `/flat/${id}/${version}/${id}.${version}.nupkg`;
    if (packages.has(path)) return [409];
    packages.set(path, zipSync({ ...files, '.signature.p7s': new Uint8Array(1) }));
    keys.push(key);
    return [201];
  });
  return { url, keys };
}

test('NuGet: pushed with a key and with OIDC, installed by nuget, compiled against and run', async () => {
  const gallery = await startGallery();
  const { sandbox, run } = await startScene({ MOCHI_NUGET_SOURCE: `${gallery.url}/v3/index.json` });
  const coreSource = 'public class Core { public static string Mark() { return "!"; } }';
  const source = 'public class Strings { public static string Shout(string text) { return text + Core.Mark(); } }';
  const base = sandbox.project(
    library(
      { dotnet: { 'lib/net45/read me.txt': '' } },
      { ...core, package: { license: 'GPL-3.0', repository: 'git@github.com:example/core.git' } },
    ),
  );
  const more = '[targets.publish.nuget]\nframework = "net45"\nuser = "acme-releases"';
  const strings = sandbox.project(library({ dotnet: { 'Strings.xml': '<doc/>' } }, { ...onCore, more }));
  base.write({ 'Core.cs': coreSource });
  strings.write({ 'Strings.cs': source });
  await run(base, 'mcs', '-t:library', '-out:dist/dotnet/lib/net45/Core.dll', 'Core.cs');
  await run(
    strings,
    'mcs',
    '-t:library',
    '-out:dist/dotnet/Strings.dll',
    '-r:../core/dist/dotnet/lib/net45/Core.dll',
    'Strings.cs',
  );

  expect(await publish(base, 'nuget')).toBe('M057_FAN_E006: there is no credential for NuGet');
  expect(await publish(base.withEnv({ NUGET_API_KEY: 'expired-key' }), 'nuget')).toBe(
    'M057_FAN_E007: NuGet answered the upload with status 403\nThe key *** is invalid',
  );
  expect(await crossTarget(strings, 'nuget')).toEqual(['Acme.Core@0.4.7: missing']);
  expect(await publish(base.withEnv({ NUGET_API_KEY: 'stored-key' }), 'dotnet', '--out=../feed')).toBe('published');
  expect(await crossTarget(strings, 'nuget')).toEqual(['Acme.Core@0.4.7: present']);
  const inCi = strings.withEnv(await gitHubJob());
  expect(await publish(inCi, 'nuget', '--out=../feed')).toBe('published');
  expect(gallery.keys).toEqual(['stored-key', 'minted-key']);
  expect(await publish(inCi, 'nuget')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(inCi, 'nuget')).toBe(
    'M057_FAN_E005: `Acme.Strings` 1.2.3 is published already, with other content',
  );

  const unpacked = sandbox.folder('unpacked');
  await run(unpacked, 'unzip', '-q', '../feed/Acme.Strings.1.2.3.nupkg');
  await run(unpacked, 'xmllint', '--noout', ...unpacked.list().filter((path) => /\.(xml|rels|psmdcp)$/.test(path)));
  const description = await run(
    unpacked,
    'xmllint',
    '--xpath',
    'string(//*[local-name()="description"])',
    'Acme.Strings.nuspec',
  );
  expect(description).toBe(`${awkward}\n`);

  const user = sandbox.folder('user');
  user.write({ 'Main.cs': 'class Program { static void Main() { System.Console.WriteLine(Strings.Shout("hi")); } }' });
  await run(
    user,
    'nuget',
    'install',
    'Acme.Strings',
    '-Source',
    sandbox.folder('feed').dir,
    '-NonInteractive',
    '-NoCache',
  );
  expect(user.list()).toContain('Acme.Core.0.4.7/lib/net45/read me.txt');
  await run(user, 'cp', ...user.list().filter((path) => path.endsWith('.dll')), '.');
  await run(user, 'mcs', '-r:Strings.dll', 'Main.cs');
  expect(await run(user, 'mono', 'Main.exe')).toBe('hi!\n');
});
