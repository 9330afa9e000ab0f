import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanCapabilities } from '../../../daemon/core/linker/capability-scan';
import { ProblemError } from '../../../protocol/problem';
import { graphOf, link, outline } from './in-memory';

const seeded = { seed: 57, numRuns: 1000 };

/** Each statement, with the top-level names that it declares. */
const statements: [text: string, ...declares: string[]][] = [
  ['import "./lib" as l l . f ( 1 )'],
  ['import go "os" as os auto extern fun os . Exit ( code : int )'],
  ['let é : list < int > = [ 1 , - 0x1f , 2.5e3 ] [ 1 :- 1 ]', 'é'],
  ['var m = { key : "\\"//" , "k" : none ?? 1 }', 'm'],
  ['export fun f < T > ( a : T ? ) : int ! io { let inner = a return inner as int }', 'f'],
  ['type P { x : int fun twice ( ) : int { return x * 2 } }', 'P'],
  ['type Tree = Leaf | Node ( left : Tree , n : int )', 'Tree', 'Leaf', 'Node'],
  ['let size = match t { Leaf => 0 Node ( a , _ ) => fun ( b ) => a + b }', 'size'],
  ['for i in 0 .. 3 { if i > 1 { break } else if ! ok { continue } else { let z = P { x : i } } }'],
  ['let q = from r in rows left join s in more on r . id == s . id group by r . k into g select g', 'q'],
  ['update rows set { x : x + 1 } where x < 2'],
  ['fetch "a.json" into got save load "b.csv" as P to "c.csv" with { format : "csv" }', 'got'],
  ['stream S { n : int } on S as e { emit S { n : e . n } }', 'S'],
  ['agent A { var n = 0 intent get ( ) : int { return n } }', 'A'],
  ['fact parent ( "a" , "b" ) rule kin ( X , Y ) :- parent ( X , Y ) , X != Y'],
  ['test "t" { expect generate text { prompt : "p" } != "" }'],
];
const gap = fc.constantFrom(' ', '\n', '\r\n', '\t', ';', ' /* " */ ', ' // let no\r\n', ' # 🍡\n');
const program = fc
  .tuple(fc.array(fc.constantFrom(...statements), { maxLength: 5 }), fc.array(gap, { minLength: 1 }))
  .map(([chosen, gaps]) => ({
    text: chosen
      .flatMap(([text]) => text.split(' '))
      .map((token, index) => token + gaps[index % gaps.length])
      .join(''),
    names: chosen.flatMap(([, ...names]) => names),
  }));

test('a sound program gives just the names that it declares, however it is spaced', () => {
  fc.assert(
    fc.property(program, ({ text, names }) => {
      expect(outline(text).declarations.map(({ name }) => name)).toEqual(names);
    }),
    { ...seeded, numRuns: 300 },
  );
});

const token = fc.constantFrom(...new Set(statements.flatMap(([text]) => text.split(' '))), '"', '/*', '\\', '\r', '@');
const noise = fc.oneof(token, fc.string({ unit: 'binary', maxLength: 3 }));
const damaged = fc
  .tuple(program, fc.array(fc.tuple(fc.nat(), fc.nat(12), noise), { minLength: 1, maxLength: 3 }))
  .map(([{ text }, splices]) =>
    splices.reduce((whole, [seed, length, insert]) => {
      const start = seed % (whole.length + 1);
      return whole.slice(0, start) + insert + whole.slice(start + length);
    }, text),
  );

function problemsOf(files) {
  try {
    return graphOf(files).problems;
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return [error.problem];
  }
}

test.each([
  ['a run of tokens', fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(' '))],
  ['a damaged program', damaged],
  ['text', fc.oneof(fc.string(), fc.string({ unit: 'binary' }))],
])('any of %s is linked, or gets errors that point into it', (_, source) => {
  fc.assert(
    fc.property(source, (text) => {
      const files = { 'main.mochi': text, 'lib.mochi': 'export fun f() {} let m = 1' };
      const problems = problemsOf(files);
      for (const { location, hint } of problems) {
        expect(location.column).toBeLessThanOrEqual(text.split('\n')[location.line - 1].length + 1);
        expect(hint).toBeTruthy();
      }
      if (problems.length > 0) return;
      const parsed = outline(text);
      expect([...parsed.mentions].filter(({ name, start, end }) => text.slice(start, end) !== name)).toEqual([]);
      const needs = (found) => scanCapabilities([found]).map(({ capability }) => capability);
      expect(needs(outline(link(files).text))).toEqual(needs(parsed));
    }),
    seeded,
  );
});

test.each(['(', '[', '{ a: ', 'if a { ', 'fun() => ', 'let a: list<', 'fun f() { ', 'match ', 'type T { fun f() {'])(
  'endless nesting of %j is refused',
  (opener) => {
    const text = opener.startsWith('let') ? opener + 'list<'.repeat(20_000) : opener.repeat(20_000);
    expect(() => outline(text)).toThrow('nested more than 256 levels');
  },
);

test('long flat code is no deep code', () => {
  const text = `if (a) {} ${'else if (a) {} '.repeat(5000)} let n = ${'-'.repeat(5000)}1 ${'+ 1'.repeat(5000)}`;
  expect(outline(text).declarations).toHaveLength(1);
});

test('a word of megabytes is refused as a name or an import, and kept as a string', () => {
  const word = `🍡__${'a'.repeat(8_000_000)}`;
  expect(() => outline(`let ${word} = 1`)).toThrow('longer than 1024 characters');
  expect(graphOf({ 'main.mochi': `import "./${word}"` }).problems[0].hint).toBe('look for a missing `"`');
  expect(link({ 'main.mochi': `print("${word}")` }).text.includes(word)).toBe(true);
});

test('thousands of imports and calls are all checked, and the report of their faults stays short', () => {
  const many = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
  const { problems } = graphOf({
    'main.mochi': `import "./lib" ${many(5000, (n) => `import "./one" as m${n} let a${n} = lib.f${n}(m${n}.g())`)}
      ${many(500, () => 'lib.nothing_like_it()')}`,
    'lib.mochi': many(5000, (n) => `export fun f${n}() {}`),
    'one.mochi': 'export fun g() {}',
  });
  expect(problems).toHaveLength(100);
  expect(problems[0]).toMatchObject({ location: { line: 5001 }, hint: expect.stringMatching(/`f11` and 4988 more$/) });
});
