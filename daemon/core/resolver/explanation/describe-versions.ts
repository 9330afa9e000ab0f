import { at } from '../../model/collections';
import { pinnedVersion, type Range, rangeOf, withinBounds } from '../../model/range';
import { formatRange } from '../../model/range-text';
import { compareVersions, type Version, withoutBuild } from '../../model/version';
import { count, has, lowest, runsOf, unite, type ValueSet, valuesOf, valuesWhere } from '../pubgrub/value-set';
import type { ReleaseTable } from '../release-table';

const mostRangesInOnePhrase = 3;

/** A set of releases as ranges that match just those. Empty if that is every release. */
export function formatReleases(table: ReleaseTable, values: ValueSet): string {
  if (count(values) === table.releases.length) return '';
  if (count(values) === 1) return table.at(lowest(values)).version.text;

  // A range skips pre-releases unasked, so those outside the set leave no gap in it.
  const line = valuesOf(unite(values, table.stable))
    .map((number) => ({ version: table.at(number).version, isInside: has(values, number) }))
    .sort((a, b) => compareVersions(a.version, b.version));
  const versions = line.map(({ version }) => version);
  const runs = runsOf(valuesWhere(line.length, (index) => at(line, index).isInside));
  if (runs.length <= mostRangesInOnePhrase)
    return runs.map(([start, end]) => formatRun(versions, start, end)).join(' or ');
  return `${formatRun(versions, at(runs, 0)[0], at(runs, -1)[1])} (${count(values)} of those releases)`;
}

/** A range that someone wrote, at its shortest. */
export function formatWrittenRange(range: Range): string {
  const pinned = pinnedVersion(range);
  if (pinned) return `=${pinned.text}`;
  if (/^\d[\d.]*$/.test(range.text)) return `^${range.text}`;
  return /[\s,]|^\d/.test(range.text) ? formatRange(range) : range.text;
}

function formatRun(versions: readonly Version[], start: number, end: number): string {
  const [first, next] = [at(versions, start), versions[end]];
  if (end - start === 1) return first.text;
  if (!next) return `>=${withoutBuild(first)}`;
  const caret = rangeOf(`^${withoutBuild(first)}`);
  if (withinBounds(caret, at(versions, end - 1)) && !withinBounds(caret, next)) return caret.text;
  return start === 0
    ? `<${withoutBuild(next)}`
    : formatRange(rangeOf(`>=${withoutBuild(first)}, <${withoutBuild(next)}`));
}
