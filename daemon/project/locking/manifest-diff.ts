import { type StructuredPatchHunk, structuredPatch } from 'diff';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import type { Overlay } from '../../io/workspace/workspace';

/** A unified diff with one line of context, its file names relative to `root`. */
export function diffOf(root: AbsolutePath, before: readonly SourceFile[], after: Overlay): string {
  const lines = before.flatMap(({ path, text }) => {
    const edited = after.get(path) ?? text;
    if (edited === text) return [];
    const name = portableRelative(root, path);
    const hunks = hunksBetween(text, edited);
    return [
      `--- ${name}`,
      `+++ ${name}`,
      ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
        `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
        ...lines,
      ]),
    ];
  });
  return lines.map((line) => `${line}\n`).join('');
}

const mostEditsSearched = 200;

/** The search for the shortest diff is quadratic in its length. One that long is of ranges, each changed in its line. */
function hunksBetween(before: string, after: string): StructuredPatchHunk[] {
  const patch = structuredPatch('', '', before, after, '', '', { context: 1, maxEditLength: mostEditsSearched });
  if (patch) return patch.hunks;
  const [old, edited] = [before.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  if (old.length !== edited.length) return structuredPatch('', '', before, after, '', '', { context: 1 }).hunks;
  const lines = old.flatMap((line, index) =>
    line === edited[index] ? [` ${line}`] : [`-${line}`, `+${edited[index]}`],
  );
  const withoutEnds = lines.flatMap((line) =>
    line.endsWith('\n') ? line.slice(0, -1) : [line, '\\ No newline at end of file'],
  );
  return [{ oldStart: 1, oldLines: old.length, newStart: 1, newLines: old.length, lines: withoutEnds }];
}
