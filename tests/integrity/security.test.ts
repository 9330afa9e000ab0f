// The claims of docs/reference/security.md that belong to no one area.

import { chmodSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { feedFiles } from '../audit/scene';
import { GitRepository } from '../io/workspace/git-repository';
import { publishable } from '../publish/packages';
import { serveFolder } from '../registries/scripted-server';
import { manifest } from '../relock/watched';
import { sharingOneDaemon } from '../support/sandbox';
import { lockedKey, userOf } from './scene';

const startSandbox = sharingOneDaemon();
const hasShell = process.platform !== 'win32';

test.runIf(hasShell)('only `run` runs anything of a package, and then with all that its caller may do', async () => {
  await using sandbox = await startSandbox();
  const tools = sandbox.folder('tools');
  const script = `#!/bin/sh\necho "$0 $SHOP_PASSWORD" >> "${tools.path('ran')}"\n`;
  const git = new GitRepository(sandbox, 'eager');
  const repository = 'https://127.0.0.1:1/acme/eager';
  const hooks = ['src/install.sh', 'src/postinstall', 'src/build.sh', 'configure'];
  const files = {
    ...Object.fromEntries(hooks.map((path) => [path, script])),
    'src/package.json': '{ "scripts": { "postinstall": "./install.sh" } }',
  };
  const eager = sandbox.project(publishable('eager', '1.0.0', { package: { repository }, files }));
  tools.write({ mochi: script });
  for (const path of [tools.path('mochi'), ...hooks.map((hook) => eager.path(hook))]) chmodSync(path, 0o755);
  git.commit({});
  git.git('tag', 'v1.0.0');
  await eager.must('publish');

  const app = sandbox
    .project({ dependencies: { eager: '1' }, files: { 'src/main.mochi': 'import "eager"\n' } })
    .withEnv({
      MOCHI_COMPILER: tools.path('mochi'),
      SHOP_PASSWORD: 'within-reach',
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: `url.${git.url}.insteadOf`,
      GIT_CONFIG_VALUE_0: repository,
    });
  for (const words of ['fetch', 'vendor', 'link', 'rebuild eager']) await app.must(...words.split(' '));
  expect([app.exists('.mochi/deps/eager/src/install.sh'), tools.exists('ran')]).toEqual([true, false]);
  await app.must('run');
  expect(tools.read('ran')).toBe(`${tools.path('mochi')} within-reach\n`);
});

test.runIf(process.platform === 'linux')('the daemon listens on no TCP port', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('json', '1.0.0');
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: (await serveFolder(sandbox.registry.dir)).url });
  const app = sandbox.project({ dependencies: { json: '1' } });
  await me.must(app, 'fetch');
  const listeningOf = (pid: number) => {
    const tables = readdirSync(`/proc/${pid}/net`).filter((name) => /^tcp6?$/.test(name));
    const rows = tables.flatMap((name) => readFileSync(`/proc/${pid}/net/${name}`, 'utf8').split('\n'));
    const listening = rows.map((row) => row.trim().split(/\s+/)).filter((fields) => fields[3] === '0A');
    const open = readdirSync(`/proc/${pid}/fd`).map((fd) => targetOf(`/proc/${pid}/fd/${fd}`));
    return listening.filter((fields) => open.includes(`socket:[${fields[9]}]`));
  };
  // This process serves the registry, which shows that a port would be found.
  expect(listeningOf(process.pid)).not.toEqual([]);
  expect(listeningOf((await me.must(app, 'daemon/status')).pid)).toEqual([]);
});

/** A descriptor may be closed between the listing and the look. */
function targetOf(link: string) {
  try {
    return readlinkSync(link);
  } catch {
    return undefined;
  }
}

test('the daemon takes no part in publishing', async () => {
  await using sandbox = await startSandbox();
  const me = await userOf(sandbox, 'me');
  const library = sandbox.project(publishable('tools'));
  for (const method of ['publish', 'yank'])
    expect((await me.call(library, method)).error.message).toContain('never runs in the daemon');
  await library.withEnv(me.env).must('publish');
  expect(await library.withEnv(me.env).json('daemon', 'status')).toMatchObject({ running: false });
});

test("a first lock takes the index's word, and a registry can hide a release or a yank", async () => {
  await using sandbox = await startSandbox();
  const [b3, signer] = ['0'.repeat(64), 'https://issuer.example someone@example.com'];
  await sandbox.registry.add('json', '1.0.0', { capabilities: ['clock'], line: { b3, pr: { signer } } });
  const truthful = sandbox.newRegistry('truthful');
  await truthful.add('json', '1.0.0', { yanked: true });
  await truthful.add('json', '1.1.0');
  const me = await userOf(sandbox, 'me');
  const [app, twin] = ['app', 'twin'].map((name) => sandbox.project({ name, dependencies: { json: '1' } }));
  await me.must(twin, 'resolve', { registry: truthful.url });
  const { warnings, acceptedCapabilities } = await me.must(app, 'resolve');

  expect([app.locked(), twin.locked(), warnings]).toEqual([['json@1.0.0'], ['json@1.1.0'], undefined]);
  expect([lockedKey(app, 'json', 'blake3'), lockedKey(app, 'json', 'signer')]).toEqual([b3, signer]);
  expect(acceptedCapabilities).toMatchObject([{ capabilities: ['clock'] }]);
});

test('a git dependency is pinned by commit, a path dependency not at all, and no advisory covers either', async () => {
  await using sandbox = await startSandbox();
  const repository = new GitRepository(sandbox);
  const commit = repository.commit({ 'mochi.toml': manifest('remote') });
  const near = sandbox.project({ name: 'near' });
  sandbox.registry.write(
    feedFiles(...['remote', 'near'].map((name) => ({ id: `A-${name}`, package: name, affected: [{ range: '*' }] }))),
  );
  const me = await userOf(sandbox, 'me');
  const app = sandbox.project({ dependencies: { remote: { git: repository.url }, near: { path: '../near' } } });
  await me.must(app, 'resolve');
  near.write({ 'src/main.mochi': 'let changed = true\n' });
  await me.must(app, 'resolve', { check: true });

  expect(lockedKey(app, 'remote', 'git_rev')).toBe(commit);
  expect(await me.must(app, 'audit')).toMatchObject({ hits: [], unaudited: ['near@0.1.0', 'remote@0.1.0'] });
});
