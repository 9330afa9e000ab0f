import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import { isCommitId } from '../../core/manifest/git-address';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { fetchCommit } from './commits';
import { buildThenRename, cacheFolderOf, type GitAccess, Repository } from './repository';

/** A commit's files, exactly as committed and with no link among them. A cached one takes neither git nor a lock. */
export async function checkoutCommit(
  task: Task,
  access: GitAccess,
  url: string,
  commit: string,
): Promise<AbsolutePath> {
  if (!isCommitId(commit)) {
    const hint = 'run `mochi pkg lock --refresh`';
    throw new ProblemError({ code: 'M057_GIT_E002', message: `\`${commit}\` is not a commit id`, hint });
  }
  const targetIn = ({ home }: GitAccess): AbsolutePath => absolutePath(cacheFolderOf(home, url), commit);
  if (existsSync(targetIn(access))) return targetIn(access);
  return Repository.use(task, access, url, async (repository) => {
    const target = targetIn(repository.access);
    if (existsSync(target)) return target;
    await fetchCommit(repository, commit);
    const entries = await listTree(repository, commit);
    await buildThenRename(target, async (staging) => {
      await writeTree(repository, commit, staging);
      await replaceLinks(repository, entries, staging);
    });
    return target;
  });
}

interface TreeEntry {
  readonly mode: string;
  readonly bytes: number;
  readonly path: string;
}

const maxEntries = 100_000;
const maxBytes = 1024 ** 3;

async function listTree(repository: Repository, commit: string): Promise<TreeEntry[]> {
  const result = await repository.run(['ls-tree', '-r', '-z', '--long', commit]);
  const entries = Array.from(
    result.stdout.matchAll(/(\d+) \w+ \w+ +(\S+)\t([^\0]*)\0/g),
    ([, mode = '', size, path = '']) => ({
      mode,
      bytes: Number(size) || 0,
      path,
    }),
  );
  const totalBytes = entries.reduce((sum, { bytes }) => sum + bytes, 0);
  if (result.printedTooMuch || entries.length > maxEntries || totalBytes > maxBytes) {
    throw new ProblemError({
      code: 'M057_GIT_E003',
      message: `commit \`${commit}\` of \`${repository.url}\` is past the limit of 100,000 files or 1 GiB`,
      hint: 'clone it yourself and use a `path` dependency',
    });
  }
  if (result.status !== 0) throw repository.failure(result, 'run the command again');
  return entries;
}

async function writeTree(repository: Repository, commit: string, staging: string): Promise<void> {
  // These outrank the repository's own attributes, which could otherwise run a filter or change line ends.
  const info = absolutePath(cacheFolderOf(repository.access.home, repository.url), 'bare', 'info');
  await mkdir(info, { recursive: true });
  await writeFile(join(info, 'attributes'), '* -text -eol -filter -ident -working-tree-encoding\n');
  const index = `${staging}.index`;
  try {
    const variables = { GIT_WORK_TREE: staging, GIT_INDEX_FILE: index };
    await repository.mustRun(['read-tree', '--reset', '-u', '--no-recurse-submodules', commit], variables);
  } finally {
    await rm(index, { force: true });
  }
}

/** Git has written each link as a file that holds its target. One to a file of the repository becomes a copy of it. */
async function replaceLinks({ task, url }: Repository, entries: readonly TreeEntry[], staging: string): Promise<void> {
  const files = new Set(entries.filter(({ mode }) => mode.startsWith('100')).map(({ path }) => path));
  for (const { path } of entries.filter(({ mode }) => mode === '120000')) {
    const link = join(staging, path);
    const written = await readFile(link, 'utf8');
    const target = posix.join(posix.dirname(path), written);
    await rm(link);
    if (files.has(target) && !posix.isAbsolute(written)) await copyFile(join(staging, target), link);
    else
      warn(task, { message: `the link \`${path}\` in \`${url}\` is left out: it leads to no file of the repository` });
  }
}
