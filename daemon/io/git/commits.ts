import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { isCommitId, isLocalAddress } from '../../core/manifest/git-address';
import type { GitRef } from '../../core/model/dependency';
import type { ProcessResult } from '../platform/process';
import { type GitAccess, Repository } from './repository';

/** The commit that a ref, or else the default branch, names now. Offline, that which it named when last fetched. */
export async function resolveRef(task: Task, access: GitAccess, url: string, ref?: GitRef): Promise<string> {
  const named = commitPrefixOf(ref);
  if (named && isCommitId(named)) return named;
  return Repository.use(task, access, url, async (repository) => {
    if (named) return fetchCommit(repository, named);
    const remote = ref ? refPrefixes[ref.kind] + ref.name : 'HEAD';
    // Flat, since a branch `a` and a later `a/b` cannot both be files.
    const local = `refs/fetched/${encodeURIComponent(remote)}`;
    const what = ref ? `${ref.kind} \`${ref.name}\`` : 'default branch';
    if (mayFetch(repository)) {
      const result = await fetch(repository, `+${remote}:${local}`);
      if (result.stderr.includes("couldn't find remote ref")) throw notFound(url, what);
      if (result.status !== 0) throw unreachable(repository, result);
    }
    const commit = await commitOf(repository, local);
    if (commit) return commit;
    throw mayFetch(repository) ? notFound(url, what) : notCached(url, what);
  });
}

/** The hex digits of a `rev` that names a commit by its id, whole or shortened. */
export function commitPrefixOf(ref: GitRef | undefined): string | undefined {
  return ref?.kind === 'rev' && /^[0-9a-f]{4,40}$/i.test(ref.name) ? ref.name.toLowerCase() : undefined;
}

/** Brings a commit into the cache, unless it is there, and gives its whole id. */
export async function fetchCommit(repository: Repository, prefix: string): Promise<string> {
  const what = `commit \`${prefix}\``;
  const cached = await commitOf(repository, prefix);
  if (cached) return cached;
  if (!mayFetch(repository)) throw notCached(repository.url, what);

  // Not every server hands out a commit by its id, and none by a shortened one.
  const byId = isCommitId(prefix) && (await fetch(repository, `+${prefix}:refs/commits/${prefix}`)).status === 0;
  if (!byId) {
    const result = await fetch(repository, '+refs/heads/*:refs/all/heads/*', '+refs/tags/*:refs/all/tags/*');
    if (result.status !== 0) throw unreachable(repository, result);
  }
  const commit = await commitOf(repository, prefix);
  if (!commit) throw notFound(repository.url, what);
  return commit;
}

const refPrefixes = { branch: 'refs/heads/', tag: 'refs/tags/', rev: '' };

function mayFetch({ access, url }: Repository): boolean {
  return !access.offline || isLocalAddress(url);
}

async function fetch(repository: Repository, ...refspecs: string[]): Promise<ProcessResult> {
  repository.task.report({ kind: 'work', title: `Fetching ${repository.url}` });
  await repository.removeStaleLocks();
  const flags = ['--quiet', '--prune', '--no-tags', '--no-recurse-submodules', '--update-shallow'];
  return repository.run(['fetch', ...flags, '--', repository.address, ...refspecs]);
}

async function commitOf(repository: Repository, name: string): Promise<string | undefined> {
  const { status, stdout } = await repository.run(['rev-parse', '--quiet', '--verify', `${name}^{commit}`]);
  return status === 0 ? stdout.trim() : undefined;
}

function unreachable(repository: Repository, result: ProcessResult): ProblemError {
  return repository.failure(result, 'check the address, and that `git ls-remote` can read it without a prompt');
}

function notFound(url: string, what: string): ProblemError {
  const hint = 'check the spelling; if the history was rewritten, `mochi pkg update` takes the new one';
  return new ProblemError({ code: 'M057_GIT_E002', message: `\`${url}\` has no ${what}`, hint });
}

function notCached(url: string, what: string): ProblemError {
  const hint = 'run the command once with a network and without `--offline`';
  return new ProblemError({
    code: 'M057_OFFLINE_E001',
    message: `the ${what} of \`${url}\` is not in the cache`,
    hint,
  });
}
