import type { BenchStep, benchMethod } from '../../../protocol/doctor/bench';
import { usageError } from '../../../protocol/failure';
import { integerOption, option } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, red } from '../../output/paint';
import { count } from '../../output/quantities';

export const bench = defineVerb({
  name: 'bench',
  summary: 'Time resolving and checking this project',
  details: [
    'It times four steps with warm index files, and changes nothing in the project:',
    '  resolve  choosing every version, as if there were no lock',
    '  relock   solving again with the pins of the lock, as after an edit',
    '  check    finding that nothing has changed',
    '  fetch    finding what is missing from .mochi/deps',
    'With a baseline, it exits with 1 if a median has grown by more than the threshold and half a millisecond.',
  ].join('\n'),
  examples: ['bench', 'bench --json --runs 50', 'bench --baseline before.json'],
  inputs: {
    baseline: option('FILE', 'Compare with this output of `bench --json`'),
    threshold: integerOption('PERCENT', 'How much slower than the baseline a step may be (default 15)'),
    runs: integerOption('N', 'How often to time each step (default 10)'),
  },
  async call(input, session) {
    if (input.runs === 0) throw usageError('`--runs` cannot be 0', 'write it like `--runs 20`');
    return session.call<typeof benchMethod>('bench', input);
  },
  render({ packages, runs, steps }, out, { baseline }) {
    out.summary(`${count(packages, 'package')}, ${count(runs, 'run')} of each step`);
    out.table([
      ['step', 'median', 'p95', ...(baseline === undefined ? [] : ['baseline', 'change'])].map(bold),
      ...steps.map((step) => [step.name, duration(step.medianMs), duration(step.p95Ms), ...comparison(step)]),
    ]);
  },
  exitStatus: ({ steps }) => (steps.some(({ baseline }) => baseline?.regressed) ? 1 : 0),
});

function comparison({ medianMs, baseline }: BenchStep): string[] {
  if (!baseline) return [];
  const change = `${medianMs < baseline.medianMs ? '-' : '+'}${duration(Math.abs(medianMs - baseline.medianMs))}`;
  return [duration(baseline.medianMs), baseline.regressed ? red(`${change}, too slow`) : change];
}

function duration(ms: number): string {
  return `${ms.toFixed(2)} ms`;
}
