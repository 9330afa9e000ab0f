import type { Source } from '../../lockfile/lock';
import { at, groupBy, sortedUnique } from '../../model/collections';
import { listOf, listOfLiterals } from '../../model/english-list';
import { entriesFor, nowhere } from '../../model/target-matrix';
import { type Fact, type Needs, subjectOf } from '../facts';
import { cellsOfMember } from '../forks';
import { premisesOf } from '../pubgrub/incompatibility';
import { areEqual } from '../pubgrub/value-set';
import type { Pause } from '../pubgrub/variable';
import type { Request } from '../request';
import { featuresOf } from '../requirements';
import type { Failure } from '../resolve';
import type { Clause } from '../variables';
import { ConclusionDescriber } from './describe-conclusion';
import { FactDescriber } from './describe-fact';
import { proseOf } from './prose';
import { simplifyProof } from './simplify-proof';
import { obviousAmong, stepsOf } from './steps';
import { type Suspect, suspectsIn } from './suspects';
import { twoChains } from './two-chains';

/** Why there is no solution, as plain data. */
export interface Conflict {
  readonly code: 'M057_SOLVER_E002' | 'M057_SOLVER_E003' | 'M057_SOLVER_E004' | 'M057_SOLVER_E005';
  readonly headline: string;
  /** The whole argument. */
  readonly proof: readonly string[];
  /** Only what it rests on, the manifest's own requirements first. */
  readonly facts: readonly string[];
  /** What in the manifests takes part. */
  readonly suspects: readonly Suspect[];
  /** Packages that are needed and do not exist. */
  readonly unknown: readonly { readonly name: string; readonly source: Source }[];
  /** A feature that is asked for and that no release has, beside those of the newest. */
  readonly unknownFeature?: { readonly feature: string; readonly known: readonly string[] };
}

export type Detail = 'brief' | 'normal' | 'full';

const mostLines = 40;
const factsInSummary = 12;

export async function explain(request: Request, failure: Failure, pause: Pause, effort?: number): Promise<Conflict> {
  const proof = await simplifyProof(failure, pause, effort);
  const premises = premisesOf(proof);
  const facts = premises.map(({ fact }) => fact);
  const needs = facts.filter((fact) => fact.kind === 'needs');
  const words = new FactDescriber(request);
  const isObvious = obviousAmong(facts);
  const said = facts.filter((fact) => !isObvious(fact));
  const own = needs.filter((need) => need.by.package.source === 'workspace' && !isObvious(need));
  return {
    code: codeOf(facts),
    headline: headlineOf(own, facts) + whereItFails(request, premises),
    proof:
      twoChains(facts, words) ?? proseOf(stepsOf(proof), words, new ConclusionDescriber(words, [...own, ...needs])),
    facts: [...new Set(fromTheTop(own, said).map((fact) => words.fact(fact)))],
    suspects: suspectsIn(request, facts),
    unknown: needs
      .map(({ on }) => on.package)
      .filter(({ table }) => table.releases.length === 0)
      .map(({ name, source }) => ({ name, source })),
    unknownFeature: unknownFeatureIn(needs),
  };
}

function unknownFeatureIn(needs: readonly Needs[]): Conflict['unknownFeature'] {
  for (const { on } of needs) {
    const {
      feature,
      package: { table },
    } = on;
    const newest = table.releases.at(-1);
    if (feature && newest && areEqual(table.lacking(feature), table.all))
      return { feature, known: [...featuresOf(newest).keys()] };
  }
  return undefined;
}

/** A proof too long to read is summed up by its first facts, unless all of it is asked for. */
export function messageOf({ headline, proof, facts }: Conflict, detail: Detail): string {
  const bullets = facts.map((fact) => `- ${fact}`);
  const lines = detail === 'brief' ? bullets : proof;
  if (detail === 'full' || lines.length < mostLines) return [headline, ...lines].join('\n');
  const unshown = bullets.length - factsInSummary;
  return [
    headline,
    'These cannot all hold:',
    ...bullets.slice(0, factsInSummary),
    ...(unshown > 0 ? [`- and ${unshown} more requirements further down`] : []),
    `The whole proof has ${proof.length} lines; \`--verbose\` prints it.`,
  ].join('\n');
}

/** Each fact after the need that brings its package in. */
function fromTheTop(own: readonly Needs[], facts: readonly Fact[]): Fact[] {
  const ordered = new Set<Fact>(own);
  const about = groupBy(facts, (fact) => subjectOf(fact)?.package);
  for (const fact of ordered) {
    if (fact.kind === 'needs') for (const next of about.get(fact.on.package) ?? []) ordered.add(next);
  }
  return [...new Set([...ordered, ...facts])];
}

function headlineOf(own: readonly Needs[], facts: readonly Fact[]): string {
  const names = sortedUnique(own.map(({ on }) => on.package.name));
  if (names.length > 1) return `the dependencies on ${listOfLiterals(names, 5)} conflict`;
  if (names.length === 1)
    return `the ${own.length > 1 ? 'requirements' : 'dependency'} on \`${at(names, 0)}\` cannot be met`;
  return facts.some(({ kind }) => kind === 'compilers-differ')
    ? 'no compiler suits every member'
    : 'the compiler does not suit the project';
}

/** Names the targets or platforms, if the conflict was found in only some. */
function whereItFails({ members }: Request, premises: readonly Clause[]): string {
  const forks = premises.flatMap(({ terms }) =>
    terms.flatMap(({ variable }) => (variable.kind === 'version' ? variable.fork.cells : [])),
  );
  const failing = forks.reduce((all, cells) => all | cells, nowhere);
  const entries = entriesFor(
    failing,
    members.reduce((all, member) => all | cellsOfMember(member), nowhere),
  );
  return entries.length > 0 && entries.length <= 3 ? ` on ${listOf(entries)}` : '';
}

const codesByCause: Readonly<Record<string, Conflict['code']>> = {
  capability: 'M057_SOLVER_E003',
  'capability-pin': 'M057_SOLVER_E003',
  target: 'M057_SOLVER_E004',
  compiler: 'M057_SOLVER_E005',
  'compilers-differ': 'M057_SOLVER_E005',
};

/** A narrower code only where one kind of cause explains it all: a chain of needs that ends at unfit releases. */
function codeOf(facts: readonly Fact[]): Conflict['code'] {
  const needs = facts.filter((fact) => fact.kind === 'needs').filter(({ on }) => !on.feature);
  const needsOn = groupBy(needs, ({ on }) => on.package);
  const haveClash = needs.some(
    (need) =>
      need.on.values.length === 0 || needsOn.get(need.on.package)?.some(({ by }) => by.package !== need.by.package),
  );
  const causes = facts.flatMap((fact) =>
    fact.kind === 'unfit' ? fact.reason.kind : fact.kind === 'compilers-differ' ? fact.kind : [],
  );
  const [code, ...others] = new Set(causes.map((cause) => codesByCause[cause]));
  return code && others.length === 0 && !haveClash ? code : 'M057_SOLVER_E002';
}
