import { lstatSync, type Stats, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { makeFolder, moveInto, namesIn, readingIfPresent, removeFile, removeTree, writing } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { type DepsRecord, type InstalledPackage, readDepsRecord, writeDepsRecord } from './deps-record';
import { checkStamp, pathsOf, takeStamp } from './stamp';
import { contentDigest, scanTree, type Tree } from './tree';

export type FolderState = 'current' | 'absent' | 'outdated' | 'damaged';

export type StagedPackage = Omit<InstalledPackage, 'stamp' | 'content'> & { readonly tree: Tree };

export function depsPath(projectRoot: string): string {
  return join(projectRoot, '.mochi', 'deps');
}

/**
 * One change to a project's `.mochi/deps`. New trees are built beside it and moved in only once all are ready, so a
 * failure leaves it as it was. The caller holds the project's lock.
 */
export class DepsFolder {
  readonly previous: DepsRecord;
  readonly #paths: { mochi: string; deps: string; staging: string; record: string };
  readonly #next = new Map<string, InstalledPackage>();
  readonly #staged = new Map<string, StagedPackage>();

  constructor(
    private readonly signal: AbortSignal,
    projectRoot: string,
  ) {
    const mochi = join(projectRoot, '.mochi');
    const deps = depsPath(projectRoot);
    this.#paths = { mochi, deps, staging: join(mochi, 'deps.staging'), record: join(mochi, 'deps.json') };
    refuseLinks(mochi, deps);
    this.previous = readDepsRecord(this.#paths.record);
  }

  /** A folder that is `current` is kept by `commit`. Any other has to be staged. */
  async check(folder: string, key: string): Promise<FolderState> {
    const placed = this.previous.get(folder);
    if (!placed) return 'absent';
    if (placed.key !== key) return 'outdated';
    const root = `${this.#paths.deps}/${folder}`;
    const verdict = checkStamp(root, placed.stamp);
    if (verdict === 'different') return statusOf(root) ? 'damaged' : 'absent';
    const kept = verdict === 'same' ? placed : await this.#restampIfUnchanged(root, placed);
    if (!kept) return 'damaged';
    this.#next.set(folder, kept);
    return 'current';
  }

  /** What is in `.mochi/deps` and is none of these folders, nor a real scope folder above one. */
  extraneous(wanted: ReadonlySet<string>): string[] {
    const scopes = new Set([...wanted].flatMap((folder) => /^@[^/]+/.exec(folder) ?? []));

    return namesIn(this.#paths.deps)
      .flatMap((name) => {
        const path = `${this.#paths.deps}/${name}`;
        return scopes.has(name) && statusOf(path)?.isDirectory()
          ? namesIn(path).map((base) => `${name}/${base}`)
          : name;
      })
      .filter((folder) => !wanted.has(folder));
  }

  /** `build` fills a new folder, which `commit` moves into place. */
  async stage(folder: string, build: (target: string) => Promise<StagedPackage>): Promise<void> {
    this.#staged.set(folder, await build(this.#aside('new', folder)));
  }

  async clearStaging(): Promise<void> {
    if (statusOf(this.#paths.staging)) await removeTree(this.#paths.staging);
  }

  async commit(extraneous: readonly string[]): Promise<void> {
    const { mochi, deps, record } = this.#paths;
    makeFolder(deps);
    keepOutOfGit(mochi);
    for (const folder of [...extraneous, ...this.#staged.keys()]) {
      if (statusOf(join(deps, folder))) moveInto(join(deps, folder), this.#aside('old', folder));
      if (this.#staged.has(folder)) moveInto(this.#aside('new', folder), join(deps, folder));
      await yieldToEventLoop(pastCancelling);
    }
    for (const [folder, { tree, ...arrival }] of this.#staged) {
      const stamp = await takeStamp(pastCancelling, join(deps, folder), pathsOf(tree));
      this.#next.set(folder, { ...arrival, content: contentDigest(tree), stamp });
    }
    const isSame =
      this.#next.size === this.previous.size &&
      [...this.#next].every(([folder, placed]) => this.previous.get(folder) === placed);
    if (!isSame) writeDepsRecord(record, this.#next);
  }

  #aside(age: 'new' | 'old', folder: string): string {
    return join(this.#paths.staging, `${age}-${folder.replace('/', '+')}`);
  }

  async #restampIfUnchanged(root: string, placed: InstalledPackage): Promise<InstalledPackage | undefined> {
    const paths = placed.stamp.map(([path]) => path);
    const stamp = await takeStamp(this.signal, root, paths);
    return contentDigest(await scanTree(this.signal, root)) === placed.content ? { ...placed, stamp } : undefined;
  }
}

/** Once the first folder has moved, finishing is quicker and tidier than stopping. */
const pastCancelling = new AbortController().signal;

function statusOf(path: string): Stats | undefined {
  return readingIfPresent(path, () => lstatSync(path, { throwIfNoEntry: false }));
}

/** A cloned project could point these anywhere, and whatever is not a wanted package there would be removed. */
function refuseLinks(...folders: string[]): void {
  const link = folders.find((folder) => statusOf(folder)?.isSymbolicLink());
  if (link === undefined) return;
  throw new ProblemError({
    code: 'M057_IO_E002',
    message: `cannot write \`${link}\`: it is a link, and packages are installed only inside the project`,
    hint: 'remove the link and run the command again',
  });
}

export function keepOutOfGit(mochi: string): void {
  const path = join(mochi, '.gitignore');
  if (statusOf(path)?.size) return;
  removeFile(path);
  writing(path, () => writeFileSync(path, '*\n'));
}
