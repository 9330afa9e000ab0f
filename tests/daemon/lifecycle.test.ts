import { chmodSync, cpSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startSandbox, stopDaemons } from '../support/sandbox';

const posix = process.platform !== 'win32';
const patience = { timeout: 20_000 };

describe.concurrent('the daemon', () => {
  test('is started, replaced and stopped on request, and status starts nothing', async () => {
    await using sandbox = await startSandbox();
    const here = sandbox.folder();
    expect(await here.json('daemon', 'status')).toMatchObject({ running: false, pid: null, socket: null });
    expect(existsSync(sandbox.home)).toBe(false);

    const first = await here.json('daemon', 'start');
    expect(await here.json('daemon', 'status')).toMatchObject({ running: true, pid: first.pid, socket: first.socket });
    const second = await here.json('daemon', 'restart');
    expect(second.pid).not.toBe(first.pid);
    expect(await here.json('daemon', 'stop')).toEqual({ running: false, stopped: true, pid: second.pid });
    expect(existsSync(second.socket)).toBe(false);
    expect(await here.run('daemon', 'stop')).toBe('exit 0\nThe daemon is not running');
    expect(await here.must('daemon', 'logs', '-n', '1')).toMatch(/^\S+ \[\d+\] info stopped reason=asked to\n$/);
  });

  test('is one process when twenty commands start at once', async () => {
    await using sandbox = await startSandbox();
    const answers = await Promise.all(Array.from({ length: 20 }, () => sandbox.folder().json('daemon', 'start')));
    expect(answers.filter(({ running }) => running)).toHaveLength(20);
    expect(new Set(answers.map(({ pid }) => pid)).size).toBe(1);
  });

  test('is replaced after a crash that leaves its socket and record behind', async () => {
    await using sandbox = await startSandbox();
    const crashing = sandbox.folder().withBin('mochid').start();
    const [, socket] = await crashing.waitFor(/listening on (.*)\n/);
    await crashing.stop('SIGKILL');

    expect(await sandbox.folder().json('daemon', 'status')).toMatchObject({ running: false });
    expect(await sandbox.folder().json('daemon', 'start')).toMatchObject({ running: true });
    expect(existsSync(socket)).toBe(false);
  });

  test.runIf(posix)(
    'has a short socket in a private folder however long the home and temporary paths are',
    async () => {
      await using sandbox = await startSandbox();
      const long = sandbox.folder('x'.repeat(150));
      const here = long.withEnv({ MOCHI_HOME: long.path('home'), TMPDIR: long.dir, XDG_RUNTIME_DIR: long.dir });
      const { socket } = await here.json('daemon', 'start');
      const { mode } = statSync(dirname(socket));
      await stopDaemons(long.path('home'));
      expect(socket.length).toBeLessThan(100);
      expect(mode & 0o777).toBe(0o700);
    },
  );

  test.runIf(posix)('is not trusted, and steps down, once others can enter its folder', async () => {
    await using sandbox = await startSandbox();
    const first = await sandbox.folder().json('daemon', 'start');
    chmodSync(dirname(first.socket), 0o777);
    const second = await sandbox.folder().json('daemon', 'start');
    expect(second.pid).not.toBe(first.pid);
    expect(statSync(dirname(second.socket)).mode & 0o777).toBe(0o700);
  });

  test('does not serve a copy of its home', async () => {
    await using sandbox = await startSandbox();
    await sandbox.folder().must('daemon', 'start');
    const copy = join(sandbox.root, 'copy');
    cpSync(sandbox.home, copy, { recursive: true });
    expect(await sandbox.folder().withEnv({ MOCHI_HOME: copy }).json('daemon', 'status')).toMatchObject({
      running: false,
    });
  });

  test('exits when idle', async () => {
    await using sandbox = await startSandbox({ MOCHI_DAEMON_IDLE_SECONDS: '0.1' });
    expect((await sandbox.folder().withBin('mochid').exec()).status).toBe(0);
    expect(await sandbox.folder().must('daemon', 'logs')).toContain('reason=idle');
  });

  test.runIf(posix)('exits when its socket is deleted', async () => {
    await using sandbox = await startSandbox();
    const daemon = sandbox.folder().withBin('mochid').start();
    rmSync((await daemon.waitFor(/listening on (.*)\n/))[1]);
    expect((await daemon.ended).status).toBe(0);
    expect(await sandbox.folder().must('daemon', 'logs')).toContain('reason=unreachable');
  });

  test('forgets clients that drop their connections', async ({ expect }) => {
    await using sandbox = await startSandbox();
    const [staying, dropping] = [await sandbox.connect(), await sandbox.connect()];
    const clients = async () =>
      ((await staying.sendRequest('daemon/status', { cwd: sandbox.root })) as { clients: number }).clients;
    await expect.poll(clients, patience).toBe(1);
    dropping.dispose();
    await expect.poll(clients, patience).toBe(0);
  });

  test('says why it cannot start, and other commands work without it', async () => {
    await using sandbox = await startSandbox();
    await sandbox.registry.add('left', '1.0.0');
    const app = sandbox.project({ dependencies: { left: '^1' } });
    mkdirSync(sandbox.home);
    writeFileSync(join(sandbox.home, 'daemon'), 'a file where a folder belongs');

    expect(await app.run('daemon', 'start')).toMatch(
      /^exit 2\nerror\[M057_DAEMON_E002\]: cannot start the daemon: cannot write/,
    );
    await app.must('lock');
    expect(app.locked()).toEqual(['left@1.0.0']);
  });

  test('is not started by --no-daemon, which gives the same answer', async () => {
    await using sandbox = await startSandbox();
    await sandbox.registry.addAll({ 'left 1.0.0': { right: '^1' }, 'right 1.2.0': {} });
    const app = sandbox.project({ dependencies: { left: '^1' } });
    const alone = await app.json('tree', '--no-daemon');
    expect(JSON.stringify(alone)).toContain('1.2.0');
    expect(await app.json('daemon', 'status')).toMatchObject({ running: false });
    expect(await app.json('tree')).toEqual(alone);
  });

  test("uses each client's own folder and settings, and never the first one's", async () => {
    await using sandbox = await startSandbox();
    await sandbox.registry.add('left', '1.0.0');
    await sandbox.newRegistry('second/near').add('left', '1.5.0');
    const first = sandbox.project({ name: 'first', dependencies: { left: '^1' } });
    const second = sandbox.project({ name: 'second', dependencies: { left: '^1' } });
    await first.withEnv({ MOCHI_OFFLINE: 'hard' }).must('lock');
    await sandbox.folder().withEnv({ MOCHI_REGISTRY: undefined }).must('-C', 'second', 'lock', '--registry', './near');
    expect([first.locked(), second.locked()]).toEqual([['left@1.0.0'], ['left@1.5.0']]);
  });
});
