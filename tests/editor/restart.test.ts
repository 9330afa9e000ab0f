// Few editors start a language server again, so `mochi pkg lsp` outlives the daemon.

import { expect, test } from 'vitest';
import { EditorState } from '../../client/verbs/editor/editor-state';
import { startSandbox } from '../support/sandbox';
import { manifest, openApp } from './scene';

test('an editor goes on, with its unsaved text, after the daemon is restarted or killed', async () => {
  await using sandbox = await startSandbox();
  const { app, editor } = await openApp(sandbox);
  await editor.type(manifest, 'web = "1"', 'web = "9"');
  const before = await editor.diagnostics(manifest);
  expect(before).toContainEqual([expect.any(String), 'error', expect.stringContaining('web')]);

  const { pid } = await app.json('daemon', 'restart');
  expect(await editor.diagnostics(manifest)).toEqual(before);

  process.kill(pid, 'SIGKILL');
  await editor.type(manifest, 'web = "9"', 'web = "1"');
  expect(await editor.hover(manifest, 'w|eb =')).toContain('1.0.0');
  expect(await editor.state()).toBe('locked');
  await editor.request('shutdown');
  await editor.connection.sendNotification('exit');
  expect(await editor.command.ended).toMatchObject({ status: 0, stderr: '' });
});

test('a new server is asked again only what is safe to repeat, and nothing of the old one is left standing', () => {
  const state = new EditorState();
  const uri = 'file:///mochi.toml';
  state.fromEditor({ id: 1, method: 'initialize', params: {} });
  state.fromServer({ id: 1, result: {} });
  state.fromEditor({ method: 'textDocument/didOpen', params: { textDocument: { uri, version: 1, text: 'old' } } });
  state.fromServer({ method: 'textDocument/publishDiagnostics', params: { uri, diagnostics: [{}] } });
  state.fromServer({ id: 0, method: 'workspace/inlayHint/refresh' });
  state.fromEditor({ id: 2, method: 'textDocument/hover' });
  const contentChanges = [{ text: 'new' }];
  state.fromEditor({ method: 'textDocument/didChange', params: { textDocument: { uri, version: 2 }, contentChanges } });
  state.fromEditor({ id: 3, method: 'workspace/executeCommand' });
  state.fromEditor({ id: 4, method: 'textDocument/hover' });

  const { toEditor, toServer } = state.handOver();
  expect(toEditor).toMatchObject([
    { id: 2, error: { code: -32801 } },
    { id: 3, error: { code: -32801 } },
    { params: { uri, diagnostics: [] } },
  ]);
  expect(toServer).toMatchObject([
    { method: 'initialize' },
    { params: { textDocument: { uri, version: 2, text: 'new' } } },
    { id: 4 },
  ]);
  expect(state.fromServer({ id: toServer[0].id, result: {} })).toBe(false);
  expect(state.fromEditor({ id: 0, result: null })).toBe(false);
});
