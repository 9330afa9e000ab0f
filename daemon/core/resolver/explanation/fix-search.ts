import { getOrAdd } from '../../model/collections';
import { isAbove, rangeOf, withinBounds } from '../../model/range';
import { withoutBuild } from '../../model/version';
import { premisesOf } from '../pubgrub/incompatibility';
import type { Resolution } from '../read-solution';
import type { Request } from '../request';
import type { ResolveOutcome } from '../resolve';
import { chosenFor, rangeLike } from './chosen-version';
import { type Edit, editKinds, editsFor, kindOf, withManifestEdits } from './edits';
import { entryKey, type Suspect, suspectsIn } from './suspects';

/** Solves a changed request. No verdict means that it could not be told. */
export type Trial = (request: Request) => Promise<ResolveOutcome | undefined>;

export interface WantedFixes {
  /** Removals come last, so the other fixes keep their numbers. */
  readonly withoutRemovals?: boolean;
}

type Relaxation = Extract<Edit, { kind: 'relax-range' }>;

const mostFixes = 5;
const mostSingleTrials = 16;
/** Beyond this, a second major of so many packages is no fix that anyone wants. */
const mostMultiVersions = 3;

/**
 * Sets of edits with which the request has a solution, the smallest first. Every edit in a set is needed. Each failed
 * solve names the next suspects, so the search goes only where a proof leads it.
 */
export async function searchFixes(
  request: Request,
  suspects: readonly Suspect[],
  trial: Trial,
  wanted: WantedFixes = {},
): Promise<Edit[][]> {
  const search = new Search(request, trial, wanted);
  const candidates = editsFor(request, suspects).filter((edit) => search.mayMake(edit));
  const found: Edit[][] = [];
  for (const edit of candidates.slice(0, mostSingleTrials)) {
    const fix = await search.alone(edit);
    if (fix) found.push(fix);
  }
  if (!found.flat().some(isGentle)) {
    // Several removals are worth offering only where nothing else has worked.
    const fix = await search.together(candidates, found.length > 0 ? onlyGentle : gentleElseRemoval);
    if (fix?.length) found.push(fix);
  }
  if (found.every(removes)) {
    const fix = await search.together(candidates, onlyMultiVersion);
    if (fix?.length) found.push(fix);
  }
  const rank = (edits: Edit[]): number[] => [
    Number(removes(edits)),
    edits.length,
    editKinds.indexOf(kindOf(edits)),
    Number(edits.some(lowers)),
  ];
  const differences = (a: Edit[], b: Edit[]): number[] => rank(a).map((value, index) => value - (rank(b)[index] ?? 0));
  return found.sort((a, b) => differences(a, b).find(Boolean) ?? 0).slice(0, mostFixes);
}

/** Which of the edits that a failure suggests to make next, given those made so far. None gives up. */
type Strategy = (suggested: readonly Edit[], made: readonly Edit[]) => Edit[];

const onlyGentle: Strategy = (suggested) => suggested.filter(isGentle);

const gentleElseRemoval: Strategy = (suggested) => {
  const gentle = suggested.filter(isGentle);
  return gentle.length > 0 ? gentle : suggested.filter(({ kind }) => kind === 'remove-dependency');
};

const onlyMultiVersion: Strategy = (suggested, made) =>
  made.length < mostMultiVersions ? suggested.filter(({ kind }) => kind === 'allow-multi-version').slice(0, 1) : [];

/** What a set of edits leads to: a solution, or else the further edits that its failure suggests. */
interface Outcome {
  readonly resolution?: Resolution;
  readonly suggested: readonly Edit[];
}

class Search {
  readonly #outcomes = new Map<string, Promise<Outcome>>();

  constructor(
    private readonly request: Request,
    private readonly trial: Trial,
    private readonly wanted: WantedFixes,
  ) {}

  /** Removing the very package that the user is adding or updating would answer nothing. */
  mayMake(edit: Edit): boolean {
    if (edit.kind !== 'remove-dependency') return true;
    const { updates, wanted: beingAdded = [] } = this.request;
    return !this.wanted.withoutRemovals && ![...updates.map(({ name }) => name), ...beingAdded].includes(edit.name);
  }

  async alone(edit: Edit): Promise<Edit[] | undefined> {
    const { resolution } = await this.#outcome([edit]);
    if (!resolution || edit.kind !== 'relax-range') return resolution && [edit];
    return narrowed([edit], (await this.#smallestStepUp(edit, resolution)) ?? resolution);
  }

  /** Makes edits until there is a solution, then takes back each one that turns out not to be needed. */
  async together(first: readonly Edit[], strategy: Strategy): Promise<Edit[] | undefined> {
    let edits: Edit[] = [];
    for (let suggested = first; ; ) {
      const next = strategy(suggested, edits).filter((edit) => !edits.some((made) => keyOf(made) === keyOf(edit)));
      if (next.length === 0) return undefined;
      edits = [...edits, ...next];
      const outcome = await this.#outcome(edits);
      if (outcome.resolution) return this.#minimal(edits, outcome.resolution);
      suggested = outcome.suggested;
    }
  }

  async #minimal(made: readonly Edit[], solved: Resolution): Promise<Edit[]> {
    let [edits, resolution] = [made, solved];
    for (const edit of made.toSorted((a, b) => editKinds.indexOf(b.kind) - editKinds.indexOf(a.kind))) {
      const rest = edits.filter((other) => other !== edit);
      const isIdle = edit.kind === 'relax-range' && isWithinOldRange(edit, resolution);
      const without = isIdle ? resolution : (await this.#outcome(rest)).resolution;
      if (without) [edits, resolution] = [rest, without];
    }
    return narrowed(edits, resolution);
  }

  /** The newest release that works may be several majors away, where the next one would do. */
  async #smallestStepUp(edit: Relaxation, resolution: Resolution): Promise<Resolution | undefined> {
    const [chosen, { upper }] = [chosenFor(edit, resolution), edit.from];
    if (!chosen || !upper || chosen.isPrerelease || !isAbove(edit.from, chosen)) return undefined;
    const above = rangeOf(`${upper.inclusive ? '>' : '>='}${withoutBuild(upper.version).replace(/-0$/, '')}`);
    const request = withManifestEdits(this.request, [{ ...edit, to: above }]);
    const verdict = await this.trial({ ...request, updates: [...request.updates, { name: edit.name, lowest: true }] });
    return verdict && 'resolution' in verdict ? verdict.resolution : undefined;
  }

  /** The strategies cross each other's paths, and each set of edits is solved once. */
  #outcome(edits: readonly Edit[]): Promise<Outcome> {
    return getOrAdd(this.#outcomes, edits.map(keyOf).sort().join(), async () => {
      const request = withManifestEdits(this.request, edits);
      const verdict = await this.trial(request);
      if (!verdict || 'resolution' in verdict) return { resolution: verdict?.resolution, suggested: [] };
      const facts = premisesOf(verdict.failure.proof).map(({ fact }) => fact);
      return { suggested: editsFor(request, suspectsIn(request, facts)).filter((edit) => this.mayMake(edit)) };
    });
  }
}

/** Gives each opened range the form that a person would write for the version that was chosen. */
function narrowed(edits: readonly Edit[], resolution: Resolution): Edit[] {
  return edits.map((edit) => {
    const chosen = edit.kind === 'relax-range' && chosenFor(edit, resolution);
    return chosen ? { ...edit, to: rangeLike(edit.from, chosen) } : edit;
  });
}

function isWithinOldRange(edit: Relaxation, resolution: Resolution): boolean {
  const versions = resolution.packages.filter(({ name }) => name === edit.name).map(({ version }) => version);
  return (
    !chosenFor(edit, resolution) ||
    versions.every((version) => !version.isPrerelease && withinBounds(edit.from, version))
  );
}

function keyOf(edit: Edit): string {
  const { entry, ...rest } = { entry: undefined, ...edit };
  return JSON.stringify([entry && entryKey(entry), rest]);
}

function isGentle({ kind }: Edit): boolean {
  return kind !== 'remove-dependency' && kind !== 'allow-multi-version';
}

function removes(edits: readonly Edit[]): boolean {
  return edits.some(({ kind }) => kind === 'remove-dependency');
}

function lowers(edit: Edit): boolean {
  return edit.kind === 'relax-range' && edit.to.lower !== undefined && !isAbove(edit.from, edit.to.lower.version);
}
