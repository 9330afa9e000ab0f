import { describe, expect, test } from 'vitest';
import { linkedParts } from './in-memory';

/** Each `$` marks a name that must change when the importer uses `x`, `f`, `T` and `V` too. */
function expectRenamed(marked) {
  const { lib } = linkedParts({
    'main.mochi': 'import "./lib" print(x, f, T, from V in x select 1)',
    'lib.mochi': marked.replaceAll('$', ''),
  });
  expect(lib).toBe(marked.replace(/(\w)\$/g, 'lib__$1').replace(/\s+/g, ' '));
}

describe('a top-level name that another module uses', () => {
  test.each([
    ['in calls and values', 'fun f$(): int { return x$ } var x$ = f$() x$ = x$ + 1 let g = f$'],
    ['but not in strings or comments', 'let x$ = "x \\" x" /* x */ // x\n# x'],
    ['but not as a field', 'let x$ = p.x + p?.x + p[0].x p.x = x$ let q = P { x: x$ } type P { x: int }'],
    ['but not as a bare map key', 'let x$ = 1 let m = { x: x$, (x$): 2, x$ + 1: 3, "x": x$ }'],
    ['in slices', 'let x$ = 1 let part = s[x$:x$] + s[:x$] + s[x$:-1] + s?[x$]'],
    ['with the locals that hide it', 'let x$ = 1 fun g(x$: int) { for x$ in x$..x$ { let x$ = fun(x$) => x$ } }'],
    [
      'in every place of a type',
      'type T$ { next: T$? } let a: map<string, list<T$>> = b as T$ let c: fun(T$): { t: T$ }',
    ],
    ['in variants and patterns', 'type T$ = V$(x: int) | U let x$ = match V$(1) { V$(x$) => x$ U => V$ { x: 1 } }'],
    ['in the blocks of a match', 'let x$ = match 1 { 1 => { x: x$ } 2 => { let y: int = x$ f$() } } fun f$() {}'],
    ['in conditionals', 'let x$ = if x$ then x$ else if x$ { x$ } else { x: x$ } if x$ { x$ = 1 } else { x$ = 2 }'],
    ['but not as a field inside a method', 'let x$ = 1 type P { fun f(): int { return x } x: int } print(x$)'],
    ['inside a method that has no such field', 'let x$ = 1 type P { y: int fun g(): int { return x$ + y } }'],
    [
      'but not as a field inside `update`',
      'type P { x: int } let x$ = 1 var ps: list<P> update ps set { x: x } where x',
    ],
    [
      'inside an `update` of another type',
      'type P { x: int } type Q { y: int } let x$ = 1 var qs = [Q { y: 1 }] update qs set { y: x$ }',
    ],
    [
      'but not as the variable of a query',
      'let x$ = [] let r = from x in x$ join y in x on x == y group by x into g select g.x print(x$)',
    ],
    [
      'in each clause of a query',
      'let x$ = from a in x$ from b in x$ left join c in x$ on x$ where x$ sort by -x$ skip x$ take x$ select distinct x$',
    ],
    [
      'around data',
      'type T$ { a: int } fetch "u" into x$ with x$ save x$ to "x" with x$ let r = load "x" as T$ with x$',
    ],
    ['but not in facts and rules', 'let x$ = 1 fun f$() {} fact f("a") rule f(x) :- f(x), x != y let r = query f(x)'],
    [
      'in streams and agents',
      'stream T$ { x: int } let x$ = 1 on T$ as e { emit T$ { x: x$ } } agent V$ { var x = 0 intent f() { x = 1 } }',
    ],
    ['as a value, but not as an undeclared type', 'let T$ = 1 fun g(a: T): T { return T$ }'],
    ['after a cast and a `<`', 'let x$ = 1 let less = x$ as int < x$'],
    ['in a call to a function named like an operator', 'let x$ = a union b union(x$, x$) let y = 1 as = x$'],
    [
      'as the name of a foreign import',
      'import python "math" as x$ extern fun x$.sqrt(v: float): float print(x$.sqrt(4.0))',
    ],
  ])('changes %s', (_, marked) => expectRenamed(marked));
});

test('names that do not clash stay, so values print with the names of their types', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./lib" as l print(l.origin())',
      'lib.mochi': 'package lib type Point { x: int } export fun origin(): Point { return Point { x: 0 } }',
    }),
  ).toEqual({ lib: 'type Point { x: int } fun origin(): Point { return Point { x: 0 } }', main: 'print(origin())' });
});

test('a private name stays out of reach of a module that names it', () => {
  const { lib, main } = linkedParts({ 'main.mochi': 'import "./lib" print(secret)', 'lib.mochi': 'let secret = 1' });
  expect([lib, main]).toEqual(['let lib__secret = 1', 'print(secret)']);
});

test('a local of one module can neither capture a call nor overwrite a global of another', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./lib" as l var total = 0 fun g(f: int) { l.f() }',
      'lib.mochi': 'export fun f() { var total = 5 }',
    }),
  ).toEqual({ lib: 'fun lib__f() { var total = 5 }', main: 'var main__total = 0 fun g(f: int) { lib__f() }' });
});

test('a constant of one module cannot become the map key of another', () => {
  expect(
    linkedParts({ 'main.mochi': 'import "./lib" print({ name: 1 })', 'lib.mochi': 'fun f() { let name = "x" }' }),
  ).toEqual({ lib: 'fun f() { let lib__name = "x" }', main: 'print({ name: 1 })' });
});

test('a local hides the name of an import, from its declaration on', () => {
  const { main } = linkedParts({
    'main.mochi': 'import "./lib" as s fun g() { let s = s.f() print(s.f) } for s in s.f() { s.f() } s.f()',
    'lib.mochi': 'export fun f() {}',
  });
  expect(main).toBe('fun g() { let s = f() print(s.f) } for s in f() { s.f() } f()');
});

test('an import named like a builtin leaves the builtin callable', () => {
  const { main } = linkedParts({ 'main.mochi': 'import "./json" json(json.f())', 'json.mochi': 'export fun f() {}' });
  expect(main).toBe('json(f())');
});

test('a function named like a builtin is the one that is called, and may wrap the builtin', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./lib" as l print(l.upper("a"), upper("b"), keys(m))',
      'lib.mochi': 'export fun upper(s: string): string { return upper(s) } let keys = keys(upper("c"))',
    }),
  ).toEqual({
    lib: 'fun lib__upper(s: string): string { return [upper(s)][0] } let lib__keys = keys(lib__upper("c"))',
    main: 'print(lib__upper("a"), upper("b"), keys(m))',
  });
});

test('a new name is one that nothing else has', () => {
  const { lib } = linkedParts({ 'main.mochi': 'import "./lib" let x = 1 let lib__x = 2', 'lib.mochi': 'let x = 3' });
  expect(lib).toBe('let lib_b__x = 3');
});

test('a new name has nothing after a digit, which the compiler would refuse', () => {
  const parts = linkedParts({ 'main.mochi': 'import "./sha256x" as s let x1 = 1', 'sha256x.mochi': 'let x1 = 3' });
  expect(parts.sha256x).toBe('let sha_x__x1 = 3');
});

test('foreign imports share a name only where they are the same', () => {
  expect(
    linkedParts({
      'main.mochi': 'import "./lib" import go "strings" auto import go "math" auto',
      'lib.mochi': 'import go "strings" auto import python "math" auto print(strings.ToUpper(math.e))',
    }).lib,
  ).toBe('import go "strings" auto import python "math" as lib__math auto print(strings.ToUpper(lib__math.e))');
});
