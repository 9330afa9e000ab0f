import { at, compareText, groupBy } from '../../model/collections';
import type { Fact, Needs, Package } from '../facts';
import { areDisjoint, count, isSubset } from '../pubgrub/value-set';
import type { FactDescriber } from './describe-fact';
import { lineWidth } from './prose';

/**
 * Most conflicts are two chains of dependencies that end at one package and disagree about it. They read far better
 * told from the top down than in the order of a proof. Nothing if the facts have another shape.
 */
export function twoChains(facts: readonly Fact[], words: FactDescriber): string[] | undefined {
  const needs = facts.filter((fact) => fact.kind === 'needs');
  if (needs.length < facts.length || needs.some(({ by, on }) => by.feature || on.feature || on.values.length === 0))
    return undefined;
  const starts = needs.filter(({ by }) => by.package.source === 'workspace');
  if (starts.length !== 2) return undefined;
  const needsOf = groupBy(needs, ({ by }) => by.package);
  const chains = starts
    .map((start) => chainFrom(start, needsOf))
    .sort((a, b) => compareText(words.fact(at(a, 0)), words.fact(at(b, 0))));
  if (new Set(chains.flat()).size !== needs.length) return undefined;

  const [left, right] = [at(at(chains, 0), -1).on, at(at(chains, 1), -1).on];
  if (left.package !== right.package || !areDisjoint(left.values, right.values)) return undefined;
  return [
    ...linesOf('Because', at(chains, 0), words),
    ...linesOf('  and', at(chains, 1), words),
    `no version of ${left.package.name} satisfies both.`,
  ];
}

function chainFrom(start: Needs, needsOf: ReadonlyMap<Package, Needs[]>): Needs[] {
  const chain = new Set([start]);
  for (const { on } of chain) {
    const covers = ({ by }: Needs): boolean => by.package.source !== 'workspace' && isSubset(on.values, by.values);
    const next = needsOf.get(on.package)?.find((need) => covers(need) && !chain.has(need));
    if (next) chain.add(next);
  }
  return [...chain];
}

function linesOf(opening: string, chain: readonly Needs[], words: FactDescriber): string[] {
  const lines = [`${opening} ${words.fact(at(chain, 0))},`];
  for (const [index, need] of chain.slice(1).entries()) {
    const { range, on } = at(chain, index);
    const phrase = `${range.text === '*' && count(on.values) > 1 ? 'every version of which' : 'which'} ${words.need(need)},`;
    const isShort = chain.length === 2 && at(lines, 0).length + phrase.length < lineWidth;
    lines.push(isShort ? `${lines.pop()} ${phrase}` : `    ${phrase}`);
  }
  return lines;
}
