import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandsNamedIn } from '../../daemon/services/editor/named-commands';
import { shellWord } from '../../protocol/shell-word';
import { sharingOneDaemon } from '../support/sandbox';
import { startEditor, usualCapabilities } from './fake-editor';
import { main, manifest, openApp } from './scene';

const startSandbox = sharingOneDaemon();
const capabilities = { ...usualCapabilities, window: { showMessage: {} } };

test('a fresh clone offers to fetch, and the status follows the packages whoever moves them', async () => {
  await using sandbox = await startSandbox();
  const { app, editor } = await openApp(sandbox, { capabilities });
  const status = () => editor.statuses.at(-1);
  await editor.until(() => editor.questions.length > 0);
  expect(status()).toMatchObject({ state: 'locked', unfetched: { missing: 3, stale: 0 } });
  expect(editor.questions).toMatchObject([{ message: 'my app é: 3 packages are not fetched.' }]);
  expect(app.exists('.mochi')).toBe(false);
  editor.questions[0].answer({ title: 'Fetch' });
  await editor.until(() => status().message === '3 packages are locked');
  expect([status().unfetched, app.exists('.mochi/deps/web')]).toEqual([undefined, true]);

  await sandbox.registry.add('web', '1.1.0');
  const installed = app.read('mochi.lock');
  await app.must('update', 'web');
  await app.must('fetch');
  app.write({ 'mochi.lock': installed });
  await editor.until(() => status().message === '1 package is not at the locked version');
  await app.must('fetch');
  await editor.until(() => status().message === '3 packages are locked');
  rmSync(app.path('.mochi/deps.json'));
  expect(await editor.request('mochi/projects')).toMatchObject([{ unfetched: { missing: 3 } }]);
  expect(editor.questions).toHaveLength(1);
});

test('so does a clone without a lock', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const app = sandbox.project({ dependencies: { left: '1' } });
  const editor = await startEditor(app, { capabilities });
  await editor.until(() => editor.questions.length > 0);
  expect(editor.questions).toMatchObject([{ message: 'app: there is no lock yet.' }]);
  editor.questions[0].answer({ title: 'Fetch' });
  await editor.until(() => editor.statuses.at(-1).message === '1 package is locked');
});

test('an untrusted clone is asked nothing, and offered no command', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox, { capabilities, options: { trusted: false } });
  await editor.open(main, '');
  expect(await editor.diagnostics(manifest)).toContainEqual([
    'web',
    'hint',
    expect.stringContaining('mochi pkg remove'),
  ]);
  expect([await editor.at('codeAction', manifest, 'w|eb'), editor.questions]).toEqual([[], []]);
});

test('the command that a hint names is a quick fix, for a warning too, and its failure is told', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'idle 1.0.0': {} });
  const app = sandbox.project({ dependencies: { idle: '1', left: '1' }, files: { [main]: 'import "left"\n' } });
  await app.must('fetch');
  await sandbox.registry.add('left', '1.0.1');
  await sandbox.registry.add('left', '1.0.0', { yanked: 'run `mochi pkg cache clean`' });
  const editor = await startEditor(app);
  await editor.open(manifest);
  const [update] = await editor.at('codeAction', manifest, 'le|ft');
  const [remove] = await editor.at('codeAction', manifest, 'id|le');
  expect([update.title, remove.title]).toEqual(['Run mochi pkg update left', 'Run mochi pkg remove idle']);
  await editor.apply(update);
  expect(app.locked()).toEqual(['idle@1.0.0', 'left@1.0.1']);

  await editor.type(manifest, '[dependencies]', '[dependencies] # unsaved');
  await expect(editor.apply(remove)).rejects.toThrow('a manifest is not saved');
  await editor.close(manifest);
  await editor.apply(remove);
  expect(app.locked()).toEqual(['left@1.0.1']);
  await expect(editor.apply(remove)).rejects.toThrow(/`mochi pkg remove` failed: .*idle/);
});

test('a hint gives its commands word for word, but none that needs more from the user', () => {
  const named = (hint) => commandsNamedIn({ message: 'run `mochi pkg cache clean`', hint });
  for (const word of ['a@>=1, <2', "it's $HOME", 'C:\\my "x"'])
    expect(named(`run \`mochi pkg add ${shellWord(word)}\`, then \`mochi pkg lock\``)).toEqual([
      ['add', word],
      ['lock'],
    ]);
  expect(named('run the command again with `--accept-signers`')).toEqual([['lock', '--accept-signers']]);
  expect(named('`mochi pkg new <PATH>`, `mochi pkg login http://127.0.0.1`, `mochi pkg lock --fix N`')).toEqual([]);
});
