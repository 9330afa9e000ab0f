import { afterAll, beforeAll, expect, test } from 'vitest';
import { hashOfToken, newToken } from '../../daemon/services/hosting/admission/personal-tokens';
import { FolderDatabase } from '../../daemon/services/hosting/storage/folder/folder-database';
import { FolderTokens } from '../../daemon/services/hosting/storage/folder/folder-tokens';
import { packed } from '../publish/uploads';
import { indexPath } from '../support/folder-registry';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { serve } from './serving';
import { privateFlags } from './team-story';

let sandbox: Sandbox;
let url: string;
let database: FolderDatabase;

beforeAll(async () => {
  sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  await sandbox.registry.add('@corp/legacy', '1.0.0');
  const flags = [...privateFlags, '--writes-per-minute', '1000'];
  ({ url } = await serve(sandbox.folder(), 'registry', 'serve', '--local', 'registry', ...flags));
  database = new FolderDatabase(sandbox.registry.dir);
});
afterAll(async () => {
  database.close();
  await sandbox[Symbol.asyncDispose]();
});

/** Each request gives the error's message, or else the status. */
async function holder(user: string, publish: string[], more = {}) {
  const stored = { user, publish, admin: false, createdAt: 0, ...more };
  const token = newToken(stored);
  await new FolderTokens(database).save({ ...stored, hash: hashOfToken(token) });
  const send = async (path: string, init = {}, type = {}) => {
    const reply = await fetch(`${url}/${path}`, { headers: { authorization: `Bearer ${token}`, ...type }, ...init });
    return reply.ok ? reply.status : (await reply.json()).error.message;
  };
  return {
    token,
    get: send,
    post: (path: string, body: object) =>
      send(path, { method: 'POST', body: JSON.stringify(body) }, { 'content-type': 'application/json' }),
    async publish(id: string) {
      const body = new FormData();
      body.set('tarball', new Blob([await packed(id)]), 'package.tar.zst');
      return send(
        `publish/${id
          .replace(/^(?!@)/, '-/')
          .replace(/^@/, '')
          .replace('@', '/')}`,
        { method: 'POST', body },
      );
    },
  };
}

test('a token reaches no further than its scopes and its time', async () => {
  const wide = await holder('ann', ['@corp', 'tools']);
  expect([await wide.publish('@corp/one@1.0.0'), await wide.publish('tools@1.0.0')]).toEqual([201, 201]);
  expect(await wide.publish('@corporate/one@1.0.0')).toContain('may only publish `@corp` and `tools`');

  const narrow = await holder('ann', ['tools']);
  expect(await narrow.post('yank/corp/one/1.0.0', {})).toContain('cannot change `@corp/one`');
  expect(await narrow.post('owners/corp/one', { owner: 'ann', remove: true })).toContain('cannot change');
  expect(
    await narrow.post('publishers/corp/one', { binding: { provider: 'browser', subject: 'a@b.example' } }),
  ).toContain('cannot change');

  const expired = await holder('ann', ['@corp'], { expiresAt: 1000 });
  expect(await expired.get('feed.jsonl')).toBe('the token expired at 1970-01-01T00:00:01Z');
  expect(await expired.publish('@corp/one@1.0.1')).toContain('it expired');
});

test('a password that a browser would repeat changes nothing', async () => {
  const { token } = await holder('root', [], { admin: true });
  const headers = { authorization: `Basic ${btoa(`root:${token}`)}`, 'content-type': 'application/json' };
  expect((await fetch(`${url}/feed.jsonl`, { headers })).status).toBe(200);
  expect((await fetch(`${url}/yank/corp/legacy/1.0.0`, { method: 'POST', headers, body: '{}' })).status).toBe(401);
});

test('of two who start a package at once, one owns it', async () => {
  const both = [await holder('ann', ['@corp']), await holder('ben', ['@corp'])];
  const outcomes = await Promise.all(both.map((each, minor) => each.publish(`@corp/raced@1.${minor}.0`)));
  expect(outcomes.sort()).toEqual([201, expect.stringContaining('is not an owner')]);
});

test('a package from before personal tokens gets its first owner from an administrator, and keeps one', async () => {
  const [ben, admin] = [await holder('ben', ['@corp']), await holder('root', [], { admin: true })];
  expect(await ben.publish('@corp/legacy@1.1.0')).toContain('is not an owner');
  expect(await ben.post('owners/corp/legacy', { owner: 'ben' })).toContain('is not an owner');
  expect(await admin.post('owners/corp/legacy', { owner: 'bne' })).toBe('the registry has no user `bne`');
  expect(await admin.post('owners/corp/legacy', { owner: 'ben' })).toBe(200);
  expect(await ben.publish('@corp/legacy@1.1.0')).toBe(201);
  expect(await ben.post('owners/corp/legacy', { owner: 'ben', remove: true })).toContain('without an owner');
  expect(sandbox.registry.read(indexPath('@corp/legacy'))).toContain('"by":"ben"');
});

test("nobody files or replaces an advisory about another's package", async () => {
  const [ann, ben] = [await holder('ann', ['@corp']), await holder('ben', ['@corp'])];
  await Promise.all([ann.publish('@corp/anns@1.0.0'), ben.publish('@corp/bens@1.0.0')]);
  const about = (name: string) => ({ text: `id: CORP-1\npackage: "${name}"\naffected: "<2"\n` });
  expect(await ben.post('advisories', about('@corp/anns'))).toContain('not an owner of `@corp/anns`');
  expect(await ann.post('check/advisories', about('@corp/anns'))).toBe(200);
  expect(sandbox.registry.exists('advisories')).toBe(false);
  expect(await ann.post('advisories', about('@corp/anns'))).toBe(200);
  expect(await ben.post('advisories', about('@corp/bens'))).toContain('not an owner of `@corp/anns`');
  expect(await ann.post('advisories', about('@corp/absent'))).toContain('which the registry does not have');
  expect(await ann.post('advisories', { text: 'id: ../x\npackage: tools\naffected: "<2"' })).toContain('malformed');
  expect(await ben.post('deprecate/corp/anns', { message: 'mine is better' })).toContain('not an owner');
});
