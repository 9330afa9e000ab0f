import { at, compareText, groupBy, sortedUnique } from '../model/collections';
import { type Advisory, rankOf } from './advisory';

/** Makes one advisory of those that are aliases of each other, however indirectly. The gravest speaks for them all. */
export function mergeAliases(advisories: readonly Advisory[]): Advisory[] {
  const mentions = advisories.flatMap((advisory) => namesOf(advisory).map((name) => ({ name, advisory })));
  const unvisited = groupBy(mentions, ({ name }) => name);
  return advisories.flatMap((first) => {
    if (!unvisited.has(first.id)) return [];
    const group = new Set([first]);
    for (const member of group) {
      for (const name of namesOf(member)) {
        for (const { advisory } of unvisited.get(name) ?? []) group.add(advisory);
        unvisited.delete(name);
      }
    }
    return group.size === 1 ? first : merge([...group]);
  });
}

export function namesOf({ id, aliases }: Advisory): string[] {
  return [id, ...aliases];
}

function merge(group: Advisory[]): Advisory {
  const weight = ({ severity }: Advisory): number => (severity === 'unknown' ? -1 : rankOf(severity));
  group.sort((a, b) => weight(b) - weight(a) || compareText(a.id, b.id));
  const lead = at(group, 0);
  return {
    ...lead,
    title: group.find(({ title }) => title !== undefined)?.title,
    aliases: sortedUnique(group.flatMap(namesOf)).filter((name) => name !== lead.id),
    references: [...new Set(group.flatMap(({ references }) => references))],
    affected: group.flatMap(({ affected }) => affected),
  };
}
