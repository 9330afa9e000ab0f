import type { auditFixMethod, BlockedHits, FixedHits } from '../../../protocol/audit/audit';
import { shellWord } from '../../../protocol/shell-word';
import { manyArguments, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { firstLines, screenLines } from '../../output/fold';
import { bold, cyan, green, red } from '../../output/paint';
import { fixOptions } from '../../output/problem-text';
import { acceptedLines, changeLines, lockingInputs, manifestDiffLines } from '../dependencies/lock-output';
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
  render(
    { fixed, blocked, changes, manifestDiff, acceptedCapabilities, applied },
    out,
    { only, ignore },
    { flags: { verbose } },
  ) {
    if (fixed.length + blocked.length === 0) return out.summary('There is no vulnerability to fix');
    const command = [
      'mochi pkg audit fix',
      ...only,
      ...ignore.map((id) => `--ignore ${shellWord(id)}`),
      '--apply',
    ].join(' ');
    const fix = [
      ...firstLines(
        fixed.map((hits) => fixedLine(hits, applied)),
        verbose ? fixed.length : mostListed,
      ),
      ...(manifestDiff ? ['', ...manifestDiffLines(manifestDiff, verbose)] : []),
      '',
      applied ? 'Changed in the lock:' : `\`${command}\` would change in the lock:`,
      ...changeLines(changes, verbose),
      ...acceptedLines(acceptedCapabilities, !applied),
    ];
    const blocks = [...(fixed.length > 0 ? [fix] : []), ...blockedBlocks(blocked, verbose)];
    out.line(blocks.map((lines) => lines.join('\n')).join('\n\n'));
  },
  exitStatus: ({ blocked }) => (blocked.length > 0 ? 1 : 0),
});

const mostListed = 10;

function fixedLine({ package: name, version, advisories, to }: FixedHits, applied: boolean): string {
  const move = to === undefined ? 'leaves the tree' : `-> ${to}`;
  return `${bold(green(applied ? 'fixed' : 'fixable'))} ${advisories.join(', ')}: ${cyan(name)} ${version} ${move}`;
}

/** Of more than fit a screen, the first is explained and the others are named. */
function blockedBlocks(blocked: readonly BlockedHits[], verbose: boolean): string[][] {
  const blocks = blocked.map((hits) => blockedLines(hits, verbose));
  const [, second] = blocked;
  if (verbose || !second || blocks.flat().length <= screenLines) return blocks;
  const others = firstLines(blocked.slice(1).map(blockedHeading), mostListed);
  const hint = `${bold(cyan('hint'))}: \`mochi pkg audit fix ${second.package}\` explains one of them`;
  return [...blocks.slice(0, 1), [...others, hint]];
}

function blockedLines(hits: BlockedHits, verbose: boolean): string[] {
  const { explanation, options, hint } = hits;
  const details = [...explanation.split('\n'), ...fixOptions(options, verbose), `${bold(cyan('hint'))}: ${hint}`];
  return [blockedHeading(hits), ...details.map((line) => `  ${line}`.trimEnd())];
}

function blockedHeading({ package: name, version, advisories }: BlockedHits): string {
  return `${bold(red('blocked'))} ${advisories.join(', ')}: ${cyan(name)} ${version}`;
}
