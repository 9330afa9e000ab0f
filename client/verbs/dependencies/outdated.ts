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
    '"Allowed" is the newest version within the ranges in your manifest, which `update` locks. "Reachable" is the newest that works with the rest once those ranges are raised, which `upgrade` does. Where the package in the way is held back itself, the blocker is what holds that one.',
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
    if (all || flags.verbose || packages.length < screenLines) renderTable(packages, out);
    else renderInBrief(packages, out);
    const moves = packages.map((each) => ({ ...each, to: each.newest }));
    if (impact) out.lines(['', ...impactLines(moves, out, all || flags.verbose)]);
  },
});

function renderTable(packages: readonly OutdatedPackage[], out: Output): void {
  out.table(tableOf(packages));
  out.note('Allowed: within your ranges, by `mochi pkg update`. Reachable: with them raised, by `mochi pkg upgrade`.');
}

function renderInBrief(packages: readonly OutdatedPackage[], out: Output): void {
  const direct = packages.filter((each) => each.direct);
  if (direct.length > 0) {
    const part = direct.length > mostRows ? `The first ${mostRows} of ` : '';
    out.line(bold(`${part}${count(direct.length, 'direct dependency', 'direct dependencies')}:`));
    renderTable(direct.slice(0, mostRows), out);
    out.line();
  }
  out.lines([bold(`In all, ${count(packages.length, 'package')} are behind:`), ...blockerLines(packages)]);
  out.note(`\`--all\` lists all ${packages.length}`);
}

const mostRows = 14;
const mostBlockers = 6;

function tableOf(packages: readonly OutdatedPackage[]): string[][] {
  const isMixed = packages.some(({ direct }) => !direct);
  const rows = packages.map(({ name, direct, current, allowed, reachable, newest, blocker }) => {
    const painted = (version = '-'): string =>
      (version === newest ? green : version === current ? dim : yellow)(version);
    return [
      direct ? bold(name) + (isMixed ? dim(' (direct)') : '') : name,
      current,
      painted(allowed),
      painted(reachable),
      newest,
      blocker,
    ];
  });
  return [['Package', 'Current', 'Allowed', 'Reachable', 'Newest', 'Held back by'].map(bold), ...rows];
}

/** What holds back the most comes first. Each has the packages that it holds. */
function blockerLines(packages: readonly OutdatedPackage[]): string[] {
  const groups = [...groupsOf(packages, holderOf)].sort(([, a], [, b]) => b.length - a.length);
  const lines = groups.map(([holder, held]) => {
    const names = held.slice(0, 3).map(({ name }) => name);
    const more = held.length > names.length ? ` and ${held.length - names.length} more` : '';
    return `${holder} ${dim(`holds back ${names.join(', ')}${more}`)}`;
  });
  return firstLines(lines, mostBlockers + 1, '--all').map((line) => `  ${line}`);
}

function holderOf({ heldBy, reachable, newest, blocker }: OutdatedPackage): string {
  if (heldBy === 'lock') return 'the lock (`mochi pkg update` renews it)';
  const isRaised = heldBy === 'manifest' && (reachable === newest || reachable === undefined);
  if (isRaised) return 'your manifest (`mochi pkg upgrade` raises its ranges)';
  // One old package often holds many by a range on each, and so does one range of the user's.
  const [, dependent = blocker, needed] = /^(.*?) depends on (\S+)/.exec(blocker) ?? [];
  return heldBy === 'manifest' && needed ? `your range for ${needed}` : dependent;
}
