import { cpSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { plainDependency } from '../../daemon/core/model/dependency';
import { ProblemError } from '../../protocol/problem';
import { clientRig, failureOf } from './client-rig';
import { serveFolder, status } from './scripted-server';

const both = ['1.0.0', '1.1.0'];

/** A registry and two mirrors of it, of which `near` is declared last and tried first. */
async function scene() {
  const rig = await clientRig();
  const [main, far, near] = await Promise.all([1, 2, 3].map(() => serveFolder(rig.registry.dir)));
  const alternate = (name, { url }, more = '') => `[[alternate]]\nname = "${name}"\nurl = "${url}"\n${more}\n`;
  rig.home.write({ 'config/registries.toml': alternate('far', far) + alternate('near', near, 'priority = 10') });
  const { blake3, blobPath } = rig.newest;
  const verify = async (bytes, servedBy) => {
    if ((await buffer(bytes)).equals(readFileSync(blobPath))) return servedBy;
    throw new ProblemError({ code: 'M057_BLOB_E001', message: 'the hash differs' });
  };
  const open = (options = {}) => {
    const view = rig.open(main.url, options);
    return { ...view, servedBy: () => view.catalog.download('default', blake3, verify) };
  };
  return {
    rig,
    main,
    far,
    near,
    open,
    alternate,
    blob: `/blobs/${blake3.slice(0, 2)}/${blake3.slice(2, 4)}/${blake3}`,
  };
}

test('mirrors stand in by priority, and a registry that is down is not asked again', async () => {
  const { rig, main, far, near, open } = await scene();
  await rig.registry.add('b', '1.0.0');
  main.otherwise = status(503);
  near.script('b', status(404));
  const view = open();
  expect([await view.versions('a'), await view.versions('b')]).toEqual([both, ['1.0.0']]);
  expect([main, near, far].map(({ requests }) => requests.length)).toEqual([6, 2, 1]);
  expect(view.said).toContainEqual(expect.stringContaining(`the mirror \`near\` at \`${near.url}\` stands in`));
  expect(await failureOf(view.versions('c'))).toMatchObject({
    code: 'M057_INDEX_E007',
    message: expect.stringContaining(`\`far\` at \`${far.url}\`: it does not have \`c\``),
  });
});

test("the registry's own 404, 410 and 401 are final", async () => {
  const { main, near, open } = await scene();
  main.script('a', status(404), status(410), status(401));
  expect(await open().versions()).toEqual([]);
  expect((await failureOf(open().versions())).code).toBe('M057_INDEX_E009');
  expect((await failureOf(open().versions())).code).toBe('M057_NET_E002');
  expect(near.requests).toEqual([]);
});

test('tarballs fail over by themselves, and a mirror with wrong bytes is named and dropped', async () => {
  const { main, far, near, open, blob } = await scene();
  main.script(blob, ...Array(6).fill(status(503)));
  near.script(blob, (_request, response) => response.end('tampered'));
  const view = open();
  expect([await view.servedBy(), await view.servedBy()]).toEqual([far.url, far.url]);
  expect(near.asked(blob)).toHaveLength(1);
  expect(view.said).toContainEqual(
    expect.stringContaining(`the mirror \`near\` at \`${near.url}\` served wrong bytes`),
  );
  await view.versions();
  expect(main.asked('a')).toHaveLength(1);
});

test('wrong bytes everywhere keep their code, and a fault on this side tries no mirror', async () => {
  const { rig, main, far, near, open, blob } = await scene();
  const full = new ProblemError({ code: 'M057_IO_E002', message: 'the disk is full' });
  await expect(open().catalog.download('default', rig.newest.blake3, () => Promise.reject(full))).rejects.toBe(full);
  expect(near.requests).toEqual([]);
  for (const server of [main, near, far]) server.script(blob, (_request, response) => response.end('tampered'));
  expect((await failureOf(open().servedBy())).code).toBe('M057_BLOB_E001');
});

test('an alternate with scopes, or one that a dependency names, is no mirror', async () => {
  const { rig, main, far, near, open, alternate } = await scene();
  rig.home.write({ 'config/registries.toml': alternate('far', far, 'scopes = ["@corp"]') + alternate('near', near) });
  main.otherwise = status(503);
  const view = open({ dependencies: [{ ...plainDependency('x'), origin: { kind: 'registry', registry: 'near' } }] });
  expect((await failureOf(view.versions())).code).toBe('M057_INDEX_E004');
  expect([...view.catalog.scopes]).toEqual([['@corp', 'far']]);
  expect([await view.versions('a', 'near'), await view.versions('nope', 'near')]).toEqual([both, []]);
  expect(await failureOf(view.versions('a', 'neer'))).toMatchObject({ hint: 'did you mean `near`?' });
});

test("a registry's config.json may move its tarballs, but not onto this machine's disk", async () => {
  const { rig, main, open } = await scene();
  rig.home.write({ 'config/registries.toml': '' });
  cpSync(rig.registry.path('blobs'), rig.registry.path('elsewhere'), { recursive: true });
  rig.registry.write({ 'config.json': '{"blobs": "elsewhere"}' });
  await open().servedBy();
  expect(main.requests.at(-1).path).toMatch(/^\/elsewhere\/\w\w\/\w\w\/\w{64}$/);
  rig.registry.write({ 'config.json': JSON.stringify({ blobs: `${rig.registry.url}/blobs` }) });
  expect((await failureOf(open().servedBy())).message).toContain('`blobs` must be an `https:` URL');
});
