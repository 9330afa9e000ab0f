import { join } from 'node:path';
import { isGitAddress } from '../../../../core/manifest/git-address';
import { gitEnvironment } from '../../../../io/platform/git-environment';
import { Client, stageFiles } from '../client-tool';
import type { Built, Upload } from '../driver';
import { notConfiguredError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';

/** The tag's commit has no parent and no author of this machine, so the same content is always the same commit. */
export async function prepareTag(built: Built, remote: string, host: DriverHost): Promise<Upload> {
  const { name, version, contents, lowered } = built;
  const folder = await stageFiles(host, 'tree', contents);
  const who = { NAME: 'mochi pkg', EMAIL: '', DATE: `@${lowered.time.getTime() / 1000} +0000` };
  const people = Object.entries(who).flatMap(([key, value]) => [
    [`GIT_AUTHOR_${key}`, value],
    [`GIT_COMMITTER_${key}`, value],
  ]);
  const repository = { GIT_DIR: join(host.scratch, 'git'), GIT_WORK_TREE: folder, ...Object.fromEntries(people) };
  const git = gitClient(host, repository);
  await git.must(['init', '--quiet', '--template='], folder);
  await git.must(['config', 'core.autocrlf', 'false'], folder);
  await git.must(['add', '--all', '--force'], folder);
  const tree = (await git.must(['write-tree'], folder)).stdout.trim();
  const commit = (
    await git.must(['commit-tree', '--no-gpg-sign', '-m', `${name} ${version}`, tree], folder)
  ).stdout.trim();

  const tagged = await taggedCommit(remote, version, host);
  if (tagged === commit) return async () => 'already-published';
  if (tagged !== undefined) throw versionTakenError(built);
  const push = (...flags: string[]) =>
    git.must(['push', '--quiet', '--no-verify', ...flags, '--', remote, `${commit}:refs/tags/${version}`], folder);
  if (host.dryRun) await push('--dry-run');
  return async () => {
    await push();
    return 'published';
  };
}

/** SwiftPM takes `v1.2.3` for `1.2.3` too. */
export async function taggedCommit(remote: string, version: string, host: DriverHost): Promise<string | undefined> {
  if (!isGitAddress(remote)) {
    throw notConfiguredError(`\`${remote}\` is not a git address`, 'correct `git` under `[targets.publish.swiftpm]`');
  }
  const tags = [version, `v${version}`].map((tag) => `refs/tags/${tag}`);
  const { stdout } = await gitClient(host).must(['ls-remote', '--', remote, ...tags], host.scratch);
  return /^\w+/.exec(stdout)?.[0];
}

function gitClient(host: DriverHost, variables = {}): Client {
  return new Client('git', { ...host, env: gitEnvironment(host.env) }, variables);
}
