import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { sharingOneDaemon } from '../support/sandbox';
import { manifest, watched } from './watched';

const startSandbox = sharingOneDaemon();

test.each(['the main worktree', 'a linked worktree'])(
  'nothing is written during a rebase in %s, and one check follows',
  async (where) => {
    await using sandbox = await startSandbox();
    await sandbox.registry.addAll({ 'left 1.0.0': {}, 'left 2.0.0': {} });
    const repository = new GitRepository(sandbox, 'main');
    await sandbox.folder('main').declare({}).must('lock');
    repository.commit({});
    for (const major of [1, 2]) repository.commit({ 'mochi.toml': manifest('app', `left = "${major}"`) });
    if (where === 'a linked worktree') repository.git('worktree', 'add', '--quiet', '../linked');
    const app = sandbox.folder(where === 'a linked worktree' ? 'linked' : 'main');
    const settings = ['user.name=test', 'user.email=test@example.invalid', 'sequence.editor=sed -i.old 1s/pick/edit/'];
    const git = (...words: string[]) =>
      execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...words], {
        cwd: app.dir,
        env: repository.env,
        stdio: 'pipe',
      }).toString();
    const watcher = await watched(sandbox, app);
    git('checkout', '--quiet', 'mochi.lock');

    git('rebase', '--quiet', '--interactive', 'HEAD~2');
    expect(await watcher.next('waiting', 'relocking')).toMatchObject({ kind: 'waiting' });
    expect(git('status', '--porcelain')).toBe('');
    git('rebase', '--continue');
    expect(await watcher.ending()).toMatchObject({ written: true });
    expect([app.locked(), watcher.relocks()]).toEqual([['left@2.0.0'], 1]);
  },
);

test("a checkout that is caught halfway ends with the branch's own lock", async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const branch = sandbox.folder('branch').declare({ dependencies: { left: '1' } });
  await branch.must('lock');
  await sandbox.registry.add('left', '1.1.0');
  const app = sandbox.project();
  const watcher = await watched(sandbox, app);

  app.write({ '.git/index.lock': '', 'mochi.toml': branch.read('mochi.toml') });
  expect(await watcher.next('waiting', 'relocking')).toMatchObject({ kind: 'waiting' });
  app.write({ 'mochi.lock': branch.read('mochi.lock') });
  rmSync(app.path('.git/index.lock'));
  expect(await watcher.ending()).toMatchObject({ kind: 'done', written: false });
  expect(app.read('mochi.lock')).toBe(branch.read('mochi.lock'));
  expect(app.read('.mochi/deps/left/src/main.mochi')).toContain('1.0.0');
});
