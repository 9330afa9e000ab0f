import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { feedFiles } from '../audit/scene';
import { startEditor } from '../editor/fake-editor';
import { GitRepository } from '../io/workspace/git-repository';
import { serveFolder } from '../registries/scripted-server';
import { watched } from '../relock/watched';
import { sharingOneDaemon } from '../support/sandbox';
import { saveAndRelock, userOf } from './scene';

const startSandbox = sharingOneDaemon();

test('a save that brings a new capability waits in the editor, and one that is cut and pasted does not', async () => {
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: '1' });
  await sandbox.registry.add('web', '1.0.0', { dependencies: { dialer: '1' } });
  await sandbox.registry.add('dialer', '1.0.0', { capabilities: ['net.dial'] });
  const app = sandbox.project();
  const watcher = await watched(sandbox, app);
  const save = (dependencies = {}) => saveAndRelock(watcher, app, dependencies);

  expect(await save({ web: '1' })).toMatchObject({ kind: 'failed', problem: { code: 'M057_LOCK_E006' } });
  expect([app.locked(), app.exists('.mochi/deps/dialer')]).toEqual([[], false]);
  const editor = await startEditor(app);
  await editor.open('mochi.toml');
  expect(await editor.diagnostics('mochi.toml')).toMatchInlineSnapshot(`
    [
      [
        ""1"",
        "error",
        "\`net.dial\` would be new to this project, so a save alone does not lock it
    \`dialer@1.0.0\` requires \`net.dial\`
    hint: if you trust the change, run \`mochi pkg fetch\`",
      ],
    ]
  `);
  const [accept] = await editor.at('codeAction', 'mochi.toml', 'web = "|1"');
  await editor.apply(accept);
  expect(app.locked()).toEqual(['dialer@1.0.0', 'web@1.0.0']);
  await editor.command.stop();

  await save();
  await expect.poll(() => app.locked()).toEqual([]);
  await save({ web: '1' });
  await expect.poll(() => app.locked()).toEqual(['dialer@1.0.0', 'web@1.0.0']);
});

test('the next command tells what auto-relock changed, once and with or without the daemon', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({
    'json 1.0.0': {},
    'json 1.1.0': {},
    'old 1.0.0': { json: '=1.0.0' },
    'tmp 1.0.0': {},
  });
  const app = sandbox.project({ dependencies: { json: '1' } });
  const watcher = await watched(sandbox, app);
  for (const dependencies of [
    { json: '1', tmp: '1' },
    { json: '1', old: '1' },
  ]) {
    await saveAndRelock(watcher, app, dependencies);
  }
  expect(await app.at('src').run('lock', '--check', '--no-daemon')).toMatchInlineSnapshot(`
    "exit 0
    The lock is up to date (2 packages)
    warning: auto-relock has changed \`mochi.lock\` since the last command
      ~ json 1.1.0 -> 1.0.0 (old 1.0.0 depends on json =1.0.0)
      + old 1.0.0"
  `);
  expect(await app.run('lock', '--check')).not.toContain('auto-relock');

  await saveAndRelock(watcher, app, { json: '1' });
  expect(await app.run('tree')).toContain('since the last command\n  - old 1.0.0');
});

test('a yank of an installed version is told by every verb and the editor once the index is read again', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'json 1.1.0': {} });
  sandbox.registry.write(feedFiles());
  const server = await serveFolder(sandbox.registry.dir);
  const me = await userOf(sandbox, 'me', { MOCHI_REGISTRY: server.url });
  const app = sandbox.project({ dependencies: { json: '1' } });
  await me.must(app, 'fetch');
  const editor = await startEditor(app.withEnv({ MOCHI_REGISTRY: server.url }));
  await editor.open('mochi.toml');
  expect(await editor.diagnostics('mochi.toml')).toEqual([]);
  await sandbox.registry.add('json', '1.1.0', { yanked: true });

  const hint = 'move off it with `mochi pkg update json`';
  const warnings = [{ message: '`json@1.1.0` is yanked', hint }];
  expect((await me.must(app, 'outdated')).warnings).toEqual(warnings);
  expect(await editor.diagnostics('mochi.toml')).toEqual([['"1"', 'warning', expect.stringContaining(hint)]]);
  const requests = server.requests.length;
  expect((await me.must(app, 'fetch')).warnings).toEqual(warnings);
  expect(server.requests).toHaveLength(requests);
  expect((await me.must(app, 'vendor')).warnings).toEqual(warnings);
  expect((await me.must(app, 'audit')).yanked).toMatchObject([{ package: 'json', hint }]);
});

test.each([
  ['update text', { web: '1' }, { 'web 1.0.1': { text: '=1.0.0' } }],
  ['upgrade web', { web: '1' }, { 'web 2.0.0': { text: '=1.0.0' } }],
  ['upgrade text', { text: '=1.1.0' }, { 'text 1.2.0': {} }],
  ['add text@=1.0.0', { text: '1.1' }, {}],
])('a yank warning names `%s` where that is what moves off it', async (command, dependencies, later) => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'web 1.0.0': { text: '=1.1.0' }, 'text 1.0.0': {}, 'text 1.1.0': {} });
  const me = await userOf(sandbox, 'me');
  const app = sandbox.project({ dependencies });
  await me.must(app, 'fetch');
  await sandbox.registry.addAll(later);
  await sandbox.registry.add('text', '1.1.0', { yanked: true });

  expect((await me.must(app, 'fetch')).warnings[0].hint).toContain(`\`mochi pkg ${command}\``);
  const [verb, ...packages] = command.split(' ');
  await me.must(app, verb, { packages });
  expect(app.locked()).not.toContain('text@1.1.0');
});

test.skipIf(process.platform === 'win32')('a relock opens no password prompt, and a command does', async () => {
  await using sandbox = await startSandbox();
  const repository = new GitRepository(sandbox);
  repository.commit({ 'mochi.toml': '[package]\nname = "secret"\nversion = "1.0.0"\n' });
  await using server = await repository.serve('word:word');
  const tools = sandbox.folder('tools');
  tools.write({ askpass: `#!/bin/sh\ntouch "${tools.path('asked')}"\necho word\n` });
  chmodSync(tools.path('askpass'), 0o755);
  sandbox.folder().write({ '.gitconfig': `[core]\naskPass = ${tools.path('askpass')}\n` });
  const app = sandbox.project();
  const watcher = await watched(sandbox, app, {
    GIT_ASKPASS: tools.path('askpass'),
    SSH_ASKPASS: tools.path('askpass'),
  });

  const { problem } = await saveAndRelock(watcher, app, { secret: { git: `http://${server.host}/` } });
  expect([problem.code, tools.exists('asked')]).toEqual([expect.stringContaining('GIT'), false]);
  await watcher.call('resolve');
  expect([app.locked(), tools.exists('asked')]).toEqual([['secret@1.0.0'], true]);
});

test('a save is relocked however soon it follows the command that starts the watch, even one that failed', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('json', '1.0.0');
  const [off, on] = [await userOf(sandbox, 'off'), await userOf(sandbox, 'on', { MOCHI_AUTO_RELOCK: '1' })];
  const apps = Array.from({ length: 12 }, (_, round) => sandbox.project({ name: `app${round}` }));
  for (const [round, app] of apps.entries()) {
    await off.must(app, 'resolve');
    await (round % 2 ? on.must(app, 'resolve') : on.call(app, 'remove', { packages: ['absent'] }));
    app.declare({ name: `app${round}`, dependencies: { json: '1' } });
  }
  await expect.poll(() => apps.filter((app) => app.locked().length === 0).length, { timeout: 30_000 }).toBe(0);
});
