// Explanations turn a proof of failure into words, and find the edits that would end the failure. Nothing here touches
// a disk, and nothing here can change a verdict.

import { at, groupBy } from '../../model/collections';
import { hullOf } from '../../model/range-text';
import type { Fact, Needs } from '../facts';
import { external, not, premisesOf } from '../pubgrub/incompatibility';
import { solve } from '../pubgrub/solve';
import { areEqual, lowest, noValues, unite } from '../pubgrub/value-set';
import type { Pause } from '../pubgrub/variable';
import type { Failure } from '../resolve';
import type { AnyVariable, Clause, Proof } from '../variables';

/** How many clauses all trial solves together may look at. It is a count and not a time, so the words never vary. */
const usualEffort = 300_000;
/** A proof that needs more causes than this is too long to be shown, however it is tidied. */
const mostCausesKept = 40;

/**
 * The solver's own proof records its search: it rejects releases a few at a time, each for the first reason it met.
 * This finds the proof that a person would give. It brings in the facts that the search never needed, drops every cause
 * that the rest can do without, and joins what many releases say into one range. Each step is kept only if the solver
 * still finds the facts contradictory, so the result is as sound as the original.
 */
export async function simplifyProof({ proof, related }: Failure, pause: Pause, effort = usualEffort): Promise<Proof> {
  const premises = premisesOf(proof);
  const variables = new Set(premises.flatMap(({ terms }) => terms.map(({ variable }) => variable)));
  const facts = new Contradiction(proof, pause, effort);
  await facts.tryWith(
    withoutRepeats([...premises, ...related([...variables].filter((variable) => variable.kind === 'version'))]),
  );

  let kept = 0;
  for (const cause of leastInformativeFirst(causesOf(facts.clauses))) {
    if (!(await facts.tryWithout(cause)) && ++kept > mostCausesKept) return facts.proof;
  }
  await facts.tryWith(premisesOf(facts.proof));
  for (const cause of causesOf(facts.clauses)) await joinReleases(facts, cause);
  for (const clause of facts.clauses) await facts.tryWithout([clause]);
  return facts.proof;
}

/** Clauses that cannot all hold, with the proof of that. */
class Contradiction {
  clauses: readonly Clause[];

  constructor(
    public proof: Proof,
    private readonly pause: Pause,
    private effortLeft: number,
  ) {
    this.clauses = premisesOf(proof);
  }

  /** Changes over to these clauses if they are contradictory too. */
  async tryWith(clauses: readonly Clause[]): Promise<boolean> {
    this.effortLeft -= clauses.length;
    if (this.effortLeft < 0) return false;
    const outcome = await solve<AnyVariable, Fact>({
      requirements: clauses,
      consequences: () => [],
      pause: this.pause,
    });
    if ('solution' in outcome) return false;
    this.clauses = clauses;
    this.proof = outcome.proof;
    return true;
  }

  async tryWithout(dropped: readonly Clause[], ...added: Clause[]): Promise<boolean> {
    if (this.effortLeft < 0) return false;
    const gone = new Set(dropped);
    return this.tryWith([...this.clauses.filter((clause) => !gone.has(clause)), ...added]);
  }
}

/** One cause is all that the releases of one package need of one other, or any single other clause. */
function causesOf(clauses: readonly Clause[]): Clause[][] {
  const keyOf = (clause: Clause): string | Clause => {
    const { fact, terms } = clause;
    const parent = terms[0]?.variable;
    const isPlainNeed =
      fact.kind === 'needs' && !fact.by.feature && !fact.on.feature && fact.by.package !== fact.on.package;
    if (!isPlainNeed || parent?.kind !== 'version' || parent.subject !== fact.by.package || terms.length > 2)
      return clause;
    return terms[1] && terms[1].variable.kind !== 'version'
      ? clause
      : `${parent.key} ${fact.on.package.name} ${fact.dependency.kind}`;
  };
  return [...groupBy(clauses, keyOf).values()];
}

/** A package that many others depend on tends to explain a conflict all alone, so the causes about it are dropped last. */
function leastInformativeFirst(causes: Clause[][]): Clause[][] {
  const subjectOf = (cause: Clause[]): unknown => {
    const { fact } = at(cause, 0);
    return fact.kind === 'needs' ? fact.on.package : fact;
  };
  const bySubject = groupBy(causes, subjectOf);
  const weight = (cause: Clause[]): number => bySubject.get(subjectOf(cause))?.length ?? 0;
  return causes.sort((a, b) => weight(a) - weight(b));
}

/** Joins as many neighbours as will go, halving where the whole will not. Returns what the clauses became. */
async function joinReleases(facts: Contradiction, cause: readonly Clause[]): Promise<Clause[]> {
  if (cause.length < 2) return [...cause];
  const ordered = cause.toSorted((a, b) => lowest(needIn(a).by.values) - lowest(needIn(b).by.values));
  const whole = joined(ordered);
  if (await facts.tryWithout(ordered, whole)) return [whole];

  const older = await joinReleases(facts, ordered.slice(0, ordered.length >> 1));
  const newer = await joinReleases(facts, ordered.slice(ordered.length >> 1));
  const seam = [at(older, -1), at(newer, 0)];
  const bridge = joined(seam);
  const isBridged = ordered.length > 2 && (await facts.tryWithout(seam, bridge));
  return isBridged ? [...older.slice(0, -1), bridge, ...newer.slice(1)] : [...older, ...newer];
}

/** A weaker fact that is true of all the releases: each needs some version in the hull of their ranges. */
function joined(clauses: readonly Clause[]): Clause {
  const needs = clauses.map(needIn);
  const first = at(needs, 0);
  const range = needs.every((need) => need.range.text === first.range.text)
    ? first.range
    : hullOf(needs.map((need) => need.range));
  const parents = needs.reduce((values, { by }) => unite(values, by.values), noValues);
  const matching = needs.reduce(
    (values, { on }) => unite(values, on.values),
    first.on.package.table.within(range, false),
  );
  const fact: Needs = { ...first, range, by: { ...first.by, values: parents }, on: { ...first.on, values: matching } };
  const parent = at(at(clauses, 0).terms, 0).variable;
  const child = clauses.find(({ terms }) => terms[1])?.terms[1]?.variable;
  // Without a variable for the dependency, the join can only say "nothing matches", and so only while that is true.
  if (!child && matching.length > 0) return at(clauses, 0);
  return external(
    [{ variable: parent, values: parents }, ...(child ? [not({ variable: child, values: matching })] : [])],
    fact,
  );
}

function needIn({ fact }: Clause): Needs {
  if (fact.kind !== 'needs') throw new Error('only needs are joined');
  return fact;
}

function withoutRepeats(clauses: readonly Clause[]): Clause[] {
  const isSame = (a: Clause, b: Clause): boolean =>
    a.terms.length === b.terms.length &&
    a.terms.every(
      ({ variable, values }, index) =>
        variable === b.terms[index]?.variable && areEqual(values, at(b.terms, index).values),
    );
  const byDependency = groupBy(clauses, (clause) => (clause.fact.kind === 'needs' ? clause.fact.dependency : clause));
  return [...byDependency.values()].flatMap((alike) =>
    alike.filter((clause, index) => alike.findIndex((other) => isSame(clause, other)) === index),
  );
}
