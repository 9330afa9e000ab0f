import { chmodSync } from 'node:fs';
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
    const command = app.start('run', '--', '--ir', 'two words');
    command.child.stdin.end('typed');
    expect(await command.ended).toMatchObject({
      status: 7,
      stdout: 'run .mochi/build/vm3/src/main.mochi --ir two words\ntyped',
    });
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
    expect(await app.exec('test')).toMatchObject({ status: 1, stdout: 'test tests/a.mochi\ntest tests/b.mochi\n' });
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
