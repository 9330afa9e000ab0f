import type { OutdatedPackage, outdatedMethod } from '../../../protocol/dependencies/outdated';
import { manyArguments, namingDependency, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { firstLines, groupsOf, screenLines } from '../../output/fold';
import type { Output } from '../../output/output';
import { bold, dim, green, yellow } from '../../output/paint';
import { count } from '../../output/quantities';
import { impactLines } from '../api/impact-lines';

export const outdated = defineVerb({
  name: 'outdated',
  summary: 'List packages that are behind, and what holds each back',
  members: 'many',
  details:
    '"Allowed" is what `update` gives, and "Reachable" what `upgrade` gives. Where the package in the way is held back itself, the blocker is what holds that one.',
  examples: ['outdated', 'outdated --direct --impact'],
  inputs: {
    packages: namingDependency(manyArguments('PACKAGE', 'Only these')),
    direct: toggle('Only what your manifests name'),
    noDev: toggle('Leave dev-dependencies out'),
    impact: toggle('Say which of your lines each newest release would break'),
    all: toggle('Give every package a row, however many there are'),
  },
  call: ({ all: _, ...input }, session) => session.call<typeof outdatedMethod>('outdated', input),
  render({ packages }, out, { all, impact }, { flags }) {
    if (packages.length === 0) return out.summary('Every package is at its newest');
    if (all || flags.verbose || packages.length < screenLines) out.table(tableOf(packages));
    else renderInBrief(packages, out);
    const moves = packages.map((each) => ({ ...each, to: each.newest }));
    if (impact) out.lines(['', ...impactLines(moves, out, all || flags.verbose)]);
  },
});

function renderInBrief(packages: readonly OutdatedPackage[], out: Output): void {
  const direct = packages.filter((each) => each.direct);
  out.line(bold(`${count(packages.length, 'package')} are behind, ${direct.length} of them direct, held back by:`));
  out.lines(blockerLines(packages));
  if (direct.length > 0) out.line();
  if (direct.length > 0) out.table(tableOf(direct.slice(0, mostRows)));
  out.note(`\`--all\` lists all ${packages.length}`);
}

const mostRows = 14;
const mostBlockers = 6;

function tableOf(packages: readonly OutdatedPackage[]): string[][] {
  const rows = packages.map(({ name, direct, current, allowed, reachable, newest, blocker }) => {
    const painted = (version = '-'): string =>
      (version === newest ? green : version === current ? dim : yellow)(version);
    return [direct ? bold(name) : name, current, painted(allowed), painted(reachable), newest, blocker];
  });
  return [['Package', 'Current', 'Allowed', 'Reachable', 'Newest', 'Held back by'].map(bold), ...rows];
}

/** What holds back the most comes first. Each has the packages that it holds. */
function blockerLines(packages: readonly OutdatedPackage[]): string[] {
  const groups = [...groupsOf(packages, holderOf)].sort(([, a], [, b]) => b.length - a.length);
  const lines = groups.map(([holder, held]) => {
    const names = held.slice(0, 3).map(({ name }) => name);
    return `${String(held.length).padStart(5)}  ${holder}: ${dim(names.join(', ') + (held.length > 3 ? ', ...' : ''))}`;
  });
  return firstLines(lines, mostBlockers + 1, '--all');
}

function holderOf({ heldBy, reachable, newest, blocker }: OutdatedPackage): string {
  if (heldBy === 'lock') return 'the lock, which `mochi pkg update` renews';
  const isRaised = heldBy === 'manifest' && (reachable === newest || reachable === undefined);
  // One old package often holds many by a range on each.
  return isRaised ? 'your ranges, which `mochi pkg upgrade` raises' : (blocker.split(' depends on ')[0] ?? blocker);
}
