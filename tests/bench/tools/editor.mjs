import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { scratch } from '../harness/scratch.mjs';
import { mochiCommand } from './mochi.mjs';

/** An editor with one file of a project open, on `mochi pkg lsp`. */
export async function openEditor(env, app, text, file = 'mochi.toml') {
  const [node, ...words] = mochiCommand;
  const child = spawn(node, [...words, 'lsp'], { cwd: scratch, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const heard = new EventEmitter();
  connection.onNotification('textDocument/publishDiagnostics', ({ version, diagnostics }) =>
    heard.emit(`${version}`, diagnostics),
  );
  connection.onNotification('mochi/status', ({ state }) => heard.emit(`state ${state}`));
  connection.listen();

  const uri = pathToFileURL(join(app, file)).href;
  let version = 1;
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'toml', version, text },
  });
  return {
    ask: (method, line, character) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position: { line, character } }),
    /** It waits for no diagnostics. */
    replaceLine(line, text) {
      const range = { start: { line, character: 0 }, end: { line, character: 1000 } };
      return connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version: ++version },
        contentChanges: [{ range, text }],
      });
    },
    /** Gives the diagnostics. */
    async type(text) {
      const answered = once(heard, `${++version}`);
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
      return (await answered)[0];
    },
    /** Gives the times to the new lock, which follows the packages, and to the status that says so. */
    async save(text) {
      const watcher = watch(app, (_, file) => heard.emit(`file ${file}`));
      const start = performance.now();
      const timeTo = (event) => once(heard, event).then(() => performance.now() - start);
      const ends = Promise.all([timeTo('file mochi.lock'), timeTo('state locked')]);
      writeFileSync(join(app, 'mochi.toml'), text);
      await connection.sendNotification('textDocument/didSave', { textDocument: { uri } });
      const [lock, status] = await ends;
      watcher.close();
      return { lock, status };
    },
    close: () => child.stdin.end() && once(child, 'close'),
  };
}
