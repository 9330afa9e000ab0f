import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { core, crossTarget, onCore, publish, serve, sha256, startScene } from './scene';

/** A sparse index with Cargo's web API. */
async function startRegistry() {
  const releases = [];
  const url = await serve(({ method, url: { pathname }, headers, body }) => {
    if (pathname === '/index/config.json') return [200, { dl: `${url}/files/{crate}/{version}`, api: url }];
    if (method === 'PUT') {
      expect([pathname, headers.authorization]).toEqual(['/api/v1/crates/new', 'cargo-secret']);
      const end = 4 + body.readUInt32LE(0);
      releases.push({ ...JSON.parse(body.subarray(4, end).toString()), crate: body.subarray(end + 4) });
      return [200, {}];
    }
    const file = releases.find(({ name, vers }) => pathname === `/files/${name}/${vers}`);
    const lines = releases
      .filter(({ name }) => pathname.endsWith(`/${name}`))
      .map(({ name, vers, features, deps, crate }) => {
        const withRanges = deps.map((dependency) => ({ ...dependency, req: dependency.version_req }));
        return `${JSON.stringify({ name, vers, features, deps: withRanges, cksum: sha256(crate) })}\n`;
      });
    return file || lines.length > 0 ? [200, file?.crate ?? lines.join('')] : [404];
  });
  return { url, releases };
}

test('crates.io: cargo publishes to a local registry, and a crate that depends on ours runs', async () => {
  const { url, releases } = await startRegistry();
  const { sandbox, run } = await startScene({
    CARGO_REGISTRIES_LOCAL_INDEX: `sparse+${url}/index/`,
    CARGO_REGISTRIES_LOCAL_TOKEN: 'cargo-secret',
  });
  const more = '[targets.publish.crates]\nregistry = "local"';
  const base = sandbox.project(library({ rust: { 'lib.rs': "pub const MARK: char = '!';" } }, core));
  const code = { 'src/lib.rs': 'pub fn shout(text: &str) -> String { format!("{text}{}", acme_core::MARK) }' };
  const strings = sandbox.project(library({ rust: code }, { ...onCore, more }));

  expect(await crossTarget(strings, 'crates')).toEqual(['acme-core@0.4.7: missing']);
  expect(await publish(strings, 'crates')).toMatch(/`cargo publish` failed.*no matching package named `acme-core`/s);
  const byDefault = base.withEnv({ CARGO_REGISTRY_DEFAULT: 'local' });
  expect(await publish(byDefault, 'rust')).toBe('published');
  expect(await publish(byDefault, 'rust')).toBe('already-published');
  expect(await crossTarget(strings, 'crates')).toEqual(['acme-core@0.4.7: present']);
  expect(await publish(strings, 'crates')).toBe('published');
  expect(await publish(strings, 'crates')).toBe('already-published');
  expect(releases.map(({ description }) => description)).toEqual([awkward, awkward]);
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(strings, 'crates')).toBe(
    'M057_FAN_E005: `acme-strings` 1.2.3 is published already, with other content',
  );

  const user = sandbox.folder('user');
  user.write({
    'Cargo.toml':
      '[package]\nname = "user"\nedition = "2021"\n[dependencies]\nacme-strings = { version = "1", registry = "local" }',
    'src/main.rs': 'fn main() { println!("{}", acme_strings::shout("hi")); }',
  });
  expect(await run(user, 'cargo', 'run')).toBe('hi!\n');

  // The crate that `--no-upload` leaves is ours and not Cargo's, so it is built too.
  await publish(base, 'crates', '--no-upload', '--out=out');
  await run(base.at('out'), 'tar', '-xzf', 'acme-core-0.4.7.crate');
  await run(base.at('out/acme-core-0.4.7'), 'cargo', 'build', '--offline');
});
