import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { bytesOf, core, crossTarget, formOf, onCore, publish, type Reply, serve, sha256, startScene } from './scene';

const swift = { 'Strings.swift': 'public let one = 1\n' };

/** It processes each upload in the background, and refuses the package `acme.refused` at the end of that. */
async function startRegistry() {
  const archives = new Map<string, Buffer>();
  let steps: Reply[] = [];
  const url = await serve(async (request) => {
    const { pathname } = request.url;
    expect(request.headers).toMatchObject({
      accept: 'application/vnd.swift.registry.v1+json',
      authorization: 'Bearer swift-secret',
    });
    if (pathname === '/submissions/1') return steps.shift();
    const known = archives.get(pathname);
    if (request.method === 'GET')
      return known ? [200, { resources: [{ name: 'source-archive', checksum: sha256(known) }] }] : [404];
    const form = await formOf(request);
    expect([request.method, form.get('source-archive').type]).toEqual(['PUT', 'application/zip']);
    expect(JSON.parse(`${await bytesOf(form.get('metadata'))}`).description).toBe(awkward);
    if (known) return [409, { detail: 'a release with this version exists' }];
    const isRefused = pathname.startsWith('/acme/refused/');
    if (!isRefused) archives.set(pathname, await bytesOf(form.get('source-archive')));
    steps = [
      [202, '', { 'retry-after': '0' }],
      isRefused ? [422, { detail: 'no manifest' }] : [301, '', { location: pathname }],
    ];
    return [202, '', { location: `${url}/submissions/1` }];
  });
  return { url, archives };
}

test('SwiftPM: uploaded to a registry', async () => {
  const registry = await startRegistry();
  const { sandbox, run } = await startScene({ MOCHI_SWIFT_REGISTRY: registry.url, MOCHI_SWIFT_TOKEN: 'swift-secret' });
  const base = sandbox.project(library({ swift }, core));
  const strings = sandbox.project(library({ swift }, onCore));
  expect(await crossTarget(strings, 'swiftpm')).toEqual(['acme.core@0.4.7: missing']);
  expect(await publish(base, 'swift')).toBe('published');
  expect(await crossTarget(strings, 'swiftpm')).toEqual(['acme.core@0.4.7: present']);
  expect(await publish(strings, 'swiftpm')).toBe('published');
  expect(await publish(strings, 'swiftpm')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(strings, 'swiftpm')).toBe(
    'M057_FAN_E005: `acme.strings` 1.2.3 is published already, with other content',
  );
  expect(await publish(sandbox.project(library({ swift }, { name: '@acme/refused' })), 'swiftpm')).toMatch(
    /status 422\n.*no manifest/,
  );

  const user = sandbox.folder('user');
  user.write({ 'strings.zip': registry.archives.get('/acme/strings/1.2.3') });
  await run(user, 'unzip', '-q', 'strings.zip');
  expect(user.read('acme.strings/Sources/Strings/Strings.swift')).toBe(swift['Strings.swift']);
  expect(user.read('acme.strings/Package.swift')).toContain('.package(id: "acme.core", "0.4.0"..<"0.5.0")');
});

test('SwiftPM: pushed as a git tag', async () => {
  const { sandbox, run } = await startScene();
  const remote = sandbox.folder('core-swift.git');
  const address = pathToFileURL(remote.dir).href;
  await run(remote, 'git', 'init', '--bare');
  const base = sandbox.project(library({ swift }, { ...core, more: `[targets.publish.swiftpm]\ngit = "${address}"` }));
  const strings = sandbox.project(library({ swift }, onCore));
  expect(await publish(strings, 'swiftpm', '--out=out')).toBe('M057_FAN_E006: SwiftPM has no default registry');
  expect(await run(strings, 'unzip', '-p', 'out/acme.strings-1.2.3.zip', '*/Package.swift')).toContain(
    '.product(name: "Core", package: "core-swift")',
  );
  expect(await crossTarget(strings, 'swiftpm')).toEqual(['acme.core@0.4.7: missing']);
  expect(await publish(base, 'swiftpm')).toBe('published');
  expect(await crossTarget(strings, 'swiftpm')).toEqual(['acme.core@0.4.7: present']);
  expect(await publish(base.withEnv({ TZ: 'Asia/Tokyo', GIT_AUTHOR_NAME: 'Other' }), 'swiftpm')).toBe(
    'already-published',
  );
  base.write({ 'README.md': 'Changed' });
  expect(await publish(base, 'swiftpm')).toBe(
    'M057_FAN_E005: `acme.core` 0.4.7 is published already, with other content',
  );

  await run(remote, 'git', 'fsck', '--strict');
  const user = sandbox.folder('user');
  await run(user, 'git', 'clone', '--branch=0.4.7', address, '.');
  expect(user.list().filter((path) => !path.startsWith('.git/'))).toEqual([
    'LICENSE',
    'Package.swift',
    'README.md',
    'Sources/Core/Strings.swift',
    'mochi-caps.json',
    'mochi.cdx.json',
  ]);
});
