import type { SourceFile, Span } from '../model/source-file';

export interface MergeConflict {
  readonly firstMarker: Span;
  /** Ours and theirs. Each keeps the other's lines as blanks, so that a fault in it is reported on the right line. */
  readonly sides: readonly SourceFile[];
}

/** Takes apart a file that `git merge` left with conflict markers, in the plain or the `diff3` style. */
export function mergeConflictIn(file: SourceFile): MergeConflict | undefined {
  const first = /^<{7,}(?: .*)?$/m.exec(file.text);
  if (!first) return undefined;
  const sideOf = (side: '<' | '='): SourceFile => {
    let section = '>';
    let markerLength = 0;
    const lines = file.text.split('\n').map((line) => {
      const [, marker, sign] = /^(([<|=>])\2{6,})(?:\s|$)/.exec(line) ?? [];
      if (marker && section === '>') markerLength = marker.length;
      // Longer markers belong to a conflict inside the common ancestor, which is skipped as a whole.
      if (!sign || marker?.length !== markerLength) return section === '>' || section === side ? line : '';
      section = sign;
      return '';
    });
    return { ...file, text: lines.join('\n') };
  };
  return { firstMarker: { start: first.index, end: first.index + first[0].length }, sides: [sideOf('<'), sideOf('=')] };
}
