import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageLineWarnings } from '../../../daemon/core/linker/package-line';
import { pitfallsOf } from '../../../daemon/core/linker/pitfalls';
import { originalPosition } from '../../../protocol/programs/link-map';
import { graphOf, link, linkedParts, outline, summary } from './in-memory';

const filesOf = (files) =>
  graphOf(files).modules.map(({ outlines }) => outlines.map(({ file }) => basename(file.path, '.mochi')).join());
const codeOf = (files) =>
  link(files)
    .text.replace(/\/\/.*/g, '')
    .replace(/\s+/g, ' ')
    .trim();

describe('the files of a package', () => {
  test('join a program that uses their names, and no other', () => {
    const others = { 'a.mochi': 'package p fun f() {}', 'b.mochi': 'package q fun g() {}', 'c.mochi': 'fun (' };
    expect(filesOf({ 'main.mochi': 'package p f()', ...others })).toEqual(['a,main']);
    expect(filesOf({ 'main.mochi': 'package p g()', ...others })).toEqual(['main']);
    expect(filesOf({ 'main.mochi': 'f()', ...others })).toEqual(['main']);
  });

  test('stay apart where one imports the other', () => {
    const files = { 'main.mochi': 'package p import "./a" fun f() {} g()', 'a.mochi': 'package p fun f() {}' };
    expect(filesOf({ ...files, 'b.mochi': 'package p fun g() {}' })).toEqual(['a', 'b,main']);
  });

  test('are loaded once, by whichever of their paths, and without their test files', () => {
    const folder = { 'p/a.mochi': 'package p b()', 'p/b.mochi': 'package p fun b() {}', 'p/a_test.mochi': 'package p' };
    expect(filesOf({ 'main.mochi': 'import "./p" import "./p/a"', ...folder })).toEqual(['a,b', 'main']);
  });

  test('may not declare one name twice', () => {
    const { problems } = graphOf({ 'main.mochi': 'import "./p"', 'p/a.mochi': 'let n = 1', 'p/b.mochi': 'let n = 2' });
    expect(problems.map(summary)).toEqual(['p/b.mochi:1:5 LINK_E006 `n` is also declared in `a.mochi`']);
  });

  test('are put in an order in which each name is declared before the compiler needs it', () => {
    const files = {
      'main.mochi': 'import "./p"',
      'p/a.mochi': 'type A { b: B } fun fa(): int { return 0 + vb } let va = 1 print(fa())',
      'p/b.mochi': 'fun fb(): int { return 0 + va + fa() }\ntype B { n: int }  let vb = va print(2)',
    };
    expect(codeOf(files)).toBe(
      'type B { n: int } type A { b: B } let va = 1 let vb = va fun fa(): int { return 0 + vb } print(fa()) print(2) ' +
        'fun fb(): int { return 0 + va + fa() }',
    );
    const { text, map } = link(files);
    const lines = text.slice(0, text.indexOf('vb = va')).split('\n');
    expect(originalPosition(map, lines.length, lines.at(-1).length + 1)).toMatchObject({ line: 2, column: 24 });
    expect(() => link({ ...files, 'p/a.mochi': 'let va = vb' })).toThrow("needs each other's variables first");
  });

  test("get a warning for a `package` line that is not their folder's", () => {
    const outlines = ['reading_list', 'cookbook', 'main'].map((name) =>
      outline(`package ${name}`, 'reading-list/a.mochi'),
    );
    expect(packageLineWarnings({ file: () => undefined }, { entry: '/main.mochi' }, outlines).map(summary)).toEqual([
      'reading-list/a.mochi:1:9 warning the package name `cookbook` does not match the folder `reading-list`',
    ]);
  });
});

test('a type keeps its name against any function or variable', () => {
  const { main, lib } = linkedParts({
    'main.mochi': 'import "./lib" fun Point() {} fun f(Size: int) { print(lib.Size { n: Size }) }',
    'lib.mochi': 'type Point { n: int } export type Size { n: int }',
  });
  expect(lib).toBe('type Point { n: int } type Size { n: int }');
  expect(main).toBe('fun main__Point() {} fun f(main__Size: int) { print(Size { n: main__Size }) }');
});

test('calls leave tail position only in a program that has a global', () => {
  const lib = 'fun f(g: any) { if g { return (g(1)) } return str(fun() => p.m()) } fun h() { return 0 + f(1) }';
  const linked = (main) => linkedParts({ 'main.mochi': `import "./lib" ${main}`, 'lib.mochi': lib }).lib;
  expect(linked('')).toBe(lib);
  expect(linked('let _ = 1')).toBe(lib.replace('(g(1))', '[(g(1))][0]').replace('p.m()', '[p.m()][0]'));
});

test.each([
  ['print(rows[0].$name, p.a.b, p?.a) rows[0].name = 1', /drops a field/],
  [
    'fun $f(n: int): int { if n > 0 { return 1 } } fun g(): int { if a { return 1 } else { return 2 } }',
    /without `return`/,
  ],
  ['type T = A(n: int) | B print($A(1), A { n: 1 })', /gives `nil`/],
  ['type T = A(t: T) | B print(match t { A($B) => 1 })', /inside a pattern/],
  ['let most = 1 print(match n { $most => 1  _ => 2 })', /never matches/],
  ['print(match n { 1 => ${ print(1) } })', /never runs a block/],
  ['type P { x: int y: int fun f(): int { return x + $y } }', /first field/],
  ['var n = 0 fun f() { n = n + 1 } fun get(): int { return n } print(n) f() print($n, get())', /before `f` assigned/],
  ['var n = 0 fun f() { let $n = 1 }', /also stores this/],
  ['fun f() { let n = 5 } fun g(n: int) { print(str($n)) }', /of an earlier function/],
])('check warns of the fault in %j, and only there', (marked, message) => {
  const [module] = graphOf({ 'main.mochi': marked.replace('$', '') }).modules;
  expect(pitfallsOf(module)).toMatchObject([
    { message: expect.stringMatching(message), location: { column: marked.indexOf('$') + 1 } },
  ]);
});
