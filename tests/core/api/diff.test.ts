import { expect, test } from 'vitest';
import { isEnough, versionCalledFor } from '../../../daemon/core/api/bump';
import { parseVersion } from '../../../daemon/core/model/version';
import { apiOf, changesBetween } from './in-memory';

const f = 'export fun f(a: int): int { return a }';
const point = (members, exported = 'export') => `${exported} type P { ${members} }`;
const hidden = (members, name = 'P') => `type ${name} { ${members} }\nexport fun make(): list<${name}> { return [] }`;
const main = (text, more) => ({ 'src/main.mochi': text, ...more });
const usesGeo = (range, type) =>
  main(`import "geo"\nexport fun at(p: ${type}) {}`, { 'mochi.toml': `[dependencies]\ngeo = "${range}"` });

test.for([
  [
    'a parameter is renamed',
    f,
    '/// New.\nexport fun f( b : int ) : int { return b + g() }\nfun g(): int { return 1 }',
    [],
  ],
  ['a type parameter is renamed', 'export fun f<T>(a: T): T => a', 'export fun f<U>(a: U): U => a', []],
  [
    'type parameters swap',
    'export fun f<T, U>(a: T, b: U): T => a',
    'export fun f<T, U>(a: T, b: U): U => b',
    ['changed f!'],
  ],
  ['a function comes', f, `${f}\nexport fun g() {}`, ['added g']],
  ['a function turns private', f, f.replace('export ', ''), ['removed f!']],
  ['a parameter comes', f, 'export fun f(a: int, b: int): int { return a }', ['changed f!']],
  ['a result turns optional', f, 'export fun f(a: int): int? { return a }', ['changed f!']],
  ['an effect comes', f, 'export fun f(a: int): int ! io { return a }', ['changed f!']],
  ['an effect goes', 'export fun f(a: int): int ! io { return a }', f, ['changed f']],
  ['an alias is spelled out', 'type Id = int\nexport fun f(a: Id): Id => a', f, []],
  [
    'a private alias changes',
    'type Id = int\nexport fun f(a: Id) {}',
    'type Id = string\nexport fun f(a: Id) {}',
    ['changed f!'],
  ],
  ['fields swap places', point('x: int y: int'), point('y: int x: int'), []],
  ['a field comes', point('x: int'), point('x: int y: int'), ['added P.y!']],
  ['a field changes, and one goes', point('x: int y: int'), point('x: float'), ['changed P.x!', 'removed P.y!']],
  ['a method comes', point('x: int'), point('x: int fun norm(): int { return x }'), ['added P.norm']],
  ['a field turns into a method', point('x: int'), point('fun x(): int { return 1 }'), ['changed P.x!']],
  ['a whole type goes', point('x: int y: int'), '', ['removed P!']],
  ['a struct turns into a union', point('x: int'), 'export type P = A | B', ['changed P!']],
  ['a variant comes', 'export type S = A | B', 'export type S = A | B | C(r: int)', ['added C!']],
  ['variants swap places', 'export type S = A | B', 'export type S = B | A', []],
  [
    'the fields of a variant swap',
    'export type S = A(a: int, b: int) | B',
    'export type S = A(b: int, a: int) | B',
    ['changed A!'],
  ],
  ['a field goes from a type that is only reached', hidden('x: int y: int'), hidden('x: int'), ['removed P.y!']],
  ['a field comes to a type that nobody can build', hidden('x: int'), hidden('x: int y: int'), ['added P.y']],
  ['such a type is renamed', hidden('x: int'), hidden('x: int', 'Q'), []],
  ['it is renamed and changed', hidden('x: int'), hidden('x: bool', 'Q'), ['changed P.x!']],
  ['it is exported', hidden('x: int'), `export ${hidden('x: int')}`, ['added P']],
  [
    'a type two steps away changes',
    `type In { a: int }\n${hidden('x: In')}`,
    `type In { b: int }\n${hidden('x: In')}`,
    ['removed In.a!', 'added In.b'],
  ],
  ['a private type changes', `${f}\n${point('x: int', '')}`, `${f}\n${point('y: int', '')}`, []],
  ['a constant gets another value', 'export let n = 1', 'export let n: int = -2 * 3', []],
  ['a constant gets another type', 'export let n = [1]', 'export let n = [1.5]', ['changed n!']],
  [
    'its type comes from a private function',
    'fun g(): int => 1\nexport let n = g()',
    'fun g(): bool => true\nexport let n = g()',
    ['changed n!'],
  ],
  ['an inferred type stays', 'export let n = len("a") / 2', 'export let n = len("abc") / 3', []],
  ['an inferred type may change', 'export let n = len("a")', 'export let n = str(1)', ['changed n?']],
  [
    'what it is inferred from changes',
    'let a = [1]\nexport let n = a[0]',
    'let a = ["x"]\nexport let n = a[0]',
    ['changed n?'],
  ],
  ['a constant turns variable', 'export let n = 1', 'export var n = 1', ['changed n']],
  ['a variable turns constant', 'export var n = 1', 'export let n = 1', ['changed n!']],
  ['a file no longer parses', f, 'export fun f(', ['changed src/main.mochi?', 'removed f?']],
  [
    'a module loses a function',
    main(f, { 'src/text/a.mochi': f }),
    main(f, { 'src/text/a.mochi': '' }),
    ['removed text/f!'],
  ],
  [
    'a function moves within its folder',
    main('', { 'src/t/a.mochi': f, 'src/t/b.mochi': '' }),
    main('', { 'src/t/b.mochi': f }),
    [],
  ],
  [
    'it moves within the entry package',
    `package lib\n${f}`,
    main('package lib', { 'src/f.mochi': `package lib\n${f}` }),
    [],
  ],
  ['tests change', main(f, { 'src/a_test.mochi': f, 'examples/a.mochi': f }), f, []],
  ["a dependency's type is written bare", usesGeo('1', 'geo.Point'), usesGeo('1.2', 'Point'), []],
  ['that dependency goes up a major', usesGeo('1', 'geo.Point'), usesGeo('2', 'geo.Point'), ['changed at!']],
  [
    'the manifest changes',
    main('', {
      'mochi.toml':
        '[features]\nold = []\n[capabilities]\nrequired = ["clock"]\n[targets]\nsupports = ["python", "typescript"]',
    }),
    main('', {
      'mochi.toml': '[features]\nnew = []\n[capabilities]\nrequired = ["fs.read"]\n[targets]\nsupports = ["python"]',
    }),
    ['added fs.read!', 'removed old!', 'removed typescript!', 'removed clock', 'added new'],
  ],
])('%s', ([, old, next, changes]) => {
  expect(changesBetween(old, next)).toEqual(changes);
  if (!changes.some((change) => change.includes('.mochi'))) expect(changesBetween(next, next)).toEqual([]);
});

test('aliases that double at each level are not spelled out to the end', () => {
  const levels = Array.from({ length: 60 }, (_, level) => `type A${level + 1} = map<A${level}, A${level}>`);
  const [item] = apiOf(`type A0 = A60\n${levels.join('\n')}\nexport fun f(a: A60) {}`).items;
  expect(item).toMatchObject({ item: 'f', isInferred: true });
});

test.for([
  ['1.2.3', '2.0.0', '1.3.0', '1.2.4'],
  ['0.2.3', '0.3.0', '0.2.4', '0.2.4'],
  ['0.0.3', '0.0.4', '0.0.4', '0.0.4'],
  ['2.0.0-rc.1', '2.0.0', '2.0.0', '2.0.0'],
])('after %s come %s, %s and %s', ([text, ...wanted]) => {
  const from = parseVersion(text);
  const next = ['major', 'minor', 'patch'].map((bump) => versionCalledFor(from, bump));
  expect(next.map((version) => version.text)).toEqual(wanted);
  expect(next.map((version) => isEnough(from, version, 'major'))).toEqual(wanted.map((each) => each === wanted[0]));
  expect(isEnough(from, next[2], 'minor')).toBe(wanted[1] === wanted[2]);
  expect(isEnough(from, from, 'minor')).toBe(false);
});
