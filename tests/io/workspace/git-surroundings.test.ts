import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkoutCommit } from '../../../daemon/io/git/checkout';
import { resolveRef } from '../../../daemon/io/git/commits';
import { cacheFolderOf } from '../../../daemon/io/git/repository';
import { Folder } from '../../support/folder';
import { startSandbox } from '../../support/sandbox';
import { GitRepository } from './git-repository';

const task = { signal: new AbortController().signal, report() {} };
const accessOf = ({ home, env }, more = {}) => ({ home, env: { ...env, ...more }, offline: false });

test.skipIf(process.platform === 'win32')("no file of a repository is run as git's hook", async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  for (const folder of ['no-hooks', 'hooks']) {
    repo.write({ [`${folder}/post-index-change`]: `#!/bin/sh\n: > "${sandbox.root}/ran"\n` });
    chmodSync(repo.path(folder, 'post-index-change'), 0o755);
  }
  const commit = repo.commit({});
  sandbox.folder().write({ '.gitconfig': '[core]\nhooksPath = hooks\n' });
  await checkoutCommit(task, accessOf(sandbox), repo.url, commit);
  expect(sandbox.folder().exists('ran')).toBe(false);
});

test('the hash that the user prefers for new repositories does not matter', async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  const commit = repo.commit({ file: '' });
  expect(await resolveRef(task, accessOf(sandbox, { GIT_DEFAULT_HASH: 'sha256' }), repo.url)).toBe(commit);
});

test('the locks of a git that was killed do not stop the next', async () => {
  await using sandbox = await startSandbox();
  const repo = new GitRepository(sandbox);
  repo.commit({ file: 'old' });
  await resolveRef(task, accessOf(sandbox), repo.url);
  new Folder(cacheFolderOf(sandbox.home, repo.url)).write({ 'bare/refs/fetched/HEAD.lock': '' });
  const commit = repo.commit({ file: 'new' });
  expect(await resolveRef(task, accessOf(sandbox), repo.url)).toBe(commit);
});
