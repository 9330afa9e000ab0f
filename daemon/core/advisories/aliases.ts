import { compareText, sortedUnique } from '../model/collections';
import { type Advisory, rankOf } from './advisory';

/** Makes one advisory of those that are aliases of each other, however indirectly. The gravest speaks for them all. */
export function mergeAliases(advisories: readonly Advisory[]): Advisory[] {
  let merged: Advisory[] = [];
  for (const advisory of advisories) {
    const names = namesOf(advisory);
    const same = merged.filter((other) => namesOf(other).some((name) => names.includes(name)));
    merged = [...merged.filter((other) => !same.includes(other)), same.reduce(merge, advisory)];
  }
  return merged;
}

export function namesOf({ id, aliases }: Advisory): string[] {
  return [id, ...aliases];
}

function merge(a: Advisory, b: Advisory): Advisory {
  const weight = ({ severity }: Advisory): number => (severity === 'unknown' ? -1 : rankOf(severity));
  const [lead, other] = (weight(b) - weight(a) || compareText(a.id, b.id)) > 0 ? [b, a] : [a, b];
  return {
    ...lead,
    title: lead.title ?? other.title,
    aliases: sortedUnique([...namesOf(a), ...namesOf(b)]).filter((name) => name !== lead.id),
    references: [...new Set([...lead.references, ...other.references])],
    affected: [...lead.affected, ...other.affected],
  };
}
