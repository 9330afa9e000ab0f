import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { removeValue, setValue } from '../../../daemon/core/manifest/edit';

const table = (body) => `[dependencies]\n${body}\n`;
const a = ['dependencies', 'a'];
const members = ['workspace', 'members'];
const workspace = (list) => `[workspace]\nmembers = ${list}\n`;

test.each([
  ['a string keeps its quotes', table("a  = '1' # why"), [...a, 'version'], '2', table("a  = '2' # why")],
  [
    'inline',
    table('a = {version="1",optional=true}'),
    [...a, 'version'],
    '2',
    table('a = {version="2",optional=true}'),
  ],
  [
    'dotted keys',
    table('a.version = "1"\nb = "1"'),
    [...a, 'optional'],
    true,
    table('a.version = "1"\na.optional = true\nb = "1"'),
  ],
  [
    'a table of its own',
    '[dependencies.a]\n  version = "1"\n',
    [...a, 'tag'],
    'x',
    '[dependencies.a]\n  version = "1"\n  tag = "x"\n',
  ],
  [
    'a string becomes a table',
    table("a = '1' # c"),
    [...a, 'features'],
    ['x'],
    table(`a = { version = '1', features = ["x"] } # c`),
  ],
  ['a table changes key by key', table('a = {version="1", tag="x"}'), a, { version: '1' }, table('a = {version="1"}')],
  [
    'sorted stays sorted',
    table('"@s/z" = "1"\n# on b\nb = "1"'),
    a,
    '1',
    table('"@s/z" = "1"\na = "1"\n# on b\nb = "1"'),
  ],
  [
    'unsorted gets it last',
    table('c = "1"\nb = "1"\n\n# on x\n[x]'),
    a,
    '1',
    table('c = "1"\nb = "1"\na = "1"\n\n# on x\n[x]'),
  ],
  [
    'a missing table',
    '[a]\r\n',
    ['workspace', 'overrides', '@s/b'],
    '1',
    '[a]\r\n\r\n[workspace.overrides]\r\n"@s/b" = "1"\r\n',
  ],
  ['an array on one line', workspace("['a', 'c']"), members, ['a', 'b', 'c'], workspace(`['a', "b", 'c']`)],
  ['an array of lines', workspace('[\n  "a" # c\n]'), members, ['a', 'b'], workspace('[\n  "a", # c\n  "b"\n]')],
  ['an element goes', workspace('[\n  "a", # c\n  "b", # d\n]'), members, ['b'], workspace('[\n  "b", # d\n]')],
  ['beside a broken line', table('b = "\nc = "1"'), ['dependencies', 'c'], '2', table('b = "\nc = "2"')],
])('setting: %s', (_name, before, path, value, after) => {
  expect(setValue(before, path, value)).toBe(after);
});

test.each([
  ['only its line and comment', table('b = "1" # on b\na = "1" # on a\nc = "1"'), table('b = "1" # on b\nc = "1"')],
  ['the last entry leaves its header', `[x]\n\n${table('a = "1"')}`, '[x]\n\n[dependencies]\n'],
  ['every dotted key', table('a.version = "1"\nb = "1"\na.optional = true'), table('b = "1"')],
  ['a table of its own', '[x]\n\n[dependencies.a]\nversion = "1"\n\n[y]\n', '[x]\n\n[y]\n'],
  ['from an inline table', 'dependencies = { a = "1", b = "1" }\n', 'dependencies = { b = "1" }\n'],
])('removing: %s', (_name, before, after) => {
  expect(removeValue(before, a)).toBe(after);
});

describe('for every way to write dependencies', () => {
  const name = fc.constantFrom('a', 'b', 'c', 'd-e', '"@s/f"', "'g'");
  const entries = fc.uniqueArray(fc.tuple(name, fc.nat(3), fc.constantFrom('', ' # é, "x"')), {
    selector: ([key]) => key,
    maxLength: 4,
  });
  const spell = ([key, style]) =>
    [`${key} = "1"`, `${key}='1'`, `${key} = { version = "1", features = ["x"] }`, `${key}.version = "1"`][style];
  const lines = (list, prefix = '', comma = '') =>
    list.map((entry) => `${prefix}${spell(entry)}${comma}${entry[2]}\n`).join('');
  const head = '[package]\nname = "app" # ours\n';
  const layouts = [
    (list) => `${head}\n[dependencies]\n${lines(list)}`,
    (list) => `${head}[dependencies] # c\n${lines(list, '\t')}\n# about features\n[features]\n`,
    (list) => `${lines(list, 'dependencies.')}${head}`,
    (list) => `dependencies = {${list.map(spell).join(', ')}}\n${head}`,
    (list) => `dependencies = {\n${lines(list, '  ', ',')}}\n${head}`,
    (list) => head + list.map(([key, , comment]) => `\n[dependencies.${key}]\nversion = "1"${comment}\n`).join(''),
  ];
  const manifests = fc
    .tuple(
      fc.constantFrom(...layouts),
      entries,
      fc.constantFrom('', '\n', '\n\n', '\n\n\n'),
      fc.constantFrom('\n', '\r\n'),
    )
    .map(([layout, list, end, ending]) => (layout(list).trimEnd() + end).replaceAll('\n', ending));
  const text = fc.string({ unit: fc.constantFrom(...'a1 "\'\\\n\x7f#é😀'), maxLength: 4 });
  const values = fc.oneof(text, fc.record({ version: text, features: fc.array(text, { maxLength: 3 }) }));
  const data = (toml) => JSON.parse(JSON.stringify(parse(toml)));
  const check = (property) => fc.assert(property, { seed: 2, numRuns: 600 });

  test('adding and then removing gives the same bytes', () => {
    const tables = fc.constantFrom(['dependencies'], ['dev-dependencies'], ['targets', 'c', 'dependencies']);
    check(
      fc.property(manifests, tables, fc.constantFrom('0', 'bb', '@s/new', 'z'), values, (before, keys, key, value) => {
        const added = setValue(before, [...keys, key], value);
        expect([...keys, key].reduce((inner, step) => inner[step], data(added))).toEqual(value);
        expect(removeValue(added, [...keys, key])).toBe(before);
      }),
    );
  });

  test('an edit changes its value alone, and keeps the line ends', () => {
    const key = fc.constantFrom('a', 'b', '@s/f', 'g');
    check(
      fc.property(manifests, key, fc.option(values, { nil: undefined }), (before, key, value) => {
        const path = ['dependencies', key];
        const after = value === undefined ? removeValue(before, path) : setValue(before, path, value);
        const expected = data(before);
        expect({ dependencies: {}, ...data(after) }).toEqual({
          ...expected,
          dependencies: { ...expected.dependencies, [key]: value },
        });
        expect(after).toContain('name = "app" # ours');
        expect(after).not.toMatch(before.includes('\r') ? /(?<!\r)\n/ : /\r/);
      }),
    );
  });

  test('setting one field keeps the others', () => {
    check(
      fc.property(manifests, fc.array(text, { maxLength: 3 }), (before, features) => {
        for (const [key, entry] of Object.entries(data(before).dependencies ?? {})) {
          const after = data(setValue(before, ['dependencies', key, 'features'], features));
          expect(after.dependencies[key]).toEqual({ version: entry.version ?? entry, features });
        }
      }),
    );
  });
});
