import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { publishable } from '../publish/packages';
import { Folder } from '../support/folder';
import type { Sandbox } from '../support/sandbox';

export const firstRelease = new Folder(join(import.meta.dirname, '../../fixtures/released/1'));
/** As an operator of that release had them. */
export const earlierFlags = ['--writable', '--allow-unsigned', '--write-auth', 'bearer:secret'];

/** Of a server that has been started on release 1's data: nothing is lost, and what is new works on it. */
export async function expectUpgraded(sandbox: Sandbox, url: string, place: string[]) {
  const written = new Folder(firstRelease.path('registry'));
  for (const path of written.list()) {
    const served = Buffer.from(await (await fetch(`${url}/${path}`)).arrayBuffer());
    expect(served.equals(readFileSync(written.path(path))), path).toBe(true);
  }
  const operator = sandbox.folder().withEnv({ MOCHI_REGISTRY: url, MOCHI_TOKEN: 'secret' });
  expect(await operator.must('whoami')).toMatch(/the shared token.*may do anything/s);
  const token = await operator.must('registry', 'token', 'create', 'ann', '--publish', '@acme,wheel', ...place);
  await operator.must('owner', 'add', 'ann', 'wheel');
  expect((await operator.json('owner', 'add', 'ann', '@acme')).records).toMatchObject([
    { users: ['ann'], owners: [{ subject: 'owner@example.com' }], publishers: [{ subject: 'acme/strings' }] },
  ]);

  const ann = sandbox.project(publishable('wheel', '1.2.0')).withEnv({ MOCHI_REGISTRY: url, MOCHI_TOKEN: token });
  await ann.must('publish', '--unsigned');
  const [newest, ...earlier] = (await (await fetch(`${url}/wh/ee/-/wheel`)).text()).split('\n');
  expect([JSON.parse(newest).by, earlier.join('\n')]).toEqual(['ann', written.read('wh/ee/-/wheel')]);
}
