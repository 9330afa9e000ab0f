import type { outdatedMethod } from '../../../protocol/dependencies/outdated';
import { toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, dim, green, yellow } from '../../output/paint';

export const outdated = defineVerb({
  name: 'outdated',
  summary: 'List packages that are behind, and what holds each back',
  details:
    '"Allowed" is what `update` gives. "Reachable" is what works once the ranges in your manifests are raised, as `upgrade` does.',
  examples: ['outdated', 'outdated --direct'],
  inputs: { direct: toggle('Only what your manifests name') },
  call: (input, session) => session.call<typeof outdatedMethod>('outdated', input),
  render({ packages }, out) {
    if (packages.length === 0) {
      out.summary('Every package is at its newest');
      return;
    }
    const rows = packages.map(({ name, direct, current, allowed, reachable, newest, blocker }) => {
      const painted = (version = '-'): string =>
        (version === newest ? green : version === current ? dim : yellow)(version);
      return [direct ? bold(name) : name, current, painted(allowed), painted(reachable), newest, blocker];
    });
    out.table([['Package', 'Current', 'Allowed', 'Reachable', 'Newest', 'Held back by'].map(bold), ...rows]);
  },
});
