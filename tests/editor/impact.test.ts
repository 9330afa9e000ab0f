import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { startEditor } from './fake-editor';
import { main, manifest } from './scene';

const startSandbox = sharingOneDaemon();
const patiently = { timeout: 30_000 };

/** `json` 2 takes `parse` away, and only it goes with `text` 2. The daemon is shared, so each has its own tarballs. */
async function openApp(sandbox, env = {}) {
  const source = (name) => ({
    'src/main.mochi': `export fun ${name}() {}\nexport fun kept() {}\n// ${sandbox.registry.dir}\n`,
  });
  await sandbox.registry.addAll({ 'text 1.0.0': {}, 'text 2.0.0': {} });
  await sandbox.registry.add('json', '1.0.0', { dependencies: { text: '1' }, files: source('parse') });
  await sandbox.registry.add('json', '2.0.0', { dependencies: { text: '2' }, files: source('decode') });
  const files = { [main]: 'import "json"\njson.parse()\n' };
  const app = sandbox.project({ dependencies: { json: '^1' }, files }).withEnv(env);
  await app.must('fetch');
  const editor = await startEditor(app);
  await Promise.all([editor.open(manifest), editor.open(main)]);
  const titles = async () => (await editor.at('codeAction', manifest, 'js|on')).map(({ title }) => title);
  return { app, editor, titles };
}

test('the hover, the upgrade and the fix of a conflict say what they break, in unsaved text too', async () => {
  await using sandbox = await startSandbox();
  const { app, editor, titles } = await openApp(sandbox);
  const [{ breaks }] = (await app.json('outdated', '--impact')).packages;
  expect(breaks).toMatchObject([{ line: 2, reason: '`parse` is removed' }]);
  const breaking = '(breaks your code at main.mochi:2: parse is removed)';
  expect(await editor.hover(manifest, 'js|on')).toContain(
    '**2.0.0 breaks this project**:\n- `src/main.mochi:2`: `parse` is removed',
  );
  expect(await titles()).toEqual([`Upgrade json to 2.0.0 ${breaking}`]);

  await editor.type(manifest, 'json = "^1"', 'json = "^1"\ntext = "^2"');
  const fixes = await editor.at('codeAction', manifest, 'js|on');
  expect(fixes).toContainEqual(
    expect.objectContaining({ title: `Raise json from ^1 to ^2.0.0 ${breaking}`, isPreferred: false }),
  );
  expect(await titles()).toContain('Lower text from ^2 to ^1.0.0');
  await editor.type(manifest, '\ntext = "^2"', '');

  await editor.type(main, 'parse', 'kept');
  expect(await editor.hover(manifest, 'js|on')).toContain('Nothing that this project uses has changed in 2.0.0.');
  expect(await titles()).toEqual(['Upgrade json to 2.0.0 (nothing that this project uses has changed)']);
  await editor.type(main, 'kept()', 'kept(');
  expect(await editor.hover(manifest, 'js|on')).toContain('What 2.0.0 breaks here is not known: src/main.mochi cannot');
});

test('a hover follows a new release of what was in the way', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'text 1.0.0': {}, 'text 2.0.0': {}, 'web 1.0.0': { text: '1' } });
  const app = sandbox.project({ dependencies: { web: '1' } });
  await app.must('lock');
  const editor = await startEditor(app);
  await editor.open('mochi.lock');
  const hover = () => editor.hover('mochi.lock', 'name = "te|xt"');
  await expect.poll(hover, patiently).toContain('web 1.0.0 depends on text');
  await sandbox.registry.addAll({ 'web 1.1.0': { text: '2' } });
  await expect.poll(hover, patiently).toContain('Only the lock holds it back');
});

test('a hover waits for no download, and knows more once it has come', async () => {
  await using sandbox = await startSandbox();
  const server = await serveFolder(sandbox.registry.dir);
  const { editor, titles } = await openApp(sandbox, { MOCHI_REGISTRY: server.url });
  let release: () => void;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  server.before = (path) => path.startsWith('/blobs/') && held;
  await expect.poll(() => editor.hover(manifest, 'js|on'), patiently).toContain('Reading 2.0.0 to see what it breaks');
  expect(await titles()).toEqual(['Upgrade json to 2.0.0']);
  release();
  await expect.poll(() => editor.hover(manifest, 'js|on'), patiently).toContain('`parse` is removed');
});
