import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { manifestFileName } from '../../../core/manifest/manifest';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import { repositoryRoot } from '../../../io/git/repository-root';
import { gitEnvironment } from '../../../io/platform/git-environment';
import { runProcess } from '../../../io/platform/process';
import type { Context } from '../../../project/context';
import { IgnoreFile, isIgnoredBy } from './ignore-file';

/** What git ignores among the entries of one folder of a package. A folder's path ends in a slash. */
export interface GitIgnores {
  has(path: string): boolean;
  /** The same for a folder in this one. */
  enter(folder: string): Promise<GitIgnores>;
}

export const noGitIgnores: GitIgnores = { has: () => false, enter: async () => noGitIgnores };

/**
 * Git is asked where it can be, since it alone knows what is tracked and what the user's own settings ignore. Without
 * git or a repository, as in an image build, the `.gitignore` files are read here.
 */
export async function openGitIgnores(context: Context, root: AbsolutePath, top: AbsolutePath): Promise<GitIgnores> {
  const fromListing = (ignored: ReadonlySet<string>): GitIgnores => ({
    has: (path) => ignored.has(path),
    enter: async (folder) => (existsSync(join(root, folder, '.git')) ? open(folder, []) : fromListing(ignored)),
  });
  const fromFiles = (outer: readonly IgnoreFile[], folder: string): GitIgnores => {
    const files = [...outer, ...IgnoreFile.read(root, absolutePath(root, folder), '.gitignore')];
    return { has: (path) => isIgnoredBy(files, path), enter: async (inner) => fromFiles(files, inner) };
  };
  const open = async (folder: string, outer: readonly IgnoreFile[] | undefined): Promise<GitIgnores> => {
    const repository = repositoryRoot(absolutePath(root, folder));
    const listed = repository && (await listIgnored(context, join(root, folder)));
    // A repository that ignores the whole package, as one of dotfiles does, is not the package's own.
    if (listed && !listed.some((path) => path === './' || path === manifestFileName)) {
      return fromListing(new Set(listed.map((path) => (folder + path).normalize())));
    }
    return fromFiles(outer ?? IgnoreFile.readAbove(root, repository ?? top, '.gitignore'), folder);
  };
  return open('', undefined);
}

/** Nothing where git cannot be run, or will not read that repository. */
async function listIgnored(context: Context, cwd: string): Promise<string[] | undefined> {
  const { signal } = context;
  const env = (await context.wholeEnvironment?.()) ?? context.env;
  const listing = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const options = { cwd, env: gitEnvironment(env), signal };
  const result = await runProcess('git', ['-c', 'core.fsmonitor=false', ...listing], options).catch(() => undefined);
  signal.throwIfAborted();
  return result?.status === 0 ? result.stdout.split('\0').filter(Boolean) : undefined;
}
