// What the language server protocol demands of any server.

import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { FakeEditor, startEditor } from './fake-editor';
import { manifest, openApp } from './scene';

const startSandbox = sharingOneDaemon();

test('nothing is taken before `initialize` or after `shutdown`', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project();
  const editor = new FakeEditor(app, app.start('lsp'));
  const initialize = () => editor.request('initialize', { processId: null, rootUri: null, capabilities: {} });

  await editor.open(manifest);
  await expect(editor.request('mochi/projects')).rejects.toMatchObject({ code: -32002 });
  await initialize();
  expect(await editor.request('mochi/projects')).toEqual([]);
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  await editor.request('shutdown');
  await expect(editor.request('mochi/projects')).rejects.toMatchObject({ code: -32600 });
  await editor.connection.sendNotification('exit');
  expect(await editor.command.ended).toMatchObject({ status: 0, stderr: '' });
});

test('`exit` without `shutdown` ends with 1', async () => {
  await using sandbox = await startSandbox();
  const editor = await startEditor(sandbox.project());
  await editor.open(manifest, '# { "method": "shutdown" }');
  await editor.connection.sendNotification('exit');
  expect(await editor.command.ended).toMatchObject({ status: 1, stderr: '' });
});

test('an editor gets only the forms that it has said it knows', async () => {
  await using sandbox = await startSandbox();
  const capabilities = { textDocument: { hover: { contentFormat: ['plaintext'] } } };
  const { editor } = await openApp(sandbox, { capabilities });
  const { contents } = await editor.at('hover', manifest, '@m/j|son');
  expect(contents).toEqual({ kind: 'plaintext', value: expect.stringMatching(/^@m\/json 1\.0\.0 · locked\n/) });
  expect(contents.value).not.toMatch(/\*\*|\\/);
  expect(await editor.at('codeAction', manifest, '@m/j|son')).toEqual([]);
});

test('quick fixes are offered only where that kind is asked for', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  const position = { line: 4, character: 3 };
  const place = { textDocument: { uri: editor.uri(manifest) }, range: { start: position, end: position } };
  const ask = (kind) =>
    editor.request('textDocument/codeAction', { ...place, context: { diagnostics: [], only: [kind] } });
  expect(await ask('quickfix')).toMatchObject([{ title: expect.stringContaining('Upgrade @m/json to 2.0.0') }]);
  expect(await ask('source.fixAll')).toEqual([]);
});

test('no completion replaces several lines', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  await editor.type(manifest, 'web = "1"', 'web = """\r\n1"""');
  expect(await editor.at('completion', manifest, '|1"""')).toBeNull();
});

test('a header is completed down to the ecosystems', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  await editor.type(manifest, '[dependencies]', '[targets.publish.npm]\r\n[dependencies]');
  const labelsAt = async (place) => (await editor.at('completion', manifest, place)).items.map(({ label }) => label);
  expect(await labelsAt('targets.pub|lish')).toContain('publish');
  expect(await labelsAt('publish.n|pm')).toEqual(expect.arrayContaining(['npm', 'pypi']));
});
