import { existsSync, readFileSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { type FileContent, writeAtomically } from './atomic-write';
import { makeFolder, moveInto, readingIfPresent, removeFile, removeTree } from './files';

type Step = () => void | Promise<void>;

/** Changes to a project that stand or fall together: if the work fails or is cancelled, each is undone, the last first. */
export async function inTransaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
  const transaction = new Transaction();
  try {
    const result = await work(transaction);
    await transaction.end('commit');
    return result;
  } catch (error) {
    await transaction.end('rollback');
    throw error;
  }
}

export class Transaction {
  readonly #steps: { readonly run: Step; readonly kind: 'undo' | 'move-back' | 'clean-up' }[] = [];

  onRollback(undo: Step): void {
    this.#steps.push({ run: undo, kind: 'undo' });
  }

  /** Makes a folder for work in progress, which is removed either way. */
  makeStaging(folder: string): void {
    this.makeFolder(dirname(folder));
    this.#steps.push({ run: () => removeTree(folder), kind: 'clean-up' });
    makeFolder(folder);
  }

  makeFolder(folder: string): void {
    if (existsSync(folder)) return;
    this.makeFolder(dirname(folder));
    makeFolder(folder);
    this.onRollback(() => rmdirSync(folder));
  }

  move(source: string, target: string): void {
    this.makeFolder(dirname(target));
    moveInto(source, target);
    this.#steps.push({ run: () => moveInto(target, source), kind: 'move-back' });
  }

  async write(...files: FileContent[]): Promise<void> {
    for (const { path } of files) this.makeFolder(dirname(path));
    const undos = files.map(({ path }) => restorerOf(path));
    await writeAtomically(...files);
    for (const undo of undos) this.onRollback(undo);
  }

  /** It never fails: the outcome is settled by now, and the next command tidies up. */
  async end(outcome: 'commit' | 'rollback'): Promise<void> {
    let isUndoing = outcome === 'rollback';
    for (const { run, kind } of this.#steps.splice(0).reverse()) {
      try {
        if (isUndoing || kind === 'clean-up') await run();
      } catch {
        // What came before a move describes the moved files, so it stays with them, as it would after a kill.
        if (kind === 'move-back') isUndoing = false;
      }
    }
  }
}

/** Gives the step that makes a file what it is now again. */
export function restorerOf(path: string): Step {
  const content = readingIfPresent(path, () => readFileSync(path));
  return () => (content ? writeAtomically({ path, content }) : removeFile(path));
}
