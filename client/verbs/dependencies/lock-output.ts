import { changeLine } from '../../../protocol/dependencies/change-line';
import type { Change, EditResult, LockResult, ManifestEdit } from '../../../protocol/dependencies/lock';
import { allOrListOption, choiceOption, integerOption, option, toggle } from '../../command-line/inputs';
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
  const lines = [
    ...('edits' in result ? result.edits.map((edit) => editLine(edit, out, flags.dryRun)) : []),
    ...(fix ? [`${flags.dryRun ? 'Would apply' : 'Applied'} the fix: ${fix.title}`] : []),
    ...(manifestDiff && (fix || flags.dryRun) ? diffLines(manifestDiff) : []),
    headline(result),
    ...changes.map(paintedChange),
    ...acceptedLines(acceptedCapabilities, flags.dryRun),
  ];
  out.summary(lines.join('\n'));
}

export function paintedChange(change: Change): string {
  const paint = change.from === undefined ? green : change.to === undefined ? red : yellow;
  return paint(changeLine(change)) + (change.reason ? dim(` (${change.reason})`) : '');
}

export function acceptedLines(accepted: LockResult['acceptedCapabilities'], isDryRun: boolean): string[] {
  const verb = isDryRun ? 'Would accept' : 'Accepted';
  return accepted.map(
    ({ name, version, capabilities }) => `${verb} for ${name} ${version}: ${capabilities.join(', ')}`,
  );
}

function headline({ changed, written, mended, packages }: LockResult): string {
  const total = count(packages.filter(({ source }) => source !== 'workspace').length, 'package');
  if (!changed) return `The lock is up to date (${total})`;
  if (!written) return `Would lock ${total}`;
  return mended ? `Fixed the merge conflict and locked ${total}` : `Locked ${total}`;
}

function editLine({ name, from, to, manifest, table }: ManifestEdit, out: Output, isDryRun: boolean): string {
  const place = `[${table}] in ${out.path(manifest)}`;
  if (from === undefined) return `${isDryRun ? 'Would add' : 'Added'} ${name} ${to} to ${place}`;
  if (to === undefined) return `${isDryRun ? 'Would remove' : 'Removed'} ${name} from ${place}`;
  return `${isDryRun ? 'Would change' : 'Changed'} ${name}${from === to ? '' : ` from ${from} to ${to}`} under ${place}`;
}
