import { lstatSync } from 'node:fs';
import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { readBytes } from '../../io/platform/files';

/** Says whether any file differed. An unchanged one keeps its time, for the tools that go by that. */
export async function writeChanged(files: ReadonlyMap<AbsolutePath, string>, dryRun: boolean): Promise<boolean> {
  const changed = [...files].filter(([path, content]) => readBytes(path)?.toString() !== content);
  await writeUnlessDryRun({ dryRun }, ...changed.map(([path, content]) => ({ path, content })));
  return changed.length > 0;
}

/** A checkout can hold a link where we write, which would turn a `run` into overwriting whatever it points to. */
export function refuseLinksBelow(folder: AbsolutePath, file: AbsolutePath): void {
  for (let path = file; path !== folder && isWithin(folder, path); path = absolutePath(dirname(path))) {
    if (!isLink(path)) continue;
    throw new ProblemError({
      code: 'M057_IO_E002',
      message: `cannot write \`${file}\`: \`${path}\` is a link`,
      hint: 'remove the link',
    });
  }
}

function isLink(path: AbsolutePath): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    // Writing reports a path that cannot be reached.
    return false;
  }
}
