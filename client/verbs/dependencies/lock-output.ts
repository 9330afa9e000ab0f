import { changeLine } from '../../../protocol/dependencies/change-line';
import type { Change, EditResult, LockResult, ManifestEdit } from '../../../protocol/dependencies/lock';
import { allOrListOption, choiceOption, integerOption, option, toggle } from '../../command-line/inputs';
import { firstLines, groupsOf, packedAfter } from '../../output/fold';
import type { Output } from '../../output/output';
import { dim, green, red, yellow } from '../../output/paint';
import { diffLines } from '../../output/problem-text';
import { count } from '../../output/quantities';
import type { Session } from '../../session';

/** The flags of every verb that writes the lock. */
export const lockingInputs = {
  fix: integerOption('N', 'If there is a conflict, apply the Nth fix option'),
  brief: toggle('Explain a conflict by its causes alone'),
  resolution: choiceOption(
    'MODE',
    ['highest', 'lowest', 'lowest-direct'],
    'Which versions to prefer; the lock remembers it',
  ),
  excludeNewer: option('DATE', 'Skip releases after this date; the lock remembers it, and `none` lifts it'),
  acceptCapabilities: allOrListOption('PACKAGES', 'Accept capabilities that packages gain'),
  acceptSigners: allOrListOption('PACKAGES', 'Accept a lost or changed signer'),
  acceptHashes: allOrListOption('PACKAGES', 'Accept other hashes for a version that is already locked'),
  acceptSources: allOrListOption('PACKAGES', 'Accept a package of the same name from another registry or repository'),
};

export function renderLocking(result: LockResult | EditResult, out: Output, _input: unknown, { flags }: Session): void {
  const { fix, manifestDiff, changes, acceptedCapabilities } = result;
  const { dryRun, verbose } = flags;
  const lines = [
    ...('edits' in result ? editLines(result.edits, out, flags) : []),
    ...(fix ? [`${dryRun ? 'Would apply' : 'Applied'} the fix: ${fix.title}`] : []),
    ...(manifestDiff && (fix || dryRun) ? manifestDiffLines(manifestDiff, verbose) : []),
    headline(result),
    ...changeLines(changes, verbose, result.direct),
    ...acceptedLines(acceptedCapabilities, dryRun),
  ];
  out.summary(lines.join('\n'));
}

const mostSingleLines = 20;
const mostPackedLines = 6;

export function manifestDiffLines(diff: string, verbose: boolean): string[] {
  return verbose ? diffLines(diff) : firstLines(diffLines(diff), mostSingleLines);
}

/** Of many, only those with a reason keep a line of their own, and the direct dependencies come before the rest. */
export function changeLines(changes: readonly Change[], verbose: boolean, direct: readonly string[] = []): string[] {
  if (verbose || changes.length <= mostSingleLines) return changes.map(paintedChange);
  const names = new Set(direct);
  const plain = changes.filter(({ reason }) => !reason);
  return [
    ...firstLines(changes.filter(({ reason }) => reason).map(paintedChange), mostPackedLines),
    ...packedChanges(plain.filter(({ name }) => names.has(name))),
    ...packedChanges(plain.filter(({ name }) => !names.has(name))),
  ];
}

function packedChanges(changes: readonly Change[]): string[] {
  const lines = changes.map((change) => ({ change, line: changeLine(change) }));
  return [...groupsOf(lines, ({ line }) => line.slice(0, 2))].flatMap(([sign, alike]) =>
    packedAfter(
      sign,
      alike.map(({ change, line }) => paintFor(change)(line.slice(sign.length))),
      mostPackedLines,
    ),
  );
}

function paintedChange(change: Change): string {
  return paintFor(change)(changeLine(change)) + (change.reason ? dim(` (${change.reason})`) : '');
}

function paintFor({ from, to }: Change): typeof green {
  return from === undefined ? green : to === undefined ? red : yellow;
}

/** Printing them is what makes them accepted, so none is ever left out. */
export function acceptedLines(accepted: LockResult['acceptedCapabilities'], isDryRun: boolean): string[] {
  const verb = isDryRun ? 'Would accept' : 'Accepted';
  if (accepted.length <= mostSingleLines / 2)
    return accepted.map(
      ({ name, version, capabilities }) => `${verb} for ${name} ${version}: ${capabilities.join(', ')}`,
    );
  return [...groupsOf(accepted, ({ capabilities }) => capabilities.join(', '))].flatMap(([capabilities, packages]) =>
    packedAfter(
      `${verb} ${capabilities} for `,
      packages.map(({ name, version }) => `${name} ${version}`),
    ),
  );
}

function headline({ changed, written, mended, packages }: LockResult): string {
  const total = count(packages.filter(({ source }) => source !== 'workspace').length, 'package');
  if (!changed) return `The lock is up to date (${total})`;
  if (!written) return `Would lock ${total}`;
  return mended ? `Fixed the merge conflict and locked ${total}` : `Locked ${total}`;
}

function editLines(edits: readonly ManifestEdit[], out: Output, { dryRun, verbose }: Session['flags']): string[] {
  const areMoves = edits.every(({ from, to }) => from !== undefined && to !== undefined);
  if (verbose || !areMoves || edits.length <= mostSingleLines / 2)
    return edits.map((edit) => editLine(edit, out, dryRun));
  const manifests = [...new Set(edits.map(({ manifest }) => out.path(manifest)))];
  const where = manifests.length === 1 ? manifests.join() : count(manifests.length, 'manifest');
  const moves = [...new Set(edits.map(({ name, from, to }) => `${name} ${from} -> ${to}`))];
  return [
    `${dryRun ? 'Would change' : 'Changed'} ${count(edits.length, 'range')} in ${where}`,
    ...packedAfter('  ', moves, mostPackedLines),
  ];
}

function editLine({ name, from, to, manifest, table }: ManifestEdit, out: Output, isDryRun: boolean): string {
  const place = `[${table}] in ${out.path(manifest)}`;
  if (from === undefined) return `${isDryRun ? 'Would add' : 'Added'} ${name} ${to} to ${place}`;
  if (to === undefined) return `${isDryRun ? 'Would remove' : 'Removed'} ${name} from ${place}`;
  return `${isDryRun ? 'Would change' : 'Changed'} ${name}${from === to ? '' : ` from ${from} to ${to}`} under ${place}`;
}
