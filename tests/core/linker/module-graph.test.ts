import { expect, test } from 'vitest';
import { LinkCache } from '../../../daemon/core/linker/link-cache';
import { graphOf, linkedParts, outline, summary } from './in-memory';

test('each module of a diamond comes once, after what it imports', () => {
  const parts = linkedParts({
    'main.mochi': 'import "./left" import "./sub/right.mochi"',
    'left.mochi': 'import "./base"',
    'sub/right.mochi': 'import "../base.mochi"',
    'base.mochi': '',
  });
  expect(Object.keys(parts)).toEqual(['base', 'left', 'right', 'main']);
});

test('the files of a folder are one module', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./math" fun twice() {} math.four()',
      'math/b.mochi': 'package math fun twice(n: int): int { return n * 2 }',
      'math/a.mochi': 'package math export fun four(): int { return twice(2) }',
    }),
  ).toEqual({
    a: 'fun four(): int { return math__twice(2) }',
    b: 'fun math__twice(n: int): int { return n * 2 }',
    main: 'fun twice() {} four()',
  });
});

test('only the root keeps its tests, and what the others import for theirs is not loaded', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./lib" test "mine" { expect true }',
      'lib.mochi': 'import "absent" as t let a = 1 test "theirs" { import "./gone" t.ok(a) } bench "b" {} let b = 2',
    }),
  ).toEqual({ lib: 'let a = 1 let b = 2', main: 'test "mine" { expect true }' });
});

test('a statement does not run on into the one after a cut or in the next module', () => {
  expect(
    linkedParts({ 'main.mochi': 'let g = h import "./lib" (g)(1)', 'lib.mochi': 'let a = b test "t" {} [a][0]()' }),
  ).toEqual({ lib: 'let a = b while false {} [a][0]()', main: 'let g = h while false {} (g)(1)' });
});

const lib = 'export fun trim() {} fun hidden() {} let limit = 1 type Shape { a: int }';

test.each([
  ['import "./lib" as l\nl.hidden()', '2:3 LINK_E004 `./lib` does not export `hidden`', /private/],
  ['import "./lib" as l\nl.trmi()', '2:3 LINK_E004 `./lib` does not export `trmi`', /did you mean `trim`/],
  ['import "./lib" as l\nprint(l.limit)', '2:9 LINK_E004 `./lib` does not export `limit`', /needs `export`/],
  ['import "./lib" as l\nlet s: l.Shape', '2:10 LINK_E004 `./lib` does not export `Shape`', /needs `export`/],
  ['import "./lib" as l\nprint(l)', '2:7 LINK_E006 `l` is a module, not a value', /l\.f/],
  ['import "./lib" as l\nlet l = 1', '1:19 LINK_E006 the name `l` is already taken in this file', /`as`/],
  ['import "./absent"', '1:8 LINK_E002 there is no module at `./absent`', /folder/],
  ['import "./Lib"', '1:8 LINK_E002 there is no module at `./Lib`', /`lib.mochi` differs only in its capitals/],
  ['import "./lib@^1"', '1:8 RESOLVE_E001 cannot import "./lib@^1": a path cannot have a version', /remove/],
  [
    'import "@mochi/json"',
    '1:8 RESOLVE_E002 cannot import the package `@mochi/json` without a `mochi.toml`',
    /mochi pkg init/,
  ],
])('%j is refused', (main, expected, hint) => {
  const { problems } = graphOf({ 'main.mochi': main, 'lib.mochi': lib });
  expect(problems.map(summary)).toEqual([`main.mochi:${expected}`]);
  expect(problems[0].hint).toMatch(hint);
});

test('a loop is reported as its path', () => {
  const { problems } = graphOf({ 'main.mochi': 'import "./a"', 'a.mochi': 'import "./b"', 'b.mochi': 'import "./a"' });
  expect(problems.map(summary)).toEqual([
    'b.mochi:1:8 LINK_E003 modules import each other in a loop: a.mochi -> b.mochi -> a.mochi',
  ]);
});

test('faults in imported files are all reported, each in its own file', () => {
  const { problems } = graphOf({
    'main.mochi': 'import "./a" import "./b" import "./c"',
    'a.mochi': 'fun f( {',
    'b.mochi': 'if true { return }',
    'c.mochi': 'export print(1)',
  });
  expect(problems.map(summary)).toEqual([
    'a.mochi:1:8 LINK_E001 expected a name, found `{`',
    'c.mochi:1:1 LINK_E001 only a `fun`, `type`, `let` or `var` can be exported',
    'b.mochi:1:11 LINK_E007 a `return` outside a function would end every program that imports this module',
  ]);
});

test('a bare path resolves from the root, with a warning', () => {
  const { problems, warnings } = graphOf({
    'main.mochi': 'import "./sub/a"',
    'sub/a.mochi': 'import "github.com/foo/bar" as b b.f()',
    'github.com/foo/bar/bar.mochi': 'export fun f() {}',
  });
  expect([...problems, ...warnings].map(summary)).toEqual([
    'sub/a.mochi:1:8 warning importing `github.com/foo/bar` by a bare path is deprecated',
  ]);
});

test('a chain of imports may be longer than the call stack', () => {
  const length = 12_000;
  const chain = Array.from({ length }, (_, n) => [`m${n}.mochi`, n + 1 < length ? `import "./m${n + 1}"` : '']);
  expect(graphOf({ 'main.mochi': 'import "./m0"', ...Object.fromEntries(chain) }).modules).toHaveLength(length + 1);
});

test('the cache gives the same answer for the same content, and never for another', () => {
  const cache = new LinkCache();
  const linked = (text) => cache.link(graphOf({ 'main.mochi': 'import "./a"', 'a.mochi': text }).modules, {});
  expect(linked('let a = 1')).toBe(linked('let a = 1'));
  expect(linked('let a = 2').text).toContain('let a = 2');

  const parsed = (text) => cache.outline(outline(text).file);
  expect(parsed('let a = 1')).toBe(parsed('let a = 1'));
  expect(parsed('let b = 1').declarations[0].name).toBe('b');
});
