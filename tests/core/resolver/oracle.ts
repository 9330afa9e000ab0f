// Plain backtracking over every choice. It shares no code and no idea with the solver.

import type { Need, Version, World, WorldMember } from './worlds';
import { versions } from './worlds';

/** The worlds tell no other targets apart. */
export const oracleTargets = ['python', 'vm3'];

export interface Want {
  need: Need;
  /** `name@version`, or a member's name. */
  parent: string;
  member: WorldMember;
  target: string;
}

/** The releases that may answer a want. A test narrows it to ask about particular solutions. */
export type Offer = (want: Want) => Version[];

interface State {
  chosen: Map<string, Version>;
  answers: Map<string, Version>;
  expanded: Set<string>;
}

export function isSolvable(world: World) {
  return oracleTargets.every((target) => findSolution(world, [target]) !== undefined);
}

/** One set of releases for all of `targets`, as `name@version`. */
export function findSolution(
  world: World,
  targets: string[],
  offer: Offer = ({ need }) => world.packages[need.name] ?? [],
) {
  const wants = targets.flatMap((target) =>
    world.members.flatMap((member) =>
      applying(member.needs, target).map((need) => ({ need, parent: member.name, member, target })),
    ),
  );
  const state = search(world, wants, { chosen: new Map(), answers: new Map(), expanded: new Set() }, offer);
  return state && [...state.chosen].map(([slot, { at }]) => `${slot.split(' ')[0]}@${versions[at]}`);
}

function search(world: World, wants: Want[], state: State, offer: Offer): State | undefined {
  // Wants that have only one possible answer go first, or the search would take for ever.
  const options = wants.map((want) => offer(want).filter((release) => suits(world, want, release, state)));
  const next = options.reduce((best, { length }, index) => (length < options[best].length ? index : best), 0);
  const want = wants[next];
  if (!want) return state;
  for (const release of options[next]) {
    const expanded = new Set(state.expanded);
    const further = wantsOf(want, release, expanded);
    const chosen = new Map(state.chosen).set(slotOf(world, want.need.name, release), release);
    const answers = new Map(state.answers).set(edgeOf(want), release);
    const found = search(world, [...wants.toSpliced(next, 1), ...further], { chosen, answers, expanded }, offer);
    if (found) return found;
  }
  return undefined;
}

function suits(world: World, want: Want, release: Version, { chosen, answers }: State) {
  const { need, member, target } = want;
  const ownRanges = world.members.flatMap(({ needs }) => needs).filter(({ name }) => name === need.name);
  return (
    release.at >= need.from &&
    release.at <= need.to &&
    (chosen.get(slotOf(world, need.name, release)) ?? release) === release &&
    (answers.get(edgeOf(want)) ?? release) === release &&
    (need.features ?? []).every((feature) => feature in release.features) &&
    !(release.yanked && !ownRanges.some(({ from, to }) => from === release.at && to === release.at)) &&
    !release.needsNewCompiler &&
    !(release.dials && (need.pinned || member.forbidsDialing)) &&
    !(release.lacksPython && target === 'python' && member.asksPython)
  );
}

function wantsOf({ need, member, target }: Want, release: Version, expanded: Set<string>): Want[] {
  const parent = `${need.name}@${versions[release.at]}`;
  const isNew = (feature: string) => expanded.size < expanded.add(`${parent} ${feature} ${member.name} ${target}`).size;
  const needs = applying(release.needs, target);
  const hasExtra = need.features?.includes('extra') || 'default' in release.features;
  const switchedOn = (hasExtra && isNew('extra') ? release.features.extra : []).flatMap((entry) => {
    const [name, feature] = entry.split('/');
    return needs
      .filter((other) => other.name === name)
      .map((other) => (feature ? { ...other, features: [feature] } : other));
  });
  const always = isNew('') ? needs.filter(({ optional }) => !optional) : [];
  return [...always, ...switchedOn].map((further) => ({ need: further, parent, member, target }));
}

function applying(needs: Need[], target: string) {
  if (target !== 'python') return needs.filter(({ python }) => !python);
  return needs.filter(({ name, python }) => python || !needs.some((other) => other.python && other.name === name));
}

function slotOf(world: World, name: string, { at }: Version) {
  return world.multi.includes(name) ? `${name} ${versions[at][0]}` : name;
}

function edgeOf({ parent, need, target }: Want) {
  return `${parent} ${need.name} ${target}`;
}
