// What passes from a command's own process to the daemon, and what does not.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { requestVariables } from '../../protocol/environment';
import { GitRepository } from '../io/workspace/git-repository';
import { repository } from '../manual/repository';
import { distFolder } from '../support/command';
import { manifestText } from '../support/manifest-text';
import { startSandbox } from '../support/sandbox';
import { gitThatFirst, standInDaemon } from '../support/spies';

const command = join(distFolder, 'mochi-pkg.js');

test('every variable that a resident daemon reads is one that clients send', () => {
  // What runs in the command's own process has every variable, and git asks for them.
  const hasAll =
    /^(main\.ts|rpc\/|.*git-environment|io\/git\/|services\/(fanout|hosting|publish)\/|io\/signing\/(sign|\w+-token)\.ts)/;
  const read = repository
    .list('daemon')
    .filter((path) => !hasAll.test(path))
    .flatMap((path) => repository.read(`daemon/${path}`).match(/(?<=(?<!process\.)\benv\.)[A-Z][A-Z_]+\b/g) ?? []);
  expect(read).toContain('MOCHI_REGISTRY');
  // A token that reads need makes the command run without the daemon.
  expect(read.filter((name) => ![...requestVariables, 'MOCHI_TOKEN'].includes(name))).toEqual([]);
});

describe.skipIf(process.platform === 'win32').concurrent('a command', () => {
  test('sends the listed variables and no others, and carries on when the daemon hangs up', async () => {
    await using sandbox = await startSandbox({ DEPLOY_KEY: 'hunter2', MOCHI_TOKEN: 'hunter2', NO_PROXY: 'corp.test' });
    using daemon = await standInDaemon(sandbox);
    const app = sandbox.project();
    expect(await app.run('lock')).toMatch(/^exit 0\n.*the daemon went away; carrying on without it/s);
    expect(app.exists('mochi.lock')).toBe(true);
    expect(daemon.heard).toEqual([expect.stringContaining('corp.test')]);
    expect(daemon.heard[0]).not.toContain('hunter2');
  });

  test('gives git all its variables, which no later run of git sees', async ({ expect }) => {
    await using sandbox = await startSandbox();
    const seen = sandbox.folder('seen');
    const PATH = gitThatFirst(sandbox, `touch "${seen.dir}/$(printenv CORP_LOGIN || echo nobody)"`);
    const dependingOn = (...names: string[]) => {
      const sources = names.map((name) => [name, { git: `file://${sandbox.folder(name).dir}` }]);
      return { dependencies: Object.fromEntries(sources) };
    };
    for (const name of ['first', 'second', 'third']) {
      new GitRepository(sandbox, name).commit({ 'mochi.toml': manifestText({ package: { name, version: '1.0.0' } }) });
    }
    const app = sandbox.project(dependingOn('first'));
    await app.withEnv({ PATH, CORP_LOGIN: 'caller', MOCHI_AUTO_RELOCK: '1' }).must('lock');
    expect(seen.list()).toEqual(['caller']);

    seen.remove('caller');
    app.declare(dependingOn('first', 'second'));
    await expect.poll(() => app.locked(), { timeout: 30_000 }).toContain('second@1.0.0');
    expect(seen.list()).toEqual(['nobody']);

    // Another program sends what it likes as `env`, and is asked for nothing.
    const { dir } = sandbox.project({ name: 'other', ...dependingOn('third') });
    const daemon = await sandbox.connect();
    await daemon.sendRequest('resolve', { cwd: dir, env: { ...sandbox.env, PATH, CORP_LOGIN: 'program' } });
    expect(seen.list()).toEqual(['nobody', 'program']);
  });
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('the daemon keeps none of the descriptors of the command that started it', async () => {
    await using sandbox = await startSandbox();
    const path = sandbox.folder().path('held');
    const held = openSync(path, 'w');
    const stdio = Array.from({ length: 201 }, (_, number) => ([0, 2, 9, 40, 200].includes(number) ? held : 'ignore'));
    spawnSync(process.execPath, [command, 'daemon', 'start'], { env: sandbox.env, stdio });
    closeSync(held);
    const folder = `/proc/${(await sandbox.folder().json('daemon', 'status')).pid}/fd`;
    const listed = spawnSync('ls', ['-l', folder], { encoding: 'utf8' }).stdout;
    expect(listed).toContain('.lock');
    expect(listed).not.toContain(path);
  });

  test('a result that is lost, whole or in part, is a failure', async () => {
    await using sandbox = await startSandbox();
    const shell = (line: string) =>
      spawnSync('sh', ['-c', line, process.execPath, command], {
        cwd: sandbox.root,
        env: sandbox.env,
        encoding: 'utf8',
      });
    expect(shell('"$0" "$1" --version > /dev/full')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot write to stdout: the disk is full'),
    });
    expect(shell('ulimit -f 1; "$0" "$1" explain --json > cut')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot write to stdout: EFBIG'),
    });
  });
});
