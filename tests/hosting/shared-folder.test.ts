import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { publishable } from '../publish/packages';
import { distFolder } from '../support/command';
import { indexPath } from '../support/folder-registry';
import { startSandbox } from '../support/sandbox';

const modeOf = (path: string) => (statSync(path).mode & 0o777).toString(8);

test.skipIf(process.platform === 'win32')("what a publish makes in a team's folder is the team's too", async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const { registry } = sandbox;
  chmodSync(registry.dir, 0o2775);
  await sandbox.project(publishable('strings')).must('publish');
  const made = ['st', 'st/ri/-', 'blobs', indexPath('strings'), 'feed.jsonl', '.write.lock'];
  expect(made.map((path) => modeOf(registry.path(path)))).toEqual(['775', '775', '775', '664', '664', '666']);
});

// Only root can act as several users.
test.skipIf(process.getuid?.() !== 0)("publishers who do not own the folder's lock lose nothing", async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const { registry } = sandbox;
  chmodSync(sandbox.root, 0o755);
  chmodSync(registry.dir, 0o777);
  // As the first release left it.
  registry.write({ '.write.lock': '', 'feed.jsonl': '' });
  chmodSync(registry.path('feed.jsonl'), 0o666);
  const versions = ['1.0.0', '1.1.0', '1.2.0', '1.3.0'];
  const publishers = versions.map((version, position) => {
    const project = sandbox.folder(version).declare(publishable('strings', version));
    mkdirSync(project.path('.mochi'));
    for (const folder of [project.dir, project.path('.mochi')]) chmodSync(folder, 0o777);
    const script = `process.setgid(${61000 + position}); process.setuid(${61000 + position});
      process.argv = [process.argv[0], 'mochi-pkg', 'publish'];
      console.log('ready');
      process.stdin.once('data', () => require(${JSON.stringify(`${distFolder}/mochi-pkg.js`)}));`;
    const env = { ...sandbox.env, MOCHI_HOME: project.path('.mochi/home') };
    return spawn(process.execPath, ['-e', script], { cwd: project.dir, env, stdio: ['pipe', 'pipe', 'ignore'] });
  });
  await Promise.all(publishers.map(({ stdout }) => once(createInterface(stdout), 'line')));
  const exits = publishers.map((child) => once(child, 'exit'));
  for (const { stdin } of publishers) stdin.end('go');
  expect((await Promise.all(exits)).map(([status]) => status)).toEqual([0, 0, 0, 0]);
  for (const file of [indexPath('strings'), 'feed.jsonl']) {
    expect(
      registry
        .read(file)
        .match(/(?<="v":")[^"]+/g)
        ?.sort(),
    ).toEqual(versions);
  }
  expect(registry.exists('.write.1.lock')).toBe(true);
  // Replaced whole, and not written in place, where a reader could find half of it.
  expect(statSync(registry.path('feed.jsonl')).uid).not.toBe(0);
});
