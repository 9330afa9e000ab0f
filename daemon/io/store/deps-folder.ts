import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { lstatIfPresent, makeFolder, namesIn, removeFile, removeTree, writeNewFile } from '../platform/files';
import { isLitter } from '../platform/litter';
import type { Transaction } from '../platform/transaction';
import { canWrite } from '../platform/writable-home';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { type DepsRecord, type InstalledPackage, readDepsRecord, writeDepsRecord } from './deps-record';
import { stampNow } from './stamp';

export function depsPath(projectRoot: string): string {
  return `${projectRoot}${projectRoot.endsWith(sep) ? '' : sep}.mochi${sep}deps`;
}

/** A project's `.mochi/deps`, and the record of what was put there. Whoever changes it holds the project's lock. */
export class DepsFolder {
  readonly record: DepsRecord;
  readonly #paths: { mochi: string; deps: string; staging: string; record: string };

  constructor(projectRoot: string) {
    const deps = depsPath(projectRoot);
    const mochi = dirname(deps);
    this.#paths = { mochi, deps, staging: join(mochi, 'deps.staging'), record: join(mochi, 'deps.json') };
    this.record = readDepsRecord(this.#paths.record);
  }

  pathOf(folder: string): string {
    return `${this.#paths.deps}/${folder}`;
  }

  /** A cloned project could point a link anywhere, and whatever is not a wanted package there would be removed. */
  refuseForeignLinks(): void {
    const { mochi, deps, record } = this.#paths;
    const isLink = (path: string): boolean => lstatIfPresent(path)?.isSymbolicLink() ?? false;
    const isOurs = (): boolean =>
      existsSync(record) ||
      (existsSync(mochi) && namesIn(mochi).every((name) => ownNames.test(name) || isLitter(name)));
    const link = isLink(mochi) && !isOurs() ? mochi : isLink(deps) ? deps : undefined;
    if (link === undefined) return;
    throw new ProblemError({
      code: 'M057_IO_E002',
      message: `cannot write \`${link}\`: it is a link to a folder that may hold other files`,
      hint: 'remove the link; to keep the packages elsewhere, make `.mochi` itself a link to an empty folder',
    });
  }

  /** What is in `.mochi/deps` and is none of these folders, nor a real scope folder above one. */
  extraneous(wanted: ReadonlySet<string>): string[] {
    const names = namesIn(this.#paths.deps).filter((name) => !wanted.has(name));
    const isScope = (name: string): boolean =>
      name.startsWith('@') &&
      [...wanted].some((folder) => folder.startsWith(`${name}/`)) &&
      lstatIfPresent(this.pathOf(name))?.isDirectory() === true;
    return names
      .flatMap((name) => (isScope(name) ? namesIn(this.pathOf(name)).map((base) => `${name}/${base}`) : name))
      .filter((folder) => !wanted.has(folder) && !isLitter(folder));
  }

  /** Removes what a killed command left, where it can. */
  async tidy(): Promise<void> {
    const { staging, record } = this.#paths;
    for (const path of [staging, `${record}.tmp`]) if (existsSync(path)) await removeTree(path).catch(() => {});
  }

  /** For a command that changes no package, and so has to work where nothing can be written. */
  refresh(next: DepsRecord): void {
    const { mochi, deps, record } = this.#paths;
    const isSame = [...next].every(([folder, installed]) => this.record.get(folder) === installed);
    if (isSame && lstatIfPresent(join(mochi, '.gitignore'))?.size) return;
    if (!canWrite(mochi)) return;
    if (!isSame || !existsSync(record)) writeDepsRecord(record, next);
    makeFolder(deps);
    keepOutOfGit(mochi);
  }

  /** Makes the folder in which new trees are built, each at its `stagedPath`. */
  beginChange(transaction: Transaction): void {
    transaction.makeStaging(this.#paths.staging);
  }

  stagedPath(folder: string): string {
    return `${this.#paths.staging}/new/${folder}`;
  }

  /** Moves the staged trees in and what they replace aside, from where a rollback brings it back. */
  async commit(
    signal: AbortSignal,
    transaction: Transaction,
    change: { kept: DepsRecord; staged: DepsRecord; extraneous: readonly string[] },
  ): Promise<void> {
    const { mochi, deps, staging, record } = this.#paths;
    const next = new Map([...change.kept, ...change.staged]);
    if (change.staged.size > 0 && !existsSync(deps)) {
      transaction.move(join(staging, 'new'), deps);
    } else {
      transaction.makeFolder(deps);
      for (const [index, folder] of [...change.extraneous, ...change.staged.keys()].entries()) {
        const [path, arriving] = [this.pathOf(folder), change.staged.get(folder)];
        if (lstatIfPresent(path)) transaction.move(path, join(staging, `old-${index}`));
        if (arriving) {
          transaction.move(this.stagedPath(folder), path);
          next.set(folder, withMovedRoot(arriving, path));
        }
        await yieldToEventLoop(signal);
      }
    }
    const hadRecord = existsSync(record);
    writeDepsRecord(record, next);
    transaction.onRollback(() => (hadRecord ? writeDepsRecord(record, this.record) : removeFile(record)));
    if (!hadRecord && !existsSync(join(mochi, '.gitignore'))) {
      transaction.onRollback(() => removeFile(join(mochi, '.gitignore')));
    }
    keepOutOfGit(mochi);
  }
}

/** What the compiler, or a first fetch that was killed, leaves in `.mochi`. */
const ownNames = /^(cache|deps\.staging)$/;

function withMovedRoot(installed: InstalledPackage, root: string): InstalledPackage {
  return { ...installed, stamp: [stampNow(root, '.'), ...installed.stamp.slice(1)] };
}

export function keepOutOfGit(mochi: string): void {
  const path = join(mochi, '.gitignore');
  if (lstatIfPresent(path)?.size) return;
  removeFile(path);
  writeNewFile(path, '*\n');
}
