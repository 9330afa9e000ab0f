import { structuredPatch } from 'diff';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import type { Overlay } from '../../io/workspace/workspace';

/** A unified diff with one line of context, its file names relative to `root`. */
export function diffOf(root: AbsolutePath, before: readonly SourceFile[], after: Overlay): string {
  const lines = before.flatMap(({ path, text }) => {
    const edited = after.get(path) ?? text;
    if (edited === text) return [];
    const name = portableRelative(root, path);
    const { hunks } = structuredPatch(name, name, text, edited, undefined, undefined, { context: 1 });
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
