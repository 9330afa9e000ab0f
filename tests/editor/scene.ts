import { startEditor } from './fake-editor';

export const manifest = 'mochi.toml';
export const main = 'src/main.mochi';

/** A locked app that needs `text` through `json` and `web`, in CRLF and with wide characters before each position. */
export async function openApp(sandbox, { fetched = false, ...editorOptions } = {}) {
  const { registry } = sandbox;
  await registry.add('text', '1.0.0', { license: 'MIT', capabilities: ['clock'] });
  await registry.add('text', '2.0.0', { capabilities: ['clock'] });
  await registry.add('@m/json', '1.0.0', {
    dependencies: { text: '^1' },
    features: { fast: [] },
    capabilities: ['fs.read'],
  });
  await registry.add('@m/json', '2.0.0', { dependencies: { text: '>=1' }, capabilities: ['fs.read'] });
  await registry.add('web', '1.0.0', { dependencies: { text: '>=1, <3' } });
  await registry.add('extra', '0.3.1');
  const lines = [
    '[package]',
    'name = "app" # é😀',
    'version = "0.1.0"',
    '[dependencies]',
    '"@m/json" = "^1" # 😀',
    'web = "1"',
    '',
  ];
  const source = '/* 😀é */ import "@m/json" as json\r\nimport "web"\r\nprint(json.describe())\r\n';
  const app = sandbox.folder('my app é').declare({ manifest: lines.join('\r\n'), files: { [main]: source } });
  const daemon = await sandbox.connect();
  await daemon.sendRequest(fetched ? 'fetch' : 'resolve', {
    cwd: app.dir,
    env: { ...sandbox.env, MOCHI_AUTO_RELOCK: '0' },
  });
  const editor = await startEditor(app, editorOptions);
  await editor.open(manifest);
  return { app, editor };
}
