import { cpSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test } from 'vitest';
import { followGuide } from '../../manual/follow-guide';
import { sharingOneDaemon } from '../../support/sandbox';

const compiler = process.env.MOCHI_COMPILER;
const startShared = sharingOneDaemon();
const startSandbox = () => startShared({ MOCHI_COMPILER: compiler && resolve(compiler) });
const main = (text) => ({ 'src/main.mochi': text });
const plain = (text) => stripVTControlCharacters(text).replace(/ +$/gm, '');

describe.skipIf(!compiler)('with the compiler that MOCHI_COMPILER names', () => {
  test('the guide works as written', async () => {
    await using sandbox = await startSandbox();
    expect((await followGuide(sandbox, { hasCompiler: true })).skipped).toEqual([]);
  });

  test('the example runs, and its libraries pass their tests', async () => {
    await using sandbox = await startSandbox();
    const example = sandbox.folder('example');
    cpSync(join(import.meta.dirname, '../../../fixtures/example'), example.dir, { recursive: true });
    await example.must(
      'registry',
      'init',
      'registry',
      '--from',
      ...readdirSync(example.path('packages')).map((name) => `packages/${name}`),
    );
    const app = example.at('app').withEnv({ MOCHI_REGISTRY: example.path('registry'), MOCHI_VERSION: undefined });
    expect(await app.must('run')).toMatchInlineSnapshot(`
      "item       | grams
      ---------- | -----
      rice flour |   500
      bean paste |  62.5
      sugar      |  1000
      "rice flour" keeps for 279 days
      "bean paste" keeps for 5 days
      "sugar" has no date: there is no day 2029-02-29
      "
    `);
    for (const library of ['json', 'date', 'table']) {
      const folder = app.at(`../packages/${library}-1.0.0`);
      expect(await folder.must('test')).toMatch(/\n\d+ tests: \d+ passed, 0 failed\n$/);
      expect(await folder.json('check')).toEqual({ files: expect.any(Number), problems: [] });
    }
  });

  test('a diamond of packages that use the same names runs, with one copy of what they share', async () => {
    await using sandbox = await startSandbox();
    const side = (name) => `
      import "counter"
      type Box { label: string }
      type Mood = Glad | Sad
      let label = "${name}"
      fun helper(): string {
        let box = Box { label: label }
        return box.label
      }
      export fun describe(): string {
        return helper() + " " + str(counter.next()) + " " + str({ label: label })
      }
      test "not the importer's business" { expect false }`;
    await sandbox.registry.add('counter', '1.0.0', {
      files: main('print("loaded once")\nvar label = 0\nexport fun next(): int { label = label + 1 return label }'),
    });
    for (const name of ['left', 'right']) {
      await sandbox.registry.add(name, '1.0.0', { dependencies: { counter: '^1' }, files: main(side(name)) });
    }
    const app = sandbox.project({
      dependencies: { left: '^1', right: '^1' },
      files: main(`import "left" import "right"
        type Box { size: int }
        fun helper(): string { return "main" }
        print(left.describe()) print(right.describe()) print(helper(), Box { size: 1 })`),
    });
    expect(await app.must('run')).toMatchInlineSnapshot(`
      "loaded once
      left 1 map[label:left]
      right 2 map[label:right]
      main {"__name": "Box", "size": 1}
      "
    `);
    expect(await app.withBin('mochi').must('run', 'src/main.mochi')).toBe(await app.must('run'));
  });

  test('names that end in digits, or that are builtins too, survive renaming', async () => {
    await using sandbox = await startSandbox();
    const app = sandbox.project({
      files: {
        ...main('import "./sha256x" as s\nlet x1 = 1\nprint(s.max(x1, 5), s.upper("a"), max([2, 3]))'),
        'src/sha256x.mochi': `let x1 = 10
          export fun max(a: int, b: int): int { return a + b + x1 }
          export fun upper(s: string): string { return upper(s) + "!" }`,
      },
    });
    expect(await app.must('run')).toBe('16 A! 3\n');
  });

  test('on its own, the compiler accepts imports of what does not exist', async () => {
    await using sandbox = await startSandbox();
    const loose = sandbox.folder('loose');
    loose.write({ 'main.mochi': 'import "@mochi/absent" as a\nimport "./absent" as b\nprint("ran")' });
    expect(await loose.withBin('mochi').must('run', 'main.mochi')).toBe('ran\n');
  });

  test('a struct prints under its own name unless another module has the first claim to it', async () => {
    await using sandbox = await startSandbox();
    const app = sandbox.project({
      files: {
        ...main('import "./shapes"\ntype Point { x: int }\nprint(Point { x: 3 })'),
        'src/shapes.mochi': 'type Point { x: int }\ntype Size { w: int }\nprint(Point { x: 1 }, Size { w: 2 })',
      },
    });
    expect((await app.must('run')).match(/(?<="__name": ")\w+/g)).toEqual(['shapes__Point', 'Size', 'Point']);
  });

  test('sources in UTF-16 and CRLF run, and their errors quote the right line', async () => {
    await using sandbox = await startSandbox();
    const saved = (...lines) => Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le');
    const app = sandbox.folder('mon café').declare({ files: main(saved('print("thé")')) });
    expect(await app.must('run')).toBe('thé\n');

    app.write({ ...main('import "./ma boîte"'), 'src/ma boîte.mochi': saved('// Un', 'print("é", nope)', '') });
    expect(plain(await app.run('run'))).toContain('--> src/ma boîte.mochi:2:12\n\n  2 | print("é", nope)\n');
    app.write({ 'src/ma boîte.mochi': saved('// Un', 'print("\\q")', '') });
    expect((await app.run('run')).replace(/\s+/g, ' ')).toContain('--> src/ma boîte.mochi:2:7 2 | print("\\q")');
  });

  test('errors point into the original files', async () => {
    await using sandbox = await startSandbox();
    const app = sandbox.project({
      files: {
        ...main('import "./my-lib" as lib\nlet items = 0\nprint(lib.pick(items), missing)'),
        'src/my-lib.mochi': 'let items = [1]\nexport fun pick(n: int): int {\n  return items[n]\n}',
      },
    });
    expect(plain(await app.run('run'))).toMatchInlineSnapshot(`
      "exit 1
      wrote \`mochi.lock\`
      type error:
         1. error[T002]: undefined variable: missing
        --> src/main.mochi:3:24

        3 | print(lib.pick(items), missing)
          |                        ^

      help:
        Check if the variable was declared in this scope.

         ERROR

        Aborted due to type errors."
    `);
    app.write(main('import "./my-lib" as lib\nvar items = 3\nfun pick() {}\nprint(lib.pick(items))'));
    expect(plain(await app.run('run'))).toMatchInlineSnapshot(`
      "exit 1
      call graph: __main -> pick
      stack trace:
        pick at src/my-lib.mochi:3
          return items[n]
        __main at src/main.mochi:4
          print(lib.pick(items))

         ERROR

        List index out of range: 3 (len 1)."
    `);
  });

  test('stdin and data files reach the program', async () => {
    await using sandbox = await startSandbox();
    const loader =
      'type Row { n: int }\nexport fun rows(): int { return len(load "rows.json" as Row with { format: "json" }) }';
    await sandbox.registry.add('table', '1.0.0', {
      capabilities: ['fs.read'],
      files: { ...main(loader), 'src/rows.json': '[{"n":1},{"n":2}]' },
    });
    const app = sandbox.project({
      dependencies: { table: '^1' },
      files: {
        ...main(`import "table"\n${loader}\nprint(input(), table.rows(), rows())`),
        'src/rows.json': '[{"n":1}]',
      },
    });
    const command = app.start('run');
    command.child.stdin.end('typed\n');
    expect(await command.ended).toMatchObject({ status: 0, stdout: 'typed 2 1\n' });
  });

  test("test runs the package's own tests, with its dev-dependencies", async () => {
    await using sandbox = await startSandbox();
    await sandbox.registry.add('sample', '1.0.0');
    const app = sandbox.project({
      devDependencies: { sample: '^1' },
      files: {
        ...main('export fun two(): int { return 2 }\ntest "inline" { expect two() == 3 }'),
        'tests/two.mochi': 'import "app" import "sample"\ntest "outer" { expect app.two() < len(sample.describe()) }',
      },
    });
    const { status, stdout } = await app.exec('test');
    expect(status).toBe(1);
    expect(plain(stdout)).toMatch(
      /^src\/main.mochi\n +test inline .* fail .*\ntests\/two.mochi\n +test outer .* ok .*\n\n2 tests: 1 passed, 1 failed\n$/,
    );
  });
});
