import type { resolveMethod, updateMethod, upgradeMethod } from '../../../protocol/dependencies/lock';
import { manyArguments, namingDependency, option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { impactLines } from '../api/impact-lines';
import { strictInput } from '../audit/signatures';
import { lockingInputs, renderLocking } from './lock-output';

export const lock = defineVerb({
  name: 'lock',
  summary: 'Choose versions and write mochi.lock',
  details: 'Every pin that still fits is kept. A lock with merge-conflict markers is fixed from both sides.',
  examples: ['lock', 'lock --check', 'lock --fix 1', 'lock --resolution lowest-direct'],
  changesFiles: true,
  inputs: {
    check: toggle('Write nothing, and fail unless the lock is exactly a solution'),
    refresh: toggle('Drop every pin and ask the registries again'),
    ...strictInput,
    ...lockingInputs,
  },
  call: (input, session) => session.call<typeof resolveMethod>('resolve', input),
  render: renderLocking,
});

export const update = defineVerb({
  name: 'update',
  summary: "Move packages to the newest versions within the manifest's ranges",
  members: 'many',
  details: 'Named packages move in one solve. Any other moves only if it must, and then the reason is shown.',
  examples: ['update', 'update @mochi/json', 'update left right@1.2', 'update left --precise 1.2.0'],
  changesFiles: true,
  inputs: {
    packages: namingDependency(manyArguments('PACKAGE[@VERSION]', 'What to update; by default, everything')),
    precise: option('VERSION', 'Move the one named package to this very version'),
    ...lockingInputs,
  },
  call: (input, session) => session.call<typeof updateMethod>('update', input),
  render: renderLocking,
});

export const upgrade = defineVerb({
  name: 'upgrade',
  summary: "Raise the manifest's ranges to the newest versions that work together",
  members: 'many',
  details: 'A range pinned with `=` is raised only if you name its package.',
  examples: ['upgrade --dry-run', 'upgrade @mochi/json'],
  changesFiles: true,
  inputs: {
    packages: namingDependency(manyArguments('PACKAGE', 'The direct dependencies to raise; by default, all')),
    ...lockingInputs,
  },
  call: (input, session) => session.call<typeof upgradeMethod>('upgrade', input),
  render(result, out, input, session) {
    renderLocking(result, out, input, session);
    if (result.impact.length > 0) out.summary(impactLines(result.impact, out, session.flags.verbose).join('\n'));
  },
});
