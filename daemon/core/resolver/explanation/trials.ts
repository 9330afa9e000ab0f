import type { PackageName } from '../../model/name';
import { pinnedVersion } from '../../model/range';
import type { Fact } from '../facts';
import { premisesOf } from '../pubgrub/incompatibility';
import type { Resolution } from '../read-solution';
import type { Request, Update } from '../request';
import type { ResolveOutcome } from '../resolve';
import { type Edit, editsFor, withManifestEdits } from './edits';
import { entryKey, type Suspect, suspectsIn } from './suspects';

/** Solves a changed request. No verdict means that it could not be told. */
export type Trial = (request: Request) => Promise<ResolveOutcome | undefined>;

/** What a set of edits leads to: a solution, or else the further edits that its failure suggests. */
export interface Outcome {
  readonly resolution?: Resolution;
  readonly suggested: readonly Edit[];
}

/** A failed trial. It fails in the same way with any further edit that its proof has nothing to do with. */
interface Refutation {
  readonly edits: readonly Edit[];
  readonly packages: ReadonlySet<PackageName>;
  readonly suspects: readonly Suspect[];
}

/**
 * Tries sets of edits on one request, and keeps what each failure proves. Most trials fail, and for a reason that an
 * earlier one has met: then they need no solve at all, or one that goes straight to the packages in question.
 */
export class Trials {
  readonly #solved = new Map<string, Outcome>();
  readonly #refutations: Refutation[] = [];
  readonly #decideFirst = new Set<PackageName>();

  constructor(
    private readonly request: Request,
    suspects: readonly Suspect[],
    private readonly trial: Trial,
  ) {
    this.#noteSuspects(suspects);
  }

  async outcomeOf(edits: readonly Edit[]): Promise<Outcome> {
    const key = edits.map(keyOf).sort().join();
    const outcome = this.#solved.get(key) ?? (await this.#workOut(edits));
    this.#solved.set(key, outcome);
    return outcome;
  }

  /** A solve that steers one package, and so says nothing of the edits as such. */
  async solveWith(edits: readonly Edit[], update: Update): Promise<Resolution | undefined> {
    const request = this.#requestWith(edits);
    const verdict = await this.trial({ ...request, updates: [...request.updates, update] });
    return verdict && 'resolution' in verdict ? verdict.resolution : undefined;
  }

  async #workOut(edits: readonly Edit[]): Promise<Outcome> {
    const request = this.#requestWith(edits);
    const known = this.#refutations.find((refutation) => refutes(refutation, edits));
    if (known) return { suggested: editsFor(request, known.suspects) };
    const verdict = await this.trial(request);
    if (!verdict || 'resolution' in verdict) return { resolution: verdict?.resolution, suggested: [] };

    const facts = premisesOf(verdict.failure.proof).map(({ fact }) => fact);
    const suspects = suspectsIn(request, facts);
    this.#refutations.push({ edits, packages: new Set(facts.flatMap(packagesIn)), suspects });
    this.#noteSuspects(suspects);
    return { suggested: editsFor(request, suspects) };
  }

  #requestWith(edits: readonly Edit[]): Request {
    // Of several opened ranges most need not move, and each that stays saves the solve that would find that out.
    const opened = edits.length > 1 ? edits.filter((edit) => edit.kind === 'relax-range') : [];
    const preferredRanges = new Map(opened.map(({ name, from }) => [name, from]));
    return { ...withManifestEdits(this.request, edits), hints: { decideFirst: this.#decideFirst, preferredRanges } };
  }

  #noteSuspects(suspects: readonly Suspect[]): void {
    for (const suspect of suspects) if (suspect.kind === 'dependency') this.#decideFirst.add(suspect.dependency.name);
  }
}

export function keyOf(edit: Edit): string {
  const entry = 'entry' in edit && edit.entry ? entryKey(edit.entry) : '';
  switch (edit.kind) {
    case 'relax-range':
      return `${edit.kind} ${edit.name} ${entry} ${edit.to.text}`;
    case 'add-capability':
      return `${edit.kind} ${edit.capability} ${entry} ${edit.member}`;
    case 'swap-target':
      return `${edit.kind} ${edit.target} ${edit.member}`;
    case 'upgrade-mochi':
      return `${edit.kind} ${edit.version.text} ${edit.ranges.map(([member, { text }]) => member + text)}`;
    default:
      return `${edit.kind} ${edit.name} ${entry}`;
  }
}

function refutes({ edits: tried, packages }: Refutation, edits: readonly Edit[]): boolean {
  const isUnrelated = (edit: Edit): boolean => 'name' in edit && !packages.has(edit.name);
  return without(edits, tried).every(isUnrelated) && without(tried, edits).every(onlyLoosens);
}

function without(edits: readonly Edit[], others: readonly Edit[]): Edit[] {
  const keys = new Set(others.map(keyOf));
  return edits.filter((edit) => !keys.has(keyOf(edit)));
}

/** A manifest's own range can admit a yanked version or a pre-release, which editing it takes away. */
function onlyLoosens(edit: Edit): boolean {
  const range =
    edit.kind === 'relax-range' ? edit.from : edit.kind === 'remove-dependency' && edit.entry.dependency.range;
  return range ? !range.namesPrerelease && !pinnedVersion(range) : edit.kind !== 'upgrade-mochi';
}

function packagesIn(fact: Fact): PackageName[] {
  switch (fact.kind) {
    case 'needs':
      return [fact.by.package.name, fact.on.package.name];
    case 'unfit':
      return [fact.releases.package.name];
    case 'compilers-differ':
      return fact.claims.map(({ by }) => by.package.name);
    default:
      return [];
  }
}
