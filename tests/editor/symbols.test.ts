// What a Mochi file imports: completion, hover, signature help and go to definition.

import { expect, test } from 'vitest';
import { codeCursorAt } from '../../daemon/services/editor/symbols/code-cursor';
import { pkg, umbrella } from '../io/workspace/manifests';
import { sharingOneDaemon } from '../support/sandbox';
import { startEditor } from './fake-editor';

const startSandbox = sharingOneDaemon();
const main = 'app/src/main.mochi';

const geometry = `import "text"

/// A place.
export type Point { x: int, y: int }
export type Shape = Circle(r: float) | Dot
export let SCALE = 1.5

/// Moves it. ![a](http://127.0.0.1/a) <b>$(zap)
///
/// # Not a heading
/// - not a list
///     \`not code\`
export fun shift(dx: int, x: int, by: map<string, int>): string {
  return text.describe()
}

fun hidden() {}
`;

const imports = `import "geo"
import "geo/area"
import "fast" as quick
import "./util"
import "kit"
`;

async function openApp(sandbox) {
  const { registry } = sandbox;
  await registry.add('text', '1.0.0');
  await registry.add('geo', '1.2.0', {
    dependencies: { text: '1' },
    files: { 'src/main.mochi': geometry, 'src/area.mochi': 'export fun square(side: int): int { return side }\n' },
  });
  await registry.add('real-name', '3.0.0');
  const root = sandbox.folder('ws');
  root.write({
    ...umbrella('*'),
    'app/mochi.toml': pkg(
      'app',
      '[dependencies]\ngeo = "1"\nkit = "1"\nfast = { package = "real-name", version = "3" }',
    ),
    [main]: `${imports}// here\n`,
    'app/src/util.mochi': 'export fun helper() {}\n',
    'kit/mochi.toml': pkg('kit'),
    'kit/src/main.mochi': 'export var count: int = 0\n',
  });
  await root.must('fetch');
  const editor = await startEditor(root, {
    capabilities: {
      textDocument: { signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } } },
    },
  });
  await editor.open(main);
  /** Asks with this code below the imports. */
  const ask = async (method: string, code: string) => {
    await editor.type(main, editor.text(main), imports + code.replace('|', ''));
    return editor.at(method, main, imports + code);
  };
  return { editor, ask, labels: async (code) => (await ask('completion', code))?.items.map(({ label }) => label) };
}

test('after the name of an import come its exports, however broken the text around it', async () => {
  await using sandbox = await startSandbox();
  const { editor, ask, labels } = await openApp(sandbox);
  const exported = ['Point', 'Shape', 'Circle', 'Dot', 'SCALE', 'shift'];
  for (const code of [
    'geo.|',
    'fun f( {\n print([geo.sh|',
    'let p: geo.| = "é😀',
    'if geo.in|x',
    'fun f(geo: int) {}\ngeo.|',
  ])
    expect(await labels(code), code).toEqual(exported);
  expect(await labels('area.|')).toEqual(['square']);
  expect(await labels('quick.|')).toEqual(['describe']);
  expect(await labels('kit.|')).toEqual(['count']);
  await editor.open('app/src/util.mochi', 'export fun unsaved() {}');
  expect(await labels('util.|')).toEqual(['unsaved']);
  expect((await ask('completion', 'print(geo.S|CA)')).items[4]).toMatchObject({
    detail: 'let SCALE: float',
    textEdit: { newText: 'SCALE', range: { start: { character: 10 }, end: { character: 13 } } },
  });
  expect(await labels('import "geo/|"')).toEqual(['geo/area']);
  expect(await labels('import "./|"')).toEqual(['./util']);
  expect(await labels('import "../../|"')).not.toContain('../../kit/src/main');

  // These are no business of a package manager.
  const shadowed = ['fun f(geo: int) {\n print(geo.|', 'for geo in xs {\n if geo.|'];
  for (const code of [...shadowed, 'ge|', 'fast.|', 'p.geo.|', '// geo.|', '"geo.|"', 'geo.SCALE.|', 'geo..|'])
    expect(await ask('completion', code), code).toBeNull();
});

test('an imported name has a hover, help with its arguments and a definition, and a local one has none', async () => {
  await using sandbox = await startSandbox();
  const { editor, ask } = await openApp(sandbox);
  const hover = async (code) => (await ask('hover', code))?.contents.value.split('\n');
  expect(await hover('print(geo.sh|ift(')).toEqual([
    '```mochi',
    'fun shift(dx: int, x: int, by: map<string, int>): string',
    '```',
    '',
    'Moves it. \\!\\[a\\](http\\://127.0.0.1/a) \\<b\\>\\$(zap)  ',
    '  ',
    '\\# Not a heading  ',
    '\\- not a list  ',
    `${'\u00a0'.repeat(4)}\\\`not code\\\``,
    '',
    '**geo 1.2.0** · `src/main.mochi`',
  ]);
  expect(await hover('quick.d|escribe()')).toContain('**real-name 3.0.0** · `src/main.mochi`');
  expect(await hover('fun f(p: Po|int) {}')).toContain('A place.');

  const parameterAt = async (code) => {
    const { signatures, activeParameter } = await ask('signatureHelp', code);
    const [{ label, parameters }] = signatures;
    return `${label.slice(0, parameters[activeParameter].label[0])}|`;
  };
  expect(await parameterAt('geo.shift(|')).toBe('fun shift(|');
  expect(await parameterAt('geo.shift(max(1, 2), "a, |b")')).toBe('fun shift(dx: int, |');
  expect(await parameterAt('geo.shift([1, 2], (3),\n {"a": 1, |')).toBe('fun shift(dx: int, x: int, |');
  expect(await parameterAt('let c = Circle(|)')).toBe('Circle(|');

  const placed = (file, line, character) => [{ uri: editor.uri(file), range: { start: { line, character } } }];
  const geo = '.mochi/deps/geo/src/main.mochi';
  expect(await ask('definition', 'geo.|shift(')).toMatchObject(placed(geo, 12, 11));
  expect(await ask('definition', 'kit.count|')).toMatchObject(placed('kit/src/main.mochi', 0, 11));
  expect(await editor.at('definition', main, 'geo/ar|ea')).toMatchObject(
    placed('.mochi/deps/geo/src/area.mochi', 0, 0),
  );
  expect(await editor.at('definition', main, './ut|il')).toMatchObject(placed('app/src/util.mochi', 0, 0));
  await editor.open(geo);
  expect(await editor.at('definition', geo, 'text.des|cribe')).toMatchObject(
    placed('.mochi/deps/text/src/main.mochi', 0, 11),
  );

  for (const code of ['fun own(a: int) {}\now|n(1)', 'geo.hid|den()', 'pri|nt(1)'])
    expect([await ask('hover', code), await ask('definition', code)], code).toEqual([null, []]);
  for (const code of ['fun own(a: int) {}\nown(|)', 'geo.shift(len(|', 'geo.shift()|', 'geo.SCALE(|'])
    expect(await ask('signatureHelp', code), code).toBeNull();
});

test('wherever a text is cut off, the name at the cursor is one that stands there', () => {
  for (let length = 0; length <= geometry.length; length++) {
    const text = geometry.slice(0, length);
    for (const offset of [length, length >> 1]) {
      const { use } = codeCursorAt(text, offset);
      if (use)
        expect([text.slice(use.start, use.end), use.start <= offset, offset <= use.end]).toEqual([
          use.name,
          true,
          true,
        ]);
    }
  }
});
