import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { indexPath } from '../support/folder-registry';
import { gitHubJob, gitLabJob } from './identities';
import { type Scene, startScene } from './scene';
import { bundleOf, clientOf, packed } from './uploads';

let scene: Scene;
let client: ReturnType<typeof clientOf>;
const publisher = { provider: 'github', subject: 'Acme/Strings', workflow: '.github/workflows/publish.yml' };
const owner = () => client.person('owner@example.com');
const versionsOf = (name: string) => {
  const { registry } = scene.sandbox;
  return registry.exists(indexPath(name)) ? registry.read(indexPath(name)).match(/(?<="v":")[^"]+/g) : [];
};

beforeAll(async () => {
  scene = await startScene('--max-upload', '1', '--writes-per-minute', '1000');
  client = clientOf(scene);
  expect(await client.register('@acme', owner(), { binding: publisher })).toBe('200');
  expect(await client.publish('@acme/first@1.0.0')).toBe('201');
});
afterAll(() => scene[Symbol.asyncDispose]());

describe('an upload is refused, and leaves nothing', () => {
  const id = '@acme/strings@1.0.0';
  const signed = async (claims: object, signedId = id) => ({
    bundle: await bundleOf(scene.sigstore, signedId, await packed(id), claims),
  });
  const job = (more: object) => ({ claims: gitHubJob('acme/strings', more) });
  const token = (more: object, key?) => ({
    token: scene.sigstore.token('github', { ...gitHubJob(), ...more }, scene.url, key),
  });
  const withoutLog = async () => {
    const bundle = JSON.parse(`${(await signed(gitHubJob())).bundle}`);
    bundle.verificationMaterial.tlogEntries = [];
    return { bundle: JSON.stringify(bundle) };
  };
  const provenance = (line: string) => ({ more: `[provenance]\n${line}` });

  test.each([
    ['a changed tarball', '422 M057_SIG_E004', async () => ({ ...(await signed(gitHubJob())), more: '# more' })],
    ["another package's bundle", '422 M057_SIG_E004', () => signed(gitHubJob(), '@acme/other@1.0.0')],
    ["another version's bundle", '422 M057_SIG_E004', () => signed(gitHubJob(), '@acme/strings@1.0.1')],
    ['no bundle', '422 M057_SIG_E004', () => ({ bundle: null })],
    ['a bundle without its log entry', '422 M057_SIG_E004', withoutLog],
    ['a bundle that is no JSON', '422 M057_SIG_E004', () => ({ bundle: '<' })],
    ['a bundle by another repository', '403 M057_SIG_E006', () => signed(gitHubJob('other/strings'))],
    [
      'a bundle by an earlier holder of the name',
      '403 M057_SIG_E006',
      () => signed(job({ repository_id: '2' }).claims),
    ],
    ['another repository', '403 M057_SIG_E006', () => ({ claims: gitHubJob('other/strings') })],
    ['a repository that starts the same', '403 M057_SIG_E006', () => ({ claims: gitHubJob('acme/strings-evil') })],
    ['a new owner of the same name', '403 M057_SIG_E006', () => job({ repository_owner_id: '11' })],
    [
      'another workflow',
      '403 M057_SIG_E006',
      () => job({ workflow_ref: 'acme/strings/.github/workflows/ci.yml@refs/heads/x' }),
    ],
    [
      'a stranger who calls our workflow',
      '403 M057_SIG_E006',
      () => ({ claims: gitHubJob('other/caller', { job_workflow_ref: gitHubJob().workflow_ref }) }),
    ],
    [
      'another tag than `[provenance]` allows',
      '403 M057_SIG_E006',
      () => provenance('publisher = "repo:acme/strings:ref:refs/tags/r*"'),
    ],
    [
      'another repository than `[provenance]` names',
      '403 M057_SIG_E006',
      () => provenance('repository = "https://github.com/acme/str"'),
    ],
    ['a pull request', '401 M057_PUB_E006', () => job({ event_name: 'pull_request_target' })],
    ["Fulcio's token", '401 M057_PUB_E006', () => token({ aud: 'sigstore' })],
    ['an expired token', '401 M057_PUB_E006', () => token({ exp: Date.now() / 1000 - 120 })],
    ['a token that never expires', '401 M057_PUB_E006', () => token({ exp: undefined })],
    ['an issuer that is not listed', '401 M057_PUB_E006', () => token({ iss: `${scene.sigstore.url}/github/more` })],
    [
      'a forged token',
      '401 M057_PUB_E006',
      () => token({}, generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey),
    ],
    ['a static token', '401 M057_PUB_E006', () => ({ token: 'secret' })],
    ["another package's tarball", '422 M057_PUB_E005', async () => ({ tarball: await packed('@acme/other@1.0.0') })],
    ['no tarball at all', '422 M057_BLOB_E008', () => ({ tarball: Buffer.from('text') })],
    ['a byte too many', '413 M057_PUB_E010', () => ({ tarball: randomBytes((1 << 20) + 1) })],
  ])('%s', async (_what, refusal, parts) => {
    expect(await client.publish(id, await parts())).toBe(refusal);
    expect(versionsOf('@acme/strings')).toEqual([]);
  });
});

test('a `[provenance]` that fits is no obstacle', async () => {
  const more = `[provenance]
    publisher = "repo:acme/strings:ref:refs/tags/v*"
    repository = "https://github.com/acme/strings.git"
    workflow = ".github/workflows/publish.yml"`;
  expect(await client.publish('@acme/fitting@1.0.0', { more })).toBe('201');
});

test("a token works once, and GitLab's once for each package", async () => {
  const token = client.job();
  expect(await client.publish('@acme/once@1.0.0', { token })).toBe('201');
  expect(await client.yank('@acme/once@1.0.0', token)).toBe('401 M057_PUB_E006');
  const gitLab = scene.sigstore.token('gitlab', gitLabJob, scene.url);
  const uses = [];
  for (const name of ['lab-a', 'lab-b', 'lab-a']) uses.push(await client.register(name, gitLab));
  expect(uses).toEqual(['200', '200', '401 M057_PUB_E006']);
});

test('a sign-in for another registry is of no use here', async () => {
  const token = client.person('owner@example.com', 'https://other.example');
  expect(await client.yank('@acme/first@1.0.0', token)).toBe('401 M057_PUB_E006');
});

test('a patch release adds no capability, while a minor one may', async () => {
  const more = '[capabilities]\nrequired = ["net.dial"]';
  expect(await client.publish('@acme/first@1.0.1', { more })).toBe('422 M057_CAP_E002');
  expect(await client.publish('@acme/first@1.1.0', { more })).toBe('201');
});

test('only an owner changes a package or a scope', async () => {
  const stranger = () => client.person('stranger@example.com');
  const asOwner = { asOwner: true, binding: { provider: 'browser', subject: 'stranger@example.com' } };
  expect(await client.register('@acme/new', stranger())).toBe('403 M057_SIG_E007');
  expect(await client.register('@acme', client.job(), asOwner)).toBe('403 M057_SIG_E007');
  expect(await client.yank('@acme/first@1.0.0', stranger())).toBe('403 M057_SIG_E007');
  expect(await client.register('@acme', owner(), { asOwner: true, remove: true })).toBe('403 M057_SIG_E007');

  expect(await client.register('@acme/first', owner(), asOwner)).toBe('200');
  expect(await client.yank('@acme/first@1.0.0', stranger())).toBe('200');
  expect(await client.yank('@acme/first@9.0.0', stranger())).toBe('404 M057_INDEX_E008');
  expect(await client.register('@acme/new', stranger())).toBe('403 M057_SIG_E007');
  expect(await client.register('@acme/first', owner(), { ...asOwner, remove: true })).toBe('200');
  expect(await client.yank('@acme/first@1.0.0', stranger(), { undo: true })).toBe('403 M057_SIG_E007');
});

test('an environment is demanded only where the binding names one', async () => {
  await client.register('gated', owner(), { binding: { ...publisher, environment: 'release' } });
  expect(await client.publish('gated@1.0.0')).toBe('403 M057_SIG_E006');
  expect(await client.publish('gated@1.0.0', { claims: gitHubJob('acme/strings', { environment: 'Release' }) })).toBe(
    '201',
  );
});

test('reserved, look-alike and ownerless names go to nobody but an administrator', async () => {
  await scene.sandbox.registry.add('left-pad', '1.0.0');
  await expect
    .poll(async () => (await fetch(`${scene.url}/_search?q=left-pad`)).text(), { timeout: 30_000 })
    .toContain('left-pad');
  for (const name of ['@mochi/json', '@std', '@m0chi', '@acrne', '@acme/f1rst', 'left_pad', 'leftpad']) {
    expect([name, await client.register(name, owner())]).toEqual([name, '403 M057_PUB_E009']);
  }
  expect(await client.publish('@acme/fir-st@1.0.0')).toBe('403 M057_PUB_E009');
  expect(await client.register('left-pad', owner())).toBe('403 M057_SIG_E007');
  expect(await client.register('nul', owner())).toBe('400 M057_USAGE_E001');
  for (const name of ['@mochi/json', 'left-pad']) {
    expect(await client.register(name, client.person('admin@example.com'))).toBe('200');
  }
  const racers = await Promise.all(['race-car', 'race_car', 'racecar'].map((name) => client.register(name)));
  expect(racers.sort()).toEqual(['200', '403 M057_PUB_E009', '403 M057_PUB_E009']);
});

test('a version has one winner among two servers, and outlives one that is killed', async () => {
  const second = await scene.start('--public-url', scene.url);
  const clients = [client, clientOf(scene, second.url)];
  const race = await Promise.all(
    [0, 1, 2, 3].map((n) => clients[n % 2].publish('@acme/raced@1.0.0', { more: `# ${n}` })),
  );
  expect(race.toSorted()).toEqual(['201', '409 M057_PUB_E004', '409 M057_PUB_E004', '409 M057_PUB_E004']);
  const winner = { more: `# ${race.indexOf('201')}` };
  expect(await client.publish('@acme/raced@1.0.0+build')).toBe('409 M057_PUB_E004');

  const ids = [1, 2, 3, 4, 5, 6].map((minor) => `@acme/raced@1.${minor}.0`);
  const cutShort = ids.map((id) => clients[1].publish(id));
  await Promise.any(cutShort);
  await second.command.stop('SIGKILL');
  await Promise.allSettled(cutShort);
  const { registry } = scene.sandbox;
  for (const [b3] of registry.read(indexPath('@acme/raced')).matchAll(/(?<="b3":")\w+/g)) {
    const blob = `blobs/${b3.slice(0, 2)}/${b3.slice(2, 4)}/${b3}`;
    expect([registry.exists(blob), registry.exists(`${blob}.sigstore`)]).toEqual([true, true]);
  }
  for (const id of ids) expect(await client.publish(id)).toBe('201');
  expect(await client.publish('@acme/raced@1.0.0', winner)).toBe('201');
  expect(versionsOf('@acme/raced')).toHaveLength(7);
});

test('a private registry takes what it turns on, at its rate, and never unsigned after signed', async () => {
  const flags = [
    '--auth',
    'bearer:read',
    '--write-auth',
    'bearer:write',
    '--allow-unsigned',
    '--writes-per-minute',
    '3',
  ];
  const { url } = await scene.start('--public-url', scene.url, ...flags);
  const inner = clientOf(scene, url);
  expect(await inner.register('free-name', owner())).toBe('403 M057_SIG_E007');
  expect(await inner.publish('inner@1.0.0', { token: 'read', bundle: null })).toBe('401 M057_PUB_E006');
  const unsigned = { token: 'write', bundle: null };
  expect(await inner.publish('inner@1.0.0', unsigned)).toBe('201');
  expect(await inner.publish('inner@1.1.0', { token: 'write' })).toBe('201');
  expect(await inner.publish('inner@1.2.0', unsigned)).toBe('422 M057_SIG_E004');
  expect(await inner.publish('inner@1.2.0', { token: 'write' })).toBe('429 M057_PUB_E010');
});

test('a registry that anyone may read gives no name to a stranger once it has `--write-auth`', async () => {
  const { url } = await scene.start('--public-url', scene.url, '--write-auth', 'bearer:write');
  const inner = clientOf(scene, url);
  expect(await inner.register('unclaimed', client.job())).toBe('403 M057_SIG_E007');
  expect(await inner.register('@acme/claimed', owner())).toBe('200');
});
