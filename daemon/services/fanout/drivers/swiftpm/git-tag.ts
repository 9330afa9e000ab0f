import { join } from 'node:path';
import { isGitAddress } from '../../../../core/manifest/git-address';
import { gitEnvironment } from '../../../../io/platform/git-environment';
import { Client, staged } from '../client-tool';
import type { Built, Upload } from '../driver';
import { taken, unconfigured } from '../errors';
import type { Outside } from '../host';

/** The tag's commit has no parent and no author of this machine, so the same content is always the same commit. */
export async function prepareTag(built: Built, remote: string, outside: Outside): Promise<Upload> {
  const { name, version, contents, lowered } = built;
  const folder = await staged(outside, 'tree', contents);
  const who = { NAME: 'mochi pkg', EMAIL: '', DATE: `@${lowered.time.getTime() / 1000} +0000` };
  const people = Object.entries(who).flatMap(([key, value]) => [
    [`GIT_AUTHOR_${key}`, value],
    [`GIT_COMMITTER_${key}`, value],
  ]);
  const repository = { GIT_DIR: join(outside.scratch, 'git'), GIT_WORK_TREE: folder, ...Object.fromEntries(people) };
  const git = gitClient(outside, repository);
  await git.must(['init', '--quiet', '--template='], folder);
  await git.must(['config', 'core.autocrlf', 'false'], folder);
  await git.must(['add', '--all', '--force'], folder);
  const tree = (await git.must(['write-tree'], folder)).stdout.trim();
  const commit = (
    await git.must(['commit-tree', '--no-gpg-sign', '-m', `${name} ${version}`, tree], folder)
  ).stdout.trim();

  const tagged = await taggedCommit(remote, version, outside);
  if (tagged === commit) return async () => 'already-published';
  if (tagged !== undefined) throw taken(built);
  return async () => {
    await git.must(['push', '--quiet', '--no-verify', '--', remote, `${commit}:refs/tags/${version}`], folder);
    return 'published';
  };
}

/** SwiftPM takes `v1.2.3` for `1.2.3` too. */
export async function taggedCommit(remote: string, version: string, outside: Outside): Promise<string | undefined> {
  if (!isGitAddress(remote)) {
    throw unconfigured(`\`${remote}\` is not a git address`, 'correct `git` under `[targets.publish.swiftpm]`');
  }
  const tags = [version, `v${version}`].map((tag) => `refs/tags/${tag}`);
  const { stdout } = await gitClient(outside).must(['ls-remote', '--', remote, ...tags], outside.scratch);
  return /^\w+/.exec(stdout)?.[0];
}

function gitClient(outside: Outside, variables = {}): Client {
  return new Client('git', { ...outside, env: gitEnvironment(outside.env) }, variables);
}
