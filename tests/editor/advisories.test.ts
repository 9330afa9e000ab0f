import { expect, test } from 'vitest';
import { feedFiles, lockedApp, overflow } from '../audit/scene';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { startEditor } from './fake-editor';
import { manifest } from './scene';

const startSandbox = sharingOneDaemon();
const patiently = { timeout: 30_000 };
const signer = 'https://issuer.example acme/web .github/workflows/publish.yml';

/** An app that locked `text` through `web` before its patch came out. */
async function openApp(sandbox, { env = {}, options = {}, advisories = [overflow] } = {}) {
  await sandbox.registry.addAll({ 'text 1.0.0': {}, 'json 1.0.0': {}, 'json 2.0.0': {} });
  await sandbox.registry.add('web', '1.0.0', { dependencies: { text: '^1' }, line: { pr: { signer } } });
  const { app } = await lockedApp(sandbox, { dependencies: { json: '^1', web: '1' } }, env);
  await sandbox.registry.addAll({ 'text 1.0.2': {}, 'text 1.1.0': {} });
  sandbox.registry.write(feedFiles(...advisories));
  const editor = await startEditor(app, { options });
  await editor.open(manifest);
  const fixesAt = async (place) =>
    (await editor.at('codeAction', manifest, place)).filter(({ title }) => title.startsWith('Fix'));
  const warned = () => editor.until(() => editor.published.get(editor.uri(manifest))?.diagnostics.length > 0);
  return { app, editor, fixesAt, warned };
}

test('an advisory marks the line that brings it in, and its quick fix moves the lock', async () => {
  await using sandbox = await startSandbox();
  const { app, editor, fixesAt, warned } = await openApp(sandbox);
  await warned();
  expect([await editor.state(), await editor.diagnostics(manifest)]).toMatchInlineSnapshot(`
    [
      "locked",
      [
        [
          ""1"",
          "warning",
          "\`text@1.0.0\` is affected by MCHI-2026-0001 (high): Padding overflows its buffer
    hint: it is patched in >=1.0.2; \`mochi pkg audit fix\` finds the way out, or what blocks it",
        ],
      ],
    ]
  `);
  expect(await editor.hover(manifest, 'w|eb')).toContain(`Signed by \`${signer}\`\n\nNo advisory affects it.`);

  const [fix] = await fixesAt('w|eb');
  expect(fix).toMatchObject({ title: 'Fix MCHI-2026-0001: move text to 1.0.2', kind: 'quickfix' });
  await editor.type(manifest, '[dependencies]', '[dependencies] # unsaved');
  await expect(editor.apply(fix)).rejects.toThrow('a manifest is not saved');
  await editor.save(manifest);
  await editor.apply(fix);
  expect(app.locked()).toEqual(['json@1.0.0', 'text@1.0.2', 'web@1.0.0']);
  await expect.poll(() => editor.state(), patiently).toBe('locked');
  expect(await editor.diagnostics(manifest)).toEqual([]);
});

test("a fix that raises a range is an edit, and a feed's words stay text in the hover", async () => {
  await using sandbox = await startSandbox();
  const title = '![x](https://example.com/x.png)';
  const advisories = [{ id: 'A-1', package: 'json', versions: '<2', patched: '>=2', severity: 'low', title }];
  const { editor, fixesAt, warned } = await openApp(sandbox, { advisories });
  await warned();
  const line = '- `A-1` (low): \\!\\[x\\](https\\://example.com/x.png); patched in `>=2`';
  expect(await editor.hover(manifest, 'js|on')).toContain(`**Advisories**:\n${line}`);

  const before = editor.text(manifest);
  await editor.type(
    manifest,
    '[dependencies]',
    '[workspace.audit]\nignore = ["A-1"]\nignore-reasons.A-1 = "unused"\n[dependencies]',
  );
  await expect.poll(() => editor.hover(manifest, 'js|on'), patiently).toContain('(low, ignored)');
  expect(await editor.diagnostics(manifest)).toEqual([]);

  await editor.type(manifest, editor.text(manifest), before);
  await warned();
  await editor.apply((await fixesAt('js|on'))[0]);
  expect([editor.text(manifest), await editor.diagnostics(manifest)]).toEqual([before.replace('^1', '^2.0.0'), []]);
});

test('a slow feed holds nothing up, is shown when it comes, and is not asked at every keystroke', async () => {
  await using sandbox = await startSandbox();
  const server = await serveFolder(sandbox.registry.dir);
  let release: () => void;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  server.before = () => held;
  const { editor, warned } = await openApp(sandbox, { env: { MOCHI_ADVISORIES: `${server.url}/advisories` } });
  expect(await editor.diagnostics(manifest)).toEqual([]);
  expect(await editor.hover(manifest, 'w|eb')).not.toContain('No advisory');
  release();
  await warned();
  await editor.type(manifest, '[dependencies]', '[dependencies] # typed');
  await expect.poll(() => editor.diagnostics(manifest), patiently).toHaveLength(1);
  expect(server.asked('/advisories/index.jsonl')).toHaveLength(1);
});

test('an untrusted folder is offered no change of the lock, and a lost signer marks its line', async () => {
  await using sandbox = await startSandbox();
  const { editor, fixesAt, warned } = await openApp(sandbox, { options: { trusted: false } });
  await warned();
  expect(await fixesAt('w|eb')).toEqual([]);

  await sandbox.registry.add('web', '2.0.0');
  await editor.type(manifest, 'web = "1"', 'web = "2"');
  const unsigned = () => editor.diagnostics(manifest);
  await expect.poll(unsigned, patiently).toEqual([['"2"', 'error', expect.stringContaining('is unsigned')]]);
});
