import { expect, test } from 'vitest';
import { pkg, umbrella } from '../io/workspace/manifests';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon } from '../support/sandbox';
import { startEditor } from './fake-editor';
import { main, manifest, openApp } from './scene';

const startSandbox = sharingOneDaemon();

test('a hover says why, in the manifest, the lock and an import', async () => {
  await using sandbox = await startSandbox();
  const { app, editor } = await openApp(sandbox);
  await Promise.all([editor.open('mochi.lock'), editor.open(main)]);
  const json = await editor.hover(manifest, '"@m/j|son"');
  expect(json).toMatchInlineSnapshot(`
    "**@m/json 1.0.0** · locked

    Why it is here:
    - app → @m/json \`^1\`

    The newest is **2.0.0**, but:
    - your manifest depends on @m/json ^1

    \`mochi pkg upgrade\` gets there.

    Nothing that this project uses has changed in 2.0.0.

    Capabilities: \`fs.read\`; through its dependencies, \`clock\`"
  `);
  expect(await editor.hover('mochi.lock', 'name = "te|xt"')).toMatchInlineSnapshot(`
    "**text 1.0.0** · locked · \`MIT\`

    Why it is here:
    - app → @m/json \`^1\` → text \`^1\`
    - app → web \`1\` → text \`>=1, <3\`

    The newest is **2.0.0**, but:
    - your manifest depends on @m/json ^1

    \`mochi pkg upgrade\` gets there.

    Nothing that this project uses has changed in 2.0.0.

    Capabilities: \`clock\`"
  `);
  expect(await editor.hover('mochi.lock', '"@m/json@1|.0.0"')).toBe(json);
  expect(await editor.at('hover', main, '"@m/|json"')).toEqual({
    contents: { kind: 'markdown', value: json },
    range: { start: { line: 0, character: 10 }, end: { line: 0, character: 34 } },
  });
  expect(await editor.hover(manifest, 'na|me')).toBeUndefined();

  await editor.type(manifest, '"^1"', '"^2"');
  expect(await editor.hover(manifest, '"^|2"')).toContain('**@m/json 2.0.0** · the lock still has 1.0.0');
  expect(app.locked()).toContain('@m/json@1.0.0');
});

test('text from a registry stays text', async () => {
  await using sandbox = await startSandbox();
  const markup = '`\n\n![a](http://127.0.0.1/a) <b>$(zap)';
  await sandbox.registry.add('odd', '1.0.0', { line: { lk: markup, dp: { message: markup } }, yanked: markup });
  const editor = await startEditor(sandbox.project({ dependencies: { odd: '=1.0.0' } }));
  await editor.open(manifest);
  const hover = await editor.hover(manifest, 'o|dd');
  expect(hover).toContain("**Yanked**: `' ![a](http://127.0.0.1/a) <b>$(zap)`");
  expect(hover.replace(/`[^`\n]*`/g, '')).not.toMatch(/[`[<$]/);
  expect(hover).toContain("**Deprecated**: `' ![a](http://127.0.0.1/a) <b>$(zap)`");
  expect(await editor.diagnostics(manifest)).toEqual(
    ['is yanked', 'is deprecated'].map((says) => ['"=1.0.0"', 'warning', expect.stringContaining(says)]),
  );
});

test("the project's own registry answers, as it does for the command", async () => {
  await using sandbox = await startSandbox({ MOCHI_REGISTRY: undefined });
  await sandbox.registry.add('private', '1.4.0');
  const server = await serveFolder(sandbox.registry.dir);
  const app = sandbox.project({ dependencies: { private: '1' }, more: `[registry]\ndefault = "${server.url}"` });
  const editor = await startEditor(app);
  await editor.open(manifest);
  const [{ version }] = (await app.json('why', 'private')).versions;
  expect(await editor.hover(manifest, 'priv|ate')).toContain(`**private ${version}** · not locked yet`);

  const other = await serveFolder(sandbox.registry.dir);
  await editor.type(manifest, server.url, other.url);
  expect(await editor.diagnostics(manifest)).toEqual([['[', 'information', expect.any(String)]]);
  expect(other.requests).toEqual([]);
  await editor.save(manifest);
  expect(await editor.diagnostics(manifest)).toEqual([]);
});

test('inlay hints, the tree and go to source', async () => {
  await using sandbox = await startSandbox();
  const { app, editor } = await openApp(sandbox, { fetched: true });
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const hints = () => editor.request('textDocument/inlayHint', { textDocument: { uri: editor.uri(manifest) }, range });
  expect(await hints()).toMatchObject([
    { position: { line: 4, character: 16 }, label: 'locked 1.0.0, newest 2.0.0' },
    { position: { line: 5, character: 9 }, label: 'locked 1.0.0' },
  ]);
  await editor.type(manifest, '"^1"', '"^2"');
  expect((await hints())[0].label).toBe('will lock 2.0.0');
  await editor.type(manifest, '"^2"', '"^1"');

  const below = (id) => editor.request('mochi/dependencies', { root: app.dir, id });
  expect(await below()).toMatchObject([{ id: 'app@0.1.0', hasDependencies: true }]);
  expect(await below('app@0.1.0')).toMatchObject([{ id: '@m/json@1.0.0', location: { line: 5 } }, { name: 'web' }]);
  expect(await below('web@1.0.0')).toMatchObject([{ name: 'text', location: { file: app.path('mochi.lock') } }]);
  expect((await editor.request('mochi/why', { root: app.dir, id: 'text@1.0.0' })).markdown).toContain('→ text');

  await editor.open(main);
  const entry = [{ uri: editor.uri('.mochi/deps/web/src/main.mochi') }];
  expect(await editor.at('definition', main, '"w|eb"')).toMatchObject(entry);
  expect(await editor.at('definition', manifest, 'w|eb')).toMatchObject(entry);
  await editor.open('.mochi/deps/web/mochi.toml');
  expect(await editor.hover('.mochi/deps/web/mochi.toml', 'te|xt')).toContain('**text 1.0.0** · locked');
  expect(await editor.request('mochi/projects')).toHaveLength(1);
});

test('completion of names, versions, features, capabilities and keys', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  const offered = async (line, file = manifest, old = 'web = "1"') => {
    await editor.type(file, old, `${line.replace('|', '')} # here`);
    const { items } = await editor.at('completion', file, `${line} # here`);
    await editor.type(file, `${line.replace('|', '')} # here`, old);
    return items.map(({ textEdit }) => textEdit.newText);
  };
  expect(await offered('ext|')).toEqual(['extra = "^0.3.1"', 'text = "^2.0.0"']);
  expect(await offered('text = "|"')).toEqual(['"^2.0.0"', '"^1.0.0"']);
  expect(await offered('text = { version = "~1|')).toEqual(['"~1.0.0"']);
  expect(await offered('"@m/json" = { version = "1", features = [|] }', manifest, '"@m/json" = "^1"')).toEqual([
    '"fast"',
  ]);
  expect(await offered('web = { version = "😀", capabilities = [\r\n"env", # [\r\n"fs.|"] }')).toContain('"fs.read"');
  expect(await offered('web = { optional = | }')).toEqual(['true', 'false']);
  expect(await offered('web = { version = "1", def| }')).toContain('default-features');
  expect(await offered('[targets.|')).toContain('python');
  expect(await offered('lic|', manifest, 'version = "0.1.0"')).toEqual(expect.not.arrayContaining(['name', 'git']));
  expect(await offered('lic|', manifest, 'version = "0.1.0"')).toContain('license');
  await editor.open(main);
  expect(await offered('import "|"', main, 'import "web"')).toEqual(['@m/json', 'web']);
});

test('members in a loop are marked in each manifest, and still hover', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('ws');
  root.write({
    ...umbrella('*'),
    'a/mochi.toml': pkg('a', '[dependencies]\nb = "1"'),
    'b/mochi.toml': pkg('b', '[dependencies]\na = "1"'),
  });
  const editor = await startEditor(root);
  await editor.open('a/mochi.toml');
  expect(await editor.diagnostics('b/mochi.toml')).toEqual([['a', 'error', expect.stringContaining('a -> b -> a')]]);
  expect(await editor.hover('a/mochi.toml', '|b = ')).toContain('**b 1.0.0**');
  await editor.type('a/mochi.toml', '[dependencies]', '[dev-dependencies]');
  expect(await editor.diagnostics('b/mochi.toml')).toEqual([]);
});

test('a hover on a renamed dependency is about the package that it stands for', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'fast-json 1.5.0': { json: '1' } });
  const app = sandbox.project({ dependencies: { json: { package: 'fast-json', version: '1' } } });
  await app.must('lock');
  const editor = await startEditor(app);
  await editor.open(manifest);
  expect(await editor.hover(manifest, 'js|on =')).toContain('**fast-json 1.5.0**');
});
