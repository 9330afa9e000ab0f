import type { auditFixMethod, BlockedHits, FixedHits } from '../../../protocol/audit/audit';
import { manyArguments, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, cyan, green, red } from '../../output/paint';
import { diffLines, fixOptions } from '../../output/problem-text';
import { acceptedLines, lockingInputs, paintedChange } from '../dependencies/lock-output';
import { ignoreInput } from './audit';

export const auditFix = defineVerb({
  name: 'audit fix',
  summary: 'Find the smallest change that clears each advisory, or what blocks it',
  details:
    'Every change is proven by solving, and brings in no other advisory. The exit status is 1 if a hit cannot be cleared.',
  examples: ['audit fix', 'audit fix --apply', 'audit fix MCHI-2026-0001 --apply'],
  inputs: {
    only: manyArguments('ID|PACKAGE', 'Clear only these hits'),
    apply: toggle('Make the change in the manifests and the lock'),
    ignore: ignoreInput,
    acceptCapabilities: lockingInputs.acceptCapabilities,
    acceptSigners: lockingInputs.acceptSigners,
  },
  changesFiles: true,
  call: (input, session) => session.call<typeof auditFixMethod>('audit/fix', input),
  render({ fixed, blocked, changes, manifestDiff, acceptedCapabilities, applied }, out, { only, ignore }) {
    if (fixed.length + blocked.length === 0) return out.summary('There is no vulnerability to fix');
    const command = ['mochi pkg audit fix', ...only, ...ignore.map((id) => `--ignore ${id}`), '--apply'].join(' ');
    const fix = [
      ...fixed.map((hits) => fixedLine(hits, applied)),
      ...(manifestDiff ? ['', ...diffLines(manifestDiff)] : []),
      '',
      applied ? 'Changed in the lock:' : `\`${command}\` would change in the lock:`,
      ...changes.map(paintedChange),
      ...acceptedLines(acceptedCapabilities, !applied),
    ];
    const blocks = [...(fixed.length > 0 ? [fix] : []), ...blocked.map(blockedLines)];
    out.line(blocks.map((lines) => lines.join('\n')).join('\n\n'));
  },
  exitStatus: ({ blocked }) => (blocked.length > 0 ? 1 : 0),
});

function fixedLine({ package: name, version, advisories, to }: FixedHits, applied: boolean): string {
  const move = to === undefined ? 'leaves the tree' : `-> ${to}`;
  return `${bold(green(applied ? 'fixed' : 'fixable'))} ${advisories.join(', ')}: ${cyan(name)} ${version} ${move}`;
}

function blockedLines({ package: name, version, advisories, explanation, options, hint }: BlockedHits): string[] {
  return [
    `${bold(red('blocked'))} ${advisories.join(', ')}: ${cyan(name)} ${version}`,
    ...[...explanation.split('\n'), ...fixOptions(options), `${bold(cyan('hint'))}: ${hint}`].map((line) =>
      `  ${line}`.trimEnd(),
    ),
  ];
}
