// Git repositories as a source of files, through the real `git`. This folder knows nothing of what the files mean.

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { Environment } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { isGitAddress } from '../../core/manifest/git-address';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { errorCode, fileProblem } from '../platform/file-errors';
import { acquireLock } from '../platform/file-lock';
import { gitEnvironment, withoutPrompts } from '../platform/git-environment';
import { type ProcessResult, runProcess } from '../platform/process';
import { renamePatiently } from '../platform/rename';
import { removeLeftovers, temporaryBeside } from '../platform/temporary-files';
import { writableHome } from '../platform/writable-home';
import { gitConfigVariables, listConfigArguments, parseSettings } from './project-git-config';
import { repositoryRoot } from './repository-root';

export interface GitAccess {
  readonly home: AbsolutePath;
  readonly env: Environment;
  readonly offline: boolean;
  /** The folder whose git settings apply. */
  readonly project?: AbsolutePath;
  /** For a URL that a manifest wrote with credentials, the address as written. */
  readonly addresses?: ReadonlyMap<string, string>;
}

/** The bare copy of one URL under the home. Only the holder of its lock has one of these. */
export class Repository {
  readonly #directory: AbsolutePath;
  #projectSettings: Promise<Environment> | undefined;

  private constructor(
    readonly task: Task,
    readonly access: GitAccess,
    readonly url: string,
  ) {
    this.#directory = absolutePath(cacheFolderOf(access.home, url), 'bare');
  }

  static async use<Result>(
    task: Task,
    access: GitAccess,
    url: string,
    work: (repository: Repository) => Promise<Result>,
  ): Promise<Result> {
    if (!isGitAddress(url)) {
      const hint = 'run `mochi pkg lock --refresh` if it comes from the lock';
      throw new ProblemError({ code: 'M057_GIT_E001', message: `\`${url}\` is not a git address`, hint });
    }
    const cached = relative(access.home, cacheFolderOf(access.home, url));
    const home = writableHome(access.home, cached, `${cached}.lock`);
    const folder = cacheFolderOf(home, url);
    const onWait = (): void => task.report({ kind: 'note', message: `waiting for another fetch of ${url}` });
    const lock = await acquireLock(`${folder}.lock`, task.signal, onWait);
    try {
      const repository = new Repository(task, { ...access, home }, url);
      await repository.#createIfMissing(folder);
      return await work(repository);
    } catch (error) {
      throw fileProblem(error, 'write', folder);
    } finally {
      lock.release();
    }
  }

  async run(args: readonly string[], variables: Environment = {}): Promise<ProcessResult> {
    const callers = (await this.task.wholeEnvironment?.()) ?? this.access.env;
    const env = {
      ...gitEnvironment(callers),
      ...(this.task.isBackground && withoutPrompts),
      GIT_DIR: this.#directory,
      ...variables,
    };
    const options = { cwd: cacheFolderOf(this.access.home, this.url), env, signal: this.task.signal };
    // A folder that never exists. A relative path would be looked for among the files being checked out.
    const noHooks = `core.hooksPath=${join(this.#directory, 'no-hooks')}`;
    try {
      return await runProcess('git', [...[...settings, noHooks].flatMap((each) => ['-c', each]), ...args], options);
    } catch (error) {
      if (this.task.signal.aborted || errorCode(error) === undefined) throw error;
      throw new ProblemError({
        code: 'M057_GIT_E001',
        message: `cannot run \`git\`, which \`${this.url}\` needs (${errorCode(error)})`,
        hint: 'install git and put it on `PATH`',
      });
    }
  }

  /** The variables for a command that talks to the server. */
  projectSettings(): Promise<Environment> {
    this.#projectSettings ??= this.#readProjectSettings();
    return this.#projectSettings;
  }

  async mustRun(args: readonly string[], variables?: Environment): Promise<void> {
    const result = await this.run(args, variables);
    if (result.status === 0) return;
    throw this.failure(result, `delete \`${cacheFolderOf(this.access.home, this.url)}\` if it is damaged`);
  }

  /** Git leaves its locks behind when it is killed, and then refuses to work. Ours keeps other writers away. */
  async removeStaleLocks(): Promise<void> {
    const paths = await readdir(this.#directory, { recursive: true });
    for (const path of paths.filter((each) => each.endsWith('.lock'))) {
      await rm(join(this.#directory, path), { force: true });
    }
  }

  failure({ stderr }: ProcessResult, hint: string): ProblemError {
    const lines = stderr.replaceAll(this.address, this.url).split(/[\r\n]+/);
    const detail = lines.map((line) => line.replace(/\p{Cc}/gu, '').slice(0, 300)).filter(Boolean);
    const message = [`git failed for \`${this.url}\``, ...detail.slice(0, 5)].join('\n');
    return new ProblemError({ code: 'M057_GIT_E001', message, hint });
  }

  /** With any credentials. It goes to git and nowhere else. */
  get address(): string {
    return this.access.addresses?.get(this.url) ?? this.url;
  }

  async #readProjectSettings(): Promise<Environment> {
    const { task, access } = this;
    if (!access.project || !repositoryRoot(access.project)) return {};
    const inCache = parseSettings((await this.run(listConfigArguments)).stdout);
    const env = gitEnvironment((await task.wholeEnvironment?.()) ?? access.env);
    const { stdout } = await runProcess('git', listConfigArguments, { cwd: access.project, env, signal: task.signal });
    return gitConfigVariables(parseSettings(stdout), inCache, env, task.isBackground === true);
  }

  async #createIfMissing(folder: AbsolutePath): Promise<void> {
    if (existsSync(this.#directory)) return;
    await mkdir(folder, { recursive: true });
    await buildThenRename(this.#directory, (staging) =>
      this.mustRun(['init', '--quiet', '--bare', '--template='], { GIT_DIR: staging }),
    );
  }
}

/** Holds a URL's bare copy, and a folder for each commit that was checked out. */
export function cacheFolderOf(home: AbsolutePath, url: string): AbsolutePath {
  const label = url
    .slice(-64)
    .replace(/(\.git)?\/*$/, '')
    .replace(/.*[^\w-]/, '');
  return absolutePath(
    home,
    'git',
    `${label.slice(0, 24)}_${createHash('sha256').update(url).digest('hex').slice(0, 16)}`,
  );
}

/** Makes a folder appear whole or not at all. */
export async function buildThenRename(target: AbsolutePath, build: (staging: string) => Promise<void>): Promise<void> {
  const staging = temporaryBeside(target);
  try {
    await removeLeftovers(target);
    await mkdir(staging);
    await build(staging);
    renamePatiently(staging, target);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

const settings = [
  // A commit that a moved tag has left behind may still be locked somewhere.
  'gc.auto=0',
  'maintenance.auto=false',
  // A pack arrives whole, so a commit that is there has all its files, even after an interrupted fetch.
  'fetch.unpackLimit=1',
  'http.lowSpeedLimit=1',
  'http.lowSpeedTime=60',
  'core.fsmonitor=false',
  'core.symlinks=false',
  'core.sparseCheckout=false',
  'core.longpaths=true',
];
