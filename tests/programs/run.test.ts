import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { distFolder } from '../support/command';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const files = { 'src/main.mochi': 'import "./lib" as l\nlet x = l.f() + nope', 'src/lib.mochi': 'export fun f() {}' };

/** A shell script in the compiler's place shows just what the compiler is given. */
function withCompiler(sandbox, project, script) {
  const tools = sandbox.folder('tools');
  tools.write({ mochi: `#!/bin/sh\n${script}\n` });
  chmodSync(tools.path('mochi'), 0o755);
  return project.withEnv({ MOCHI_COMPILER: tools.path('mochi') });
}

test('without a compiler, run says how to get one before it changes anything', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files }).withEnv({ PATH: sandbox.root });
  expect(await app.run('run')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_COMPILER_E001]: the Mochi compiler is not on \`PATH\`
    hint: download it from https://github.com/mochilang/mochi/releases, then put it on \`PATH\` as \`mochi\` or set \`MOCHI_COMPILER\` to its path"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

describe.skipIf(process.platform === 'win32')('the compiler', () => {
  test('gets the linked file, the arguments and stdin, and gives the exit status', async () => {
    await using sandbox = await startSandbox();
    const app = withCompiler(sandbox, sandbox.project({ files }), 'echo "$@"; cat; exit 7');
    const command = app.start('run', '--', '--ir', '--debug');
    command.child.stdin.end('typed');
    expect(await command.ended).toMatchObject({
      status: 7,
      stdout: 'run .mochi/build/vm3/src/main.mochi --ir --debug\ntyped',
    });
  });

  test('has its colours taken off for a user who wants none', async () => {
    await using sandbox = await startSandbox();
    const project = sandbox.project({ files: { 'src/main.mochi': 'test "t" { expect true }' } });
    const app = withCompiler(sandbox, project, String.raw`printf '\033[1mbold\033[0m\n'`);
    expect((await app.exec('test', '--no-color')).stdout).toMatch(/^bold\n/);
  });

  test('gets our signals', async () => {
    await using sandbox = await startSandbox();
    const command = withCompiler(sandbox, sandbox.project({ files }), 'echo ready; exec cat').start('run');
    await command.waitFor(/ready/);
    expect((await command.stop('SIGTERM')).status).toBe(143);
  });

  test('has its places mapped back, also where it wraps a path', async () => {
    await using sandbox = await startSandbox();
    const script = `printf '%s\\n' "--> $2:6:15" "at $2:3" "in .mochi/build/vm3/sr  " "  c/main.mochi:6:1" >&2`;
    const app = withCompiler(sandbox, sandbox.project({ files }), script);
    expect((await app.json('run')).programs).toMatchObject([
      { status: 0, stderr: '--> src/main.mochi:2:17\nat src/lib.mochi:1\nin src/main.mochi:2:1\n' },
    ]);
  });

  test('has its excerpts taken from the sources, however those are saved', async () => {
    await using sandbox = await startSandbox();
    const saved = Buffer.from(`\uFEFF${files['src/main.mochi'].replace('\n', '\r\n')} // é`, 'utf16le');
    const script = `printf '%b\\n' "--> $2:6:15\\n\\n  6 | linked\\r\\n    |   ^" "--> $2:6:15 6 | in a paragraph" >&2`;
    const app = withCompiler(sandbox, sandbox.project({ files: { ...files, 'src/main.mochi': saved } }), script);
    expect((await app.json('run')).programs[0].stderr).toMatchInlineSnapshot(`
      "--> src/main.mochi:2:17

        2 | let x = l.f() + nope // é
          |                 ^
      --> src/main.mochi:2:17 2 | in a paragraph
      "
    `);
  });

  test("has its stack trace mapped, and the program's own output left alone", async () => {
    await using sandbox = await startSandbox();
    const script = `printf '%s\\n' "$2:3" "call graph: __main -> f" "  f at $2:3" "    linked text"`;
    expect(await withCompiler(sandbox, sandbox.project({ files }), script).must('run')).toBe(
      '.mochi/build/vm3/src/main.mochi:3\ncall graph: __main -> f\n  f at src/lib.mochi:1\n    export fun f() {}\n',
    );
  });

  test('is ended when nobody reads its output any more', async () => {
    await using sandbox = await startSandbox();
    const command = withCompiler(sandbox, sandbox.project({ files }), 'exec yes').start('run');
    await command.waitFor(/^y/);
    command.child.stdout.destroy();
    expect((await command.ended).status).not.toBe(0);
  });

  test('tests each file that has tests, and one failure fails the run', async () => {
    await using sandbox = await startSandbox();
    const tests = { 'tests/a.mochi': 'import "../src/lib" test "a" {}', 'tests/b.mochi': 'test "b" {}' };
    const script = 'echo "$1 $2"; grep -q \'"b"\' "$2"';
    const app = withCompiler(sandbox, sandbox.project({ files: { ...files, ...tests } }), script);
    expect(await app.exec('test')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^test tests.a.mochi\ntest tests.b.mochi\n/),
    });
  });

  test('tests only what a filter matches, by name or by file, and the run ends with a count', async () => {
    await using sandbox = await startSandbox();
    const tests = { 'tests/a.mochi': 'test "leap" {} test "fails" {}', 'tests/dates.mochi': 'test "b" {} test "c" {}' };
    const script = `grep -o 'test "[a-z]*"' "$2" | sed 's/"fails"/& ... fail/; t; s/$/ ... ok/'`;
    const app = withCompiler(sandbox, sandbox.project({ files: tests }), script);
    expect(await app.must('test', 'leap')).toBe('test "leap" ... ok\n\n1 test: 1 passed, 0 failed\n');
    expect((await app.json('test', 'date', '-k', 'fails')).tests).toEqual({ passed: 2, failed: 1, notRun: 0 });
    expect(await app.run('test', 'laep')).toMatch(/^exit 2\n.*no test has `laep`.*\nhint: did you mean `leap`/);
  });

  test('is given no words but flags, since a program cannot read them', async () => {
    await using sandbox = await startSandbox();
    const app = withCompiler(sandbox, sandbox.project({ files }), 'echo ran');
    const refusal = /^exit 2\n.*cannot pass on `one`: the Mochi compiler gives a program no arguments/;
    expect(await app.run('run', '--', '--ir', 'one')).toMatch(refusal);
    expect(await app.withBin('mochi').run('run', 'src/main.mochi', 'one')).toMatch(refusal);
  });

  test('runs a published program after consent, which is asked again only for more', async () => {
    await using sandbox = await startSandbox();
    const release = (version, capabilities, code) =>
      sandbox.registry.add('report', version, {
        capabilities,
        files: { 'src/main.mochi': `print("${version}") ${code}` },
      });
    const here = sandbox.folder('elsewhere');
    const mochi = withCompiler(sandbox, here, 'grep -o \'print("[0-9.]*")\' "$2"');
    await release('1.0.0', [], 'test "t" { import "absent" }');
    expect(await mochi.must('exec', 'report')).toBe('print("1.0.0")\n');

    await release('1.1.0', ['clock'], 'print(now())');
    expect(await mochi.run('exec', 'report')).toMatchInlineSnapshot(`
      "exit 1
      error[M057_CAP_E008]: \`report@1.1.0\` needs these capabilities:
          clock  report@1.1.0
      hint: if you trust it, run \`mochi pkg exec report --accept-capabilities\`"
    `);
    expect(await mochi.must('exec', 'report', '--accept-capabilities')).toBe('print("1.1.0")\n');
    expect(await mochi.must('exec', 'report@^1')).toBe('print("1.1.0")\n');

    await release('2.0.0', ['clock'], 'eval("1")');
    expect(await mochi.run('exec', 'report')).toMatch(/^exit 1\n.*eval +report@2.0.0 \(new\)/s);
    await release('3.0.0', [], 'print(now())');
    expect((await mochi.json('exec', 'report', '-y')).error.code).toBe('M057_CAP_E006');
    await sandbox.registry.add('library', '1.0.0');
    expect(await mochi.run('exec', 'library')).toMatch(/^exit 2\n.*is a library/);
    expect(readdirSync(here.dir)).toEqual([]);
  });

  test('is not started for a program that the registry lacks', async () => {
    await using sandbox = await startSandbox();
    const here = withCompiler(sandbox, sandbox.folder(), 'echo started');
    expect(await here.run('exec', 'absent')).toMatch(
      /^exit \d\nerror\[M057_INDEX_E008\]: the registry has no package `absent`/,
    );
  });

  test('gets a linked file from `mochi` inside a project, and the very words anywhere else', async () => {
    await using sandbox = await startSandbox();
    // With its slashes changed, the linked file's path is not mapped back.
    const mochi = (project, ...words) =>
      withCompiler(sandbox, project, 'echo "$@" | tr / :')
        .withBin('mochi')
        .must(...words);
    const app = sandbox.project({ files });
    const loose = sandbox.folder('loose');
    loose.write(files);
    expect(await mochi(app, 'build', '--target', 'c-aot', 'src/main.mochi', '--offline')).toBe(
      'build .mochi:build:c:src:main.mochi --target c-aot\n',
    );
    expect(await mochi(loose, 'run', '../app/src/main.mochi')).toBe('run ..:app:.mochi:build:vm3:src:main.mochi\n');
    expect(await mochi(app, 'run', '-e', 'print(1)')).toBe('run -e print(1)\n');
    expect(await mochi(loose, 'run', 'src/main.mochi')).toBe('run src:main.mochi\n');
  });

  test('is refused if it leads back to our own command', async () => {
    await using sandbox = await startSandbox();
    const script = `exec "${process.execPath}" "$OURS" "$@"`;
    const shim = withCompiler(sandbox, sandbox.folder(), script).withEnv({ OURS: join(distFolder, 'mochi.js') });
    expect(await shim.withBin('mochi').run('repl')).toMatch(/^exit 2\n.*leads back to this command/);
  });
});
