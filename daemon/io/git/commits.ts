import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { shellWord } from '../../../protocol/shell-word';
import { isCommitId, isLocalAddress, splitRevision } from '../../core/manifest/git-address';
import type { GitRef } from '../../core/model/dependency';
import type { ProcessResult } from '../platform/process';
import { cacheFolderOf, type GitAccess, Repository } from './repository';

/** The commit that a ref, or else the default branch, names now. Offline, that which it named when last fetched. */
export async function resolveRef(task: Task, access: GitAccess, url: string, ref?: GitRef): Promise<string> {
  const id = idPrefixOf(ref);
  // Any other id may be a tag's, which only the repository can tell.
  if (id && isCommitId(id) && existsSync(join(cacheFolderOf(access.home, url), id))) return id;
  return Repository.use(task, access, url, async (repository) => {
    const commit = ref?.kind === 'rev' ? await findRevision(repository, ref.name) : await findRef(repository, ref);
    if (commit) return commit;
    const what = ref ? `${ref.kind === 'rev' && id ? 'commit' : ref.kind} \`${ref.name}\`` : 'default branch';
    throw mayFetch(repository) ? notFound(url, what, await adviceOn(repository, ref)) : notCached(url, what);
  });
}

/** A pin outlasts a ref that moves. An id does not move, so a pin that is not of that id is wrong. */
export async function pinnedCommit(
  task: Task,
  access: GitAccess,
  url: string,
  ref: GitRef | undefined,
  pin: string,
): Promise<string> {
  const id = idPrefixOf(ref);
  if (!ref || !id || pin.startsWith(id)) return pin;
  return Repository.use(task, access, url, async (repository) => {
    const isRef = async (): Promise<boolean> => (await commitOf(repository, localNameOf(ref.name))) !== undefined;
    if (await isRef()) return pin;
    const commit = (await commitOf(repository, id)) ?? (await findRevision(repository, ref.name));
    return commit === undefined || (await isRef()) ? pin : commit;
  });
}

/** Brings a commit into the cache, unless it is there. */
export async function fetchCommit(repository: Repository, id: string): Promise<void> {
  if (await findById(repository, id)) return;
  const what = `commit \`${id}\``;
  throw mayFetch(repository) ? notFound(repository.url, what) : notCached(repository.url, what);
}

/** The hex digits of a `rev` that may be an object's id, whole or shortened. */
function idPrefixOf(ref: GitRef | undefined): string | undefined {
  return ref?.kind === 'rev' && /^[0-9a-f]{4,40}$/i.test(ref.name) ? ref.name.toLowerCase() : undefined;
}

/** By its short name, or as a clone spells it: `refs/heads/main`, `origin/main`. */
async function findRef(repository: Repository, ref: GitRef | undefined): Promise<string | undefined> {
  if (!ref) return fetchRef(repository, 'HEAD');
  const prefix = ref.kind === 'tag' ? 'refs/tags/' : 'refs/heads/';
  const short = ref.name.replace(ref.kind === 'tag' ? /^(refs\/)?tags\// : branchPrefix, '');
  const commit = await fetchRef(repository, prefix + ref.name);
  return commit ?? (short === ref.name ? undefined : fetchRef(repository, prefix + short));
}

const branchPrefix = /^(refs\/)?(heads|(remotes\/)?origin)\//;

/** In the order of gitrevisions(7): a whole id, a ref (a tag before a branch), what `git describe` prints, a short id. */
async function findRevision(repository: Repository, revision: string): Promise<string | undefined> {
  const { name, steps } = splitRevision(revision);
  const id = /(?:^|-g)([0-9a-f]{4,40})$/i.exec(name)?.[1]?.toLowerCase();
  const inClone = name.replace(branchPrefix, '');
  const start =
    (isCommitId(name.toLowerCase()) ? undefined : await fetchRef(repository, name)) ??
    (inClone === name
      ? undefined
      : await fetchRef(repository, inClone === 'HEAD' ? inClone : `refs/heads/${inClone}`)) ??
    (id === undefined ? undefined : await findById(repository, id));
  return start && steps ? commitOf(repository, start + steps) : start;
}

async function fetchRef(repository: Repository, remote: string): Promise<string | undefined> {
  const local = localNameOf(remote);
  if (mayFetch(repository)) {
    const result = await fetch(repository, `+${remote}:${local}`);
    if (result.stderr.includes("couldn't find remote ref")) return undefined;
    if (result.status !== 0) throw unreachable(repository, result);
  }
  return commitOf(repository, local);
}

/** Flat, since a branch `a` and a later `a/b` cannot both be files. */
function localNameOf(remote: string): string {
  return `refs/fetched/${encodeURIComponent(remote)}`;
}

async function findById(repository: Repository, id: string): Promise<string | undefined> {
  const cached = await commitOf(repository, id);
  if (cached || !mayFetch(repository)) return cached;
  // Not every server hands out a commit by its id, and none by a shortened one.
  const isHandedOut = isCommitId(id) && (await fetch(repository, `+${id}:refs/commits/${id}`)).status === 0;
  if (isHandedOut) return commitOf(repository, id);
  // The other refs, such as a forge's pull requests, can be many, so they come last.
  for (const patterns of [['heads/*', 'tags/*'], ['*']]) {
    const result = await fetch(repository, ...patterns.map((pattern) => `+refs/${pattern}:refs/all/${pattern}`));
    if (result.status !== 0) throw unreachable(repository, result);
    const commit = await commitOf(repository, id);
    if (commit) return commit;
  }
  return undefined;
}

/** Where the name is there, but not as what the manifest calls it. */
async function adviceOn(repository: Repository, ref: GitRef | undefined): Promise<string | undefined> {
  if (!ref) return 'name a `branch`, a `tag` or a `rev`';
  const id = idPrefixOf(ref);
  const namesakes = id && (await repository.run(['rev-parse', `--disambiguate=${id}`])).stdout.trim().split('\n');
  if (namesakes && namesakes.length > 1) return 'several objects start with these digits: write more of them';
  if (ref.kind === 'rev') return undefined;
  const other = ref.kind === 'tag' ? 'branch' : 'tag';
  if (await findRef(repository, { kind: other, name: ref.name }))
    return `it is a ${other}: write \`${other} = "${ref.name}"\``;
  return (await findRevision(repository, ref.name)) && `write \`rev = "${ref.name}"\``;
}

function mayFetch({ access, url }: Repository): boolean {
  return !access.offline || isLocalAddress(url);
}

async function fetch(repository: Repository, ...refspecs: string[]): Promise<ProcessResult> {
  repository.task.report({ kind: 'work', title: `Fetching ${repository.url}` });
  await repository.removeStaleLocks();
  // Pruning would also delete the copy of a ref that is asked for by a short name.
  const prunes = refspecs.every((refspec) => refspec.includes('*')) ? '--prune' : '--no-prune';
  const flags = ['--quiet', prunes, '--no-tags', '--no-recurse-submodules', '--update-shallow'];
  return repository.run(['fetch', ...flags, '--', repository.address, ...refspecs], await repository.projectSettings());
}

async function commitOf(repository: Repository, name: string): Promise<string | undefined> {
  const { status, stdout } = await repository.run(['rev-parse', '--quiet', '--verify', `${name}^{commit}`]);
  return status === 0 ? stdout.trim() : undefined;
}

function unreachable(repository: Repository, result: ProcessResult): ProblemError {
  const command = `git ls-remote ${shellWord(repository.url)}`;
  return repository.failure(result, `check the address, and that \`${command}\` works without a prompt`);
}

function notFound(
  url: string,
  what: string,
  hint = 'check the spelling; if the history was rewritten, `mochi pkg update` takes the new one',
): ProblemError {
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
