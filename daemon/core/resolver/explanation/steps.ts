import type { Fact, Needs } from '../facts';
import { inProofOrder } from '../pubgrub/incompatibility';
import { isSubset } from '../pubgrub/value-set';
import type { Condition, Proof } from '../variables';

/** One sentence of an explanation: some facts, and perhaps earlier steps, lead to a conclusion. */
export interface Step {
  readonly terms: Condition;
  /** The conclusion of the sentence before, which is taken up with "And because". */
  readonly previous?: Step;
  /** Conclusions from further back, which are referred to by number. */
  readonly recalled: readonly Step[];
  readonly facts: readonly Fact[];
}

/** A sentence may hold this many facts. Spelling out the conclusion after every single one only adds noise. */
const factsPerStep = 2;

/** Lays a derivation graph out as sentences, each after all that it rests on. */
export function stepsOf(proof: Proof): Step[] {
  const nodes = inProofOrder(proof);
  const uses = new Map<Proof, number>();
  for (const cause of nodes.flatMap((node) => ('causes' in node ? node.causes : [])))
    uses.set(cause, (uses.get(cause) ?? 0) + 1);

  const isObvious = obviousAmong(nodes.flatMap((node) => ('fact' in node ? node.fact : [])));
  const steps: Step[] = [];
  const stepOf = new Map<Proof, Step>();
  /** A node that amounts to one stated fact, or to none. */
  const factsOf = new Map<Proof, Fact[]>();
  for (const node of nodes) {
    if ('fact' in node) {
      factsOf.set(node, isObvious(node.fact) ? [] : [node.fact]);
      continue;
    }
    const facts = node.causes.flatMap((cause) => factsOf.get(cause) ?? []);
    const earlier = node.causes.flatMap((cause) => stepOf.get(cause) ?? []);
    if (earlier.length === 0 && facts.length < 2) {
      factsOf.set(node, facts);
      continue;
    }
    const previous = earlier.find((step) => step === steps.at(-1));
    let step: Step = { terms: node.terms, previous, recalled: earlier.filter((other) => other !== previous), facts };
    const isOnlyUse = node.causes.every((cause) => !stepOf.has(cause) || uses.get(cause) === 1);
    if (previous && earlier.length === 1 && isOnlyUse && hasRoom(previous, facts)) {
      step = { ...previous, terms: node.terms, facts: [...previous.facts, ...facts] };
      steps.pop();
    }
    steps.push(step);
    stepOf.set(node, step);
  }
  return steps.length > 0 ? steps : [{ terms: [], recalled: [], facts: factsOf.get(proof) ?? [] }];
}

/** Wiring goes without saying, and so does "depends on a ^1" beside "depends on a ^1 with the feature b". */
export function obviousAmong(facts: readonly Fact[]): (fact: Fact) => boolean {
  const withFeatures = facts.filter((fact) => fact.kind === 'needs').filter(({ on }) => on.feature !== undefined);
  return (fact) => {
    if (fact.kind !== 'needs') return fact.kind === 'wiring';
    const saysMore = ({ dependency, by }: Needs): boolean =>
      dependency === fact.dependency && by.package === fact.by.package && isSubset(fact.by.values, by.values);
    return fact.on.feature === undefined && withFeatures.some(saysMore);
  };
}

function hasRoom({ facts, recalled }: Step, more: readonly Fact[]): boolean {
  const isOwn = (fact: Fact): boolean => fact.kind === 'needs' && fact.by.package.source === 'workspace';
  // However many things the manifest asks for, they make one phrase.
  if (more.length === 0 || (recalled.length === 0 && [...facts, ...more].every(isOwn))) return true;
  return recalled.length + facts.length + more.length <= factsPerStep;
}
