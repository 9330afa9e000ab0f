// What released versions wrote. Neither those files nor what is expected of them here may change.
// Git keeps neither read-only nor private modes, so the tests give those back.

import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { serve } from '../hosting/serving';
import type { Folder } from '../support/folder';
import { startSandbox } from '../support/sandbox';
import { earlierFlags, expectUpgraded } from './upgraded-registry';
import { writeRelease } from './write-release';

const released = join(import.meta.dirname, '../../fixtures/released');
const packages = ['@acme/strings@1.0.0', 'timer@0.3.0', 'wheel@1.0.0'];

const { NEW_RELEASE } = process.env;
if (NEW_RELEASE) test(`writes release ${NEW_RELEASE}`, () => writeRelease(join(released, NEW_RELEASE)));

describe('release 1', () => {
  /** Only the parts named are there, so that nothing else can stand in for them. */
  async function copyOf(...parts: string[]) {
    const sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
    const root = sandbox.folder();
    for (const part of [...parts, 'project', 'trusted_root.json']) {
      const filter = (path: string) => parts.includes('project/vendor') || !path.endsWith('vendor');
      cpSync(join(released, '1', part), root.path(part), { recursive: true, filter });
    }
    sandbox.env.MOCHI_SIGSTORE_ROOTS = root.path('trusted_root.json');
    return Object.assign(sandbox, { top: root, app: root.at('project') });
  }

  function expectInstalled(app: Folder) {
    expect(app.list('.mochi/deps').filter((path) => path.endsWith('/mochi.toml'))).toHaveLength(packages.length);
    expect(app.read('.mochi/deps/timer/README.md')).toBe('# timer\n');
  }

  test('the lock is current, and the vendor folder installs it with no registry', async () => {
    await using copy = await copyOf('project/vendor');
    await copy.app.must('vendor', 'verify');
    await copy.app.must('fetch', '--frozen');
    expectInstalled(copy.app);
    expect(copy.app.locked()).toEqual(packages);
  });

  test('the store is sound, and installs the lock with no registry', async () => {
    await using copy = await copyOf('home/store');
    const extracted = copy.top.at('home/store/extracted');
    for (const path of extracted.list()) chmodSync(extracted.path(path), 0o444);

    expect(await copy.app.run('cache', 'verify')).toMatchInlineSnapshot(`
      "exit 0
      Verified 3 packages: all sound"
    `);
    await copy.app.must('fetch', '--frozen');
    expectInstalled(copy.app);
  });

  test('the registry is served, leads to the same choice, and knows its owners', async () => {
    await using copy = await copyOf('registry', 'registry.sqlite');
    const writable = ['--writable', '--write-auth', 'bearer:secret', '--issuer', 'browser=http://127.0.0.1:1'];
    const { url } = await serve(copy.top, 'registry', 'serve', '--local', 'registry', ...writable);
    const app = copy.app.withEnv({ MOCHI_REGISTRY: url });
    await app.must('lock', '--check');
    app.remove('mochi.lock');
    await app.must('fetch');
    expectInstalled(app);
    expect(app.locked()).toEqual(packages);
    expect(app.read('mochi.lock')).toMatch(/^signer = ".* acme\/strings \.github\/workflows\/publish\.yml"$/m);

    await app.must('mirror', 'sync', '--upstream', url, '--dest', '../mirror');
    expect(copy.top.list('mirror/blobs')).toEqual(copy.top.list('registry/blobs'));

    const headers = { authorization: 'Bearer secret', 'content-type': 'application/json' };
    const body = JSON.stringify({ binding: { provider: 'browser', subject: 'new@example.com' } });
    const reply = await fetch(`${url}/publishers/acme/-`, { method: 'POST', headers, body });
    expect((await reply.json()).records).toMatchObject([
      {
        name: '@acme',
        owners: [{ provider: 'browser', subject: 'owner@example.com' }],
        publishers: [
          { provider: 'github', subject: 'acme/strings', workflow: '.github/workflows/publish.yml' },
          { subject: 'new@example.com' },
        ],
      },
    ]);
  });

  test('the registry takes personal tokens beside its shared one, and loses nothing by it', async () => {
    await using copy = await copyOf('registry', 'registry.sqlite');
    const { url } = await serve(copy.top, 'registry', 'serve', '--local', 'registry', ...earlierFlags);
    await expectUpgraded(copy, url, ['--local', 'registry']);
  });

  test('user config names its registries and their token', async () => {
    await using copy = await copyOf('home/config');

    chmodSync(copy.top.path('home/config/auth.toml'), 0o600);
    const app = copy.app.withEnv({ MOCHI_REGISTRY: undefined });
    expect(await app.run('--json', 'config', 'registry', 'list')).toMatchInlineSnapshot(`
      "exit 0
      {
        "registries": [
          {
            "name": "default",
            "role": "default",
            "url": "https://packages.corp.example",
            "scopes": [],
            "setIn": "user-config",
            "credentials": []
          },
          {
            "name": "corp",
            "role": "registry",
            "url": "https://private.corp.example",
            "scopes": [
              "@corp"
            ],
            "setIn": "user-config",
            "credentials": [
              "token"
            ]
          }
        ]
      }"
    `);
  });
});
