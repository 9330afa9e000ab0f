import { at } from '../../model/collections';
import { listOf } from '../../model/english-list';
import { type Fact, type Needs, subjectOf } from '../facts';
import { areEqual, isSubset } from '../pubgrub/value-set';
import type { ConclusionDescriber } from './describe-conclusion';
import { type FactDescriber, verbOf } from './describe-fact';
import type { Step } from './steps';

export const lineWidth = 100;

/** The steps as lines: one for each cause, and numbers only where a later step has to refer back. */
export function proseOf(steps: readonly Step[], words: FactDescriber, conclusions: ConclusionDescriber): string[] {
  const recalled = new Set(steps.flatMap((step) => step.recalled));
  const numbers = new Map(steps.filter((step) => recalled.has(step)).map((step, index) => [step, `(${index + 1})`]));
  const margin = numbers.size === 0 ? 0 : `(${numbers.size}) `.length;

  return steps.flatMap((step, index) => {
    const isLast = index === steps.length - 1;
    const reminders = step.recalled.map((earlier) => `${conclusions.of(earlier.terms)} ${numbers.get(earlier)}`);
    const [first, ...others] = [...reminders, ...phrasesOf(step.facts, words)];
    const opening = step.previous ? (isLast ? 'So, because' : 'And because') : 'Because';
    const lines =
      first === undefined ? ['Thus,'] : [`${opening} ${first}`, ...others.map((phrase) => `  and ${phrase}`)];
    const ending = `${conclusions.of(step.terms)}.`;
    const last = `${lines.pop()}${first === undefined ? '' : ','}`;
    lines.push(...(last.length + ending.length < lineWidth ? [`${last} ${ending}`] : [last, `  ${ending}`]));

    // The number stands beside the conclusion, which is what it names.
    const numbered = lines.map(
      (line, row) => ((row === lines.length - 1 && numbers.get(step)) || '').padEnd(margin) + line,
    );
    return index > 0 && !step.previous ? ['', ...numbered] : numbered;
  });
}

/** A phrase for each fact, but for what reads better joined: "depends on both", and "which depends on". */
function phrasesOf(facts: readonly Fact[], words: FactDescriber): string[] {
  const needs = facts.filter((fact) => fact.kind === 'needs');
  if (needs.length === facts.length && needs.length > 1 && needs.every((need) => haveOneSubject(need, at(needs, 0)))) {
    const wanted = needs.map((need) => words.wanted(need)).sort();
    return [
      `${words.subject(at(needs, 0).by)} ${verbOf(at(needs, 0))} ${wanted.length === 2 ? 'both ' : ''}${listOf(wanted)}`,
    ];
  }
  const [first, second] = facts.length === 2 && leadsTo(at(facts, 1), at(facts, 0)) ? facts.toReversed() : facts;
  if (first?.kind === 'needs' && second?.kind === 'needs' && facts.length === 2 && isCoveredBy(first, second)) {
    const chained = `${words.fact(first)}, which ${words.need(second)}`;
    if (chained.length < lineWidth) return [chained];
  }
  return (first && second && facts.length === 2 ? [first, second] : facts).map((fact) => words.fact(fact));
}

function haveOneSubject(a: Needs, b: Needs): boolean {
  const isSameSubject =
    a.by.package === b.by.package && areEqual(a.by.values, b.by.values) && a.by.feature === b.by.feature;
  return isSameSubject && verbOf(a) === verbOf(b) && a.on.values.length > 0;
}

/** Whether `a` asks for the package that `b` is about, so that `a` reads best first. */
function leadsTo(a: Fact, b: Fact): boolean {
  return a.kind === 'needs' && a.on.package === subjectOf(b)?.package;
}

function isCoveredBy(a: Needs, b: Needs): boolean {
  return leadsTo(a, b) && a.on.values.length > 0 && isSubset(a.on.values, b.by.values) && a.on.feature === b.by.feature;
}
