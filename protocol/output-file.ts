import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { usageError } from './failure';

/** What a flag writes, and how to know an earlier one by its first bytes. */
export interface OutputKind {
  readonly flag: string;
  readonly noun: string;
  recognises(head: Buffer): boolean;
}

const headBytes = 4096;

/** A slip such as `--out mochi.toml` must lose nothing, so an output replaces only an empty file or one of its kind. */
export function refuseToReplaceOther(path: string, written: string, { flag, noun, recognises }: OutputKind): void {
  if (!holdsSomething(path) || recognises(headOf(path))) return;
  throw usageError(
    `\`${flag}\` would replace \`${written}\`, which is no ${noun}`,
    'name another file, or delete that one',
  );
}

function holdsSomething(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size > 0;
  } catch {
    // Writing reports a path that cannot be reached.
    return false;
  }
}

/** Zeros for a file that cannot be read, which is then of no kind. */
function headOf(path: string): Buffer {
  const head = Buffer.alloc(headBytes);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    readSync(descriptor, head);
    return head;
  } catch {
    return head;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
