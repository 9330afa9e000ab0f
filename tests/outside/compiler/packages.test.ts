import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sharingOneDaemon } from '../../support/sandbox';
import { generateProgram } from './generated-programs';

const compiler = process.env.MOCHI_COMPILER && resolve(process.env.MOCHI_COMPILER);
const startShared = sharingOneDaemon();
const startSandbox = () => startShared({ MOCHI_COMPILER: compiler });
const seeds = Array.from({ length: Number(process.env.LINKER_SEEDS ?? 40) }, (_, index) => index + 1);

async function printed(library: string, app: string, more = {}) {
  await using sandbox = await startSandbox();
  const files = { 'src/lib.mochi': library, 'src/main.mochi': `import "./lib"\n${app}`, ...more };
  return (await sandbox.project({ files }).must('run')).trimEnd();
}

describe.skipIf(!compiler)('packages on the real compiler', () => {
  test.each(seeds)('generated program %i prints what it does as one file', async (seed) => {
    await using sandbox = await startSandbox();
    const { packages, oneFile } = generateProgram(seed);
    const projects = packages.map(({ name, imports, files }) => {
      const dependencies = Object.fromEntries(imports.map((other) => [other, { path: `../${other}` }]));
      return sandbox.folder(name).declare({ name, dependencies, files });
    });
    const app = projects.at(-1);
    app.write({ 'whole.txt': oneFile });
    const expected = execFileSync(compiler, ['run', app.path('whole.txt')], { encoding: 'utf8' });
    expect(expected).toMatch(/^(\w+ \d+ \d+\n){7,}$/);
    expect(await app.must('run')).toBe(expected);
  });

  test('a function that calls itself last goes as deep beside a global as without', async () => {
    const library = `export type Chain = End | Link(rest: Chain)
      export fun sum(n: int, sofar: int): int { if n == 0 { return sofar } return (sum(n - 1, sofar + n)) }
      export fun swap(n: int, a: string, b: string): string { while n > 0 { for i in 0..2 { return swap(n - 1, b, a) } } return a }
      export fun grow(n: int, chain: Chain): Chain { if n == 0 { return chain } return grow(n - 1, Link { rest: chain }) }
      export fun halve(n: int, x: float, seen: list<int>): float { if n > 0 { return halve(n - 1, 1.5, []) } return x / 2.0 }
      var left = 100000
      fun take() { left = left - 1 }
      export fun drain(): int { if left == 0 { return left } take() return drain() }`;
    const app = `let n = 100001
      print(lib.sum(n, 0), lib.swap(n, "a", "b"), lib.halve(n, 8.0, [1]), lib.drain(), lib.grow(1, lib.End))`;
    expect(await printed(library, app)).toBe('5000150001 b 0.75 0 {"__name": "Link", "rest": {"__name": "End"}}');
  });

  test('an exported var is one variable, whoever changes it or a part of it', async () => {
    const library = `export type Tag { name: string  fun loud(): string { return name + "!" } }
      export var log: list<int> = [0, 0]
      export var tag = Tag { name: "old" }
      export var tags = [Tag { name: "x" }]
      export var last: int? = none
      export fun change(n: int): int { log[0] = n  tag = Tag { name: "new" }  last = n  tags = append(tags, tag)  return n }
      export fun doubled(): int { change(4)  if last != none { return last * 2 } return 0 }`;
    const app = `print(lib.log[0], lib.change(1), lib.log[0], lib.tag.name, lib.tag.loud())
      lib.change(2)  lib.log[1] = 3  print(lib.log)
      update lib.tags set { name: "y" } where name == "x"
      print(from t in lib.tags select t.name, lib.doubled())
      while len(lib.tags) < 6 { lib.change(5) }`;
    expect(await printed(library, app)).toBe('0 1 1 new new!\n[2, 3]\n["y", "new", "new"] 8');
  });

  test("one module's variants and constants do not turn into another's", async () => {
    const library =
      'export type Light = Red | Green\nlet first_light = Red\nfun f(): int { let s = "x" return len(s) }';
    const app = 'fun width(s: string): int { return 0 + len(s) }\nprint(lib.Green, width(input() + "four"))';
    expect(await printed(library, app)).toBe('{"__name": "Green"} 4');
  });

  test('an imported name means the same wherever the bare one would mean something else', async () => {
    const library = `export let name = "lib"
      export type Row { name: string }
      export fun label(): string { return "theirs" }
      export fun union(n: int) { print(n) }`;
    const app = `type Pin { title: string  fun label(): int { return len(lib.label()) } }
      let pin = Pin { title: "t" }
      var rows = [lib.Row { name: "row" }]
      update rows set { name: lib.name }
      lib.union(pin.label())
      print({ lib.name: len(rows) }, rows)`;
    expect(await printed(library, app)).toBe('6\n{"lib": 1} [{"__name": "Row", "name": "lib"}]');
  });

  test("a test's own variables break no call", async () => {
    await using sandbox = await startSandbox();
    const source = `fun add(a: int, b: int): int { var sum = a  return sum + b }
      export fun twice(n: int): int { return add(n, n) }
      fun down(n: int): int { if n == 0 { return 0 } return down(n - 1) }
      test "doubles" { var n = 50000  expect twice(n) + down(n) == 2 * n }`;
    expect(await sandbox.project({ files: { 'src/main.mochi': source } }).must('test')).toContain('1 passed');
  });

  test('a new library tests and publishes as it is, and not with a type error', async () => {
    await using sandbox = await startSandbox();
    await sandbox.folder().must('new', 'greet', '--lib');
    const library = sandbox.folder('greet');
    expect(await library.must('test')).toContain('1 test: 1 passed');
    await library.must('publish', '--dry-run');

    await sandbox.registry.add('words', '1.0.0');
    await library.must('add', 'words');
    library.write({ 'src/extra.mochi': 'import "words"\nexport fun n(): int {\n  return words.describe()\n}' });
    expect((await library.json('publish', '--dry-run')).error).toMatchObject({
      code: 'M057_LINK_E012',
      message: expect.stringContaining('expected int, got string'),
      location: { file: library.path('src/extra.mochi'), line: 3 },
    });
  });
});
