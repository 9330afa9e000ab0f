// What only the native launcher does. The suite also runs the command-line tests of the other areas through it.

import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readlinkSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { GitRepository } from '../../io/workspace/git-repository';
import { distFolder, type Env, RunningCommand } from '../../support/command';
import { manifestText } from '../../support/manifest-text';
import { type Sandbox, startSandbox } from '../../support/sandbox';
import { gitThatFirst, standInDaemon } from '../../support/spies';

const launcher = join(distFolder, 'mochi-pkg');
const patience = { timeout: 30_000 };

/** A locked project, whose daemon is running. Its shell lines have no Node on `PATH`, so they work only if forwarded. */
async function lockedApp(sandbox: Sandbox) {
  await sandbox.registry.addAll({ 'left 1.0.0': { right: '^1' }, 'right 1.2.0': {} });
  const app = sandbox.project({ dependencies: { left: '^1' } });
  await app.must('lock');
  const shell = (line: string, env: Env = {}) =>
    spawnSync('/bin/sh', ['-c', line], {
      cwd: app.dir,
      env: { ...sandbox.env, PATH: distFolder, ...env },
      encoding: 'utf8',
    });
  return { app, shell };
}

test('a forwarded command starts no Node, and says and ends as the JavaScript one does', async () => {
  await using sandbox = await startSandbox();
  const { app, shell } = await lockedApp(sandbox);
  for (const line of ['tree', '--json -C . why right', 'why é😀', 'lock --check', 'ls --nope', 'why --help']) {
    const expected = await new RunningCommand(`${launcher}.js`, line.split(' '), app.dir, sandbox.env).ended;
    for (const command of ['mochi-pkg', 'mochi pkg']) expect(shell(`${command} ${line}`), line).toMatchObject(expected);
  }
});

test("`run` starts the compiler without Node, in the caller's own process group and environment", async () => {
  await using sandbox = await startSandbox();
  const { app, shell } = await lockedApp(sandbox);
  app.write({
    'src/main.mochi': 'import "left"',
    compiler: '#!/bin/sh\nread -r line; echo "$1 $SECRET $line $PWD"; exit 7',
  });
  chmodSync(app.path('compiler'), 0o755);
  const env = { MOCHI_COMPILER: app.path('compiler'), SECRET: 'kept' };
  for (const command of ['mochi-pkg run', 'mochi run src/main.mochi', 'mochi pkg -C src run']) {
    const stdout = `run kept typed ${command.includes('-C') ? app.path('src') : app.dir}\n`;
    expect(shell(`echo typed | ${command}`, env), command).toMatchObject({ status: 7, stdout });
  }
});

test('what it cannot serve goes to JavaScript, and the daemon hears nothing of it', async () => {
  await using sandbox = await startSandbox();
  using daemon = await standInDaemon(sandbox);
  const tools = sandbox.folder('tools');
  tools.write({ node: '#!/bin/sh\necho "$@"' });
  chmodSync(tools.path('node'), 0o755);
  const isHandedOn = async (line: string, env: Env = {}) => {
    const [bin, ...words] = line.split(' ');
    const program = join(distFolder, bin);
    const command = new RunningCommand(program, words, sandbox.root, { ...sandbox.env, PATH: tools.dir, ...env });
    expect(await command.ended).toEqual({ status: 0, stdout: `${program}.js ${words.join(' ')}\n`, stderr: '' });
  };
  for (const line of [
    'mochi-pkg publish --token hunter2',
    'mochi-pkg -C add config registry auth corp --token hunter2',
    'mochi-pkg --token add publish',
    'mochi-pkg run -- --token=hunter2',
    'mochi run -e print(1)',
    'mochi-pkg test',
    'mochi-pkg lsp',
    'mochi-pkg audit roots',
    'mochi-pkg lock --no-daemon',
    'mochi-pkg lock --trace=out.json',
    'mochi-pkg -C',
    'mochi add left',
  ]) {
    await isHandedOn(line);
  }
  await isHandedOn('mochi-pkg lock', { MOCHI_NO_DAEMON: '1' });
  cpSync(sandbox.home, sandbox.folder().path('copy'), { recursive: true });
  await isHandedOn('mochi-pkg lock', { MOCHI_HOME: sandbox.folder().path('copy') });
  chmodSync(daemon.folder, 0o755);
  await isHandedOn('mochi-pkg lock');
  expect(daemon.heard).toEqual([]);
});

test('the umask, a terminal, and a stdout that is full, closed or no longer read are honoured', async () => {
  await using sandbox = await startSandbox();
  const { app, shell } = await lockedApp(sandbox);
  app.remove('mochi.lock');
  expect(shell('umask 027; mochi-pkg lock').status).toBe(0);
  expect(statSync(app.path('mochi.lock')).mode & 0o777).toBe(0o640);

  expect(shell('mochi-pkg why nope').stderr).not.toContain('\x1b[');
  const inTerminal = shell(`PATH=$ALL script -qec 'PATH=${distFolder} mochi-pkg why nope' /dev/null`, {
    ALL: process.env.PATH,
  });
  expect(inTerminal).toMatchObject({ status: 1, stdout: expect.stringContaining('\x1b[31m') });

  expect(shell('mochi-pkg tree > /dev/full')).toMatchObject({
    status: 2,
    stderr: shell(`'${process.execPath}' '${launcher}.js' tree > /dev/full`).stderr,
  });
  expect(shell(`'${launcher}' tree >&-`, { PATH: process.env.PATH })).toMatchObject({ status: 0, stderr: '' });
  const unread = app.start('tree');
  unread.child.stdout.destroy();
  expect(await unread.ended).toMatchObject({ status: 0, stderr: '' });
});

/** A `lock` whose git waits until the file `hold` is gone. */
async function heldLock(sandbox: Sandbox) {
  const source = new GitRepository(sandbox);
  source.commit({ 'mochi.toml': manifestText({ package: { name: 'far', version: '1.0.0' } }) });
  const root = sandbox.folder();
  root.write({ hold: '' });
  const PATH = gitThatFirst(sandbox, `cd '${root.dir}'; touch began; while [ -e hold ]; do sleep 0.05; done; cd - >&2`);
  const app = sandbox.project({ dependencies: { far: { git: source.url } } });
  const command = app.withEnv({ PATH }).start('lock');
  await expect.poll(() => root.exists('began'), patience).toBe(true);
  return { app, command, release: () => root.remove('hold'), pid: (await app.json('daemon', 'status')).pid };
}

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)('%s cancels the work in the daemon', async (signal, status) => {
  await using sandbox = await startSandbox();
  const { app, command } = await heldLock(sandbox);
  expect(await command.stop(signal)).toMatchObject({ status, stderr: expect.stringContaining('was cancelled') });
  expect(app.exists('mochi.lock')).toBe(false);
});

test('a launcher that is killed takes its work with it', async () => {
  await using sandbox = await startSandbox();
  const { app, command } = await heldLock(sandbox);
  await command.stop('SIGKILL');
  await expect.poll(() => app.must('daemon', 'logs'), patience).toContain('M057_DAEMON_E001');
  expect(await app.json('daemon', 'status')).toMatchObject({ clients: 0 });
});

test('a command whose daemon is stopped under it is done without one', async () => {
  await using sandbox = await startSandbox();
  const { app, command, release } = await heldLock(sandbox);
  await app.must('daemon', 'stop');
  release();
  expect(await command.ended).toMatchObject({ status: 0, stderr: 'the daemon went away; carrying on without it\n' });
  expect(app.locked()).toEqual(['far@1.0.0']);
});

test('long silent work is waited for', async () => {
  await using sandbox = await startSandbox();
  const { command, release } = await heldLock(sandbox);
  // Past the twelve seconds after which silence means a stuck daemon.
  setTimeout(release, 14_000);
  expect(await command.ended).toMatchObject({ status: 0, stderr: '' });
});

test('a daemon that is stuck is given up on', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project();
  const { pid } = await app.json('daemon', 'start');
  process.kill(pid, 'SIGSTOP');
  const outcome = await app.run('tree').finally(() => process.kill(pid, 'SIGCONT'));
  expect(outcome).toMatch(/^exit 0\napp.*the daemon does not answer; carrying on without it$/s);
});

test('`launcher install` relinks the commands, and compiles launchers where those shipped do not run', async () => {
  await using sandbox = await startSandbox();
  const [dist, bin] = [sandbox.folder('lib/mochid/dist'), sandbox.folder('bin')];
  cpSync(distFolder, dist.dir, { recursive: true });
  const run = (env: Env, ...words: string[]) => {
    const PATH = [bin.dir, dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter);
    return new RunningCommand(dist.path('mochi-pkg.js'), words, sandbox.root, { ...sandbox.env, PATH, ...env }).ended;
  };
  expect((await run({}, 'launcher', 'install')).stderr).toContain(`put \`${dist.dir}\` first on \`PATH\``);

  for (const name of ['mochi', 'mochi-pkg']) {
    symlinkSync(`../lib/mochid/dist/${name}.js`, bin.path(name));
    rmSync(dist.path(name));
    writeFileSync(dist.path(name), '\xcf\xfa\xed\xfe\0 for another platform', { mode: 0o755 });
  }
  expect((await run({}, 'doctor')).stdout).toContain('mochi-pkg launcher install');
  expect((await run({ CC: 'no-such-cc' }, 'launcher', 'install')).stderr).toContain('install a C compiler');
  expect((await run({}, 'launcher', 'install', '--dry-run')).stdout).toContain('Would link');
  expect(readlinkSync(bin.path('mochi'))).toMatch(/\.js$/);

  expect(await run({}, 'launcher', 'install')).toMatchObject({ status: 0, stderr: '' });
  expect(readlinkSync(bin.path('mochi'))).toBe('../lib/mochid/dist/mochi');
  expect(spawnSync(bin.path('mochi'), ['pkg', '--version'], { env: sandbox.env }).status).toBe(0);
  const { stdout } = await run({}, 'doctor');
  expect(stdout).toMatch(/launcher +native/);
  // Our own `mochi` is not taken for the compiler.
  expect(stdout).toContain('the Mochi compiler is not on `PATH`');
});
