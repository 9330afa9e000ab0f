import { versionsIn } from '../../lockfile/lock';
import { isAbove, rangeOf, withinBounds } from '../../model/range';
import { withoutBuild } from '../../model/version';
import type { Resolution } from '../read-solution';
import type { Request } from '../request';
import { chosenFor, rangeLike } from './chosen-version';
import { type Edit, editKinds, editsFor, everyRelaxation, kindOf } from './edits';
import type { Suspect } from './suspects';
import { keyOf, type Trial, Trials } from './trials';

export interface WantedFixes {
  /** Removals come last, so the other fixes keep their numbers. */
  readonly withoutRemovals?: boolean;
}

type Relaxation = Extract<Edit, { kind: 'relax-range' }>;

const mostFixes = 5;
const mostSingleTrials = 16;
/** Beyond this, a second major of so many packages is no fix that anyone wants. */
const mostMultiVersions = 3;
// These keep the number of solves from growing with the project.
const roundsBeforeOpeningAll = 4;
const mostRounds = 16;
const mostEditsQuestioned = 8;

/**
 * Sets of edits with which the request has a solution, the smallest first, and last those that change the range which
 * is just being added. In a small set, every edit is needed. Each failed solve names the next suspects, so the search
 * goes only where a proof leads it.
 */
export async function searchFixes(
  request: Request,
  suspects: readonly Suspect[],
  trial: Trial,
  wanted: WantedFixes = {},
): Promise<Edit[][]> {
  const search = new Search(request, new Trials(request, suspects, trial), wanted);
  const candidates = editsFor(request, suspects).filter((edit) => search.mayMake(edit));
  const found: Edit[][] = [];
  const singles = candidates.slice(0, mostSingleTrials);
  // Where even removing a dependency does not help, the proof of that also settles every gentler edit of it.
  for (const edit of singles.filter(({ kind }) => kind === 'remove-dependency')) await search.alone(edit);
  for (const edit of singles) {
    const fix = await search.alone(edit);
    if (fix) found.push(fix);
  }
  const undoes = (edits: readonly Edit[]): boolean => edits.some((edit) => isOfAddition(request, edit));
  if (!found.some((edits) => !undoes(edits) && edits.some(isGentle))) {
    // Several removals are worth offering only where nothing else has worked.
    const strategy = found.length > 0 ? onlyGentle : gentleElseRemoval;
    let fix = await search.together(candidates, strategy, { keepsAdditions: true });
    if (!fix && request.beingAdded && !found.some(undoes)) fix = await search.together(candidates, strategy);
    if (fix?.length) found.push(fix);
  }
  if (found.every(removes)) {
    const fix = await search.together(candidates, onlyMultiVersion);
    if (fix?.length) found.push(fix);
  }
  const rank = (edits: Edit[]): number[] => [
    Number(undoes(edits)),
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

class Search {
  constructor(
    private readonly request: Request,
    private readonly trials: Trials,
    private readonly wanted: WantedFixes,
  ) {}

  /** Removing the very package that the user is adding or updating would answer nothing. */
  mayMake(edit: Edit): boolean {
    if (edit.kind !== 'remove-dependency') return true;
    const isAskedFor = isOfAddition(this.request, edit) || this.request.updates.some(({ name }) => name === edit.name);
    return !this.wanted.withoutRemovals && !isAskedFor;
  }

  async alone(edit: Edit): Promise<Edit[] | undefined> {
    const { resolution } = await this.trials.outcomeOf([edit]);
    if (!resolution || edit.kind !== 'relax-range') return resolution && [edit];
    return narrowed([edit], (await this.#smallestStepUp(edit, resolution)) ?? resolution);
  }

  /** Makes edits until there is a solution, then takes back each that is not needed. */
  async together(
    first: readonly Edit[],
    strategy: Strategy,
    { keepsAdditions = false } = {},
  ): Promise<Edit[] | undefined> {
    const made = new Map<string, Edit>();
    const permitted = (edits: readonly Edit[]): Edit[] =>
      edits.filter((edit) => !(keepsAdditions && isOfAddition(this.request, edit)));
    for (let round = 1, suggested = first; round <= mostRounds; round++) {
      const before = made.size;
      for (const edit of strategy(permitted(suggested), [...made.values()])) made.set(keyOf(edit), edit);
      if (made.size === before) return undefined;
      // One proof names a few ranges, and a move to a new major of everything takes hundreds.
      if (round > roundsBeforeOpeningAll && suggested.some(({ kind }) => kind === 'relax-range'))
        for (const edit of permitted(everyRelaxation(this.request))) made.set(keyOf(edit), edit);
      const outcome = await this.trials.outcomeOf([...made.values()]);
      if (outcome.resolution) return this.#minimal([...made.values()], outcome.resolution);
      suggested = outcome.suggested.filter((edit) => this.mayMake(edit));
    }
    return undefined;
  }

  async #minimal(made: readonly Edit[], solved: Resolution): Promise<Edit[]> {
    let resolution = solved;
    const inUse = (edits: readonly Edit[]): Edit[] =>
      edits.filter((edit) => edit.kind !== 'relax-range' || !isWithinOldRange(edit, resolution));
    let edits = inUse(made);
    const drasticFirst = edits.toSorted((a, b) => editKinds.indexOf(b.kind) - editKinds.indexOf(a.kind));
    for (const edit of drasticFirst.slice(0, mostEditsQuestioned)) {
      if (!edits.includes(edit)) continue;
      const rest = edits.filter((other) => other !== edit);
      const { resolution: without } = await this.trials.outcomeOf(rest);
      if (!without) continue;
      resolution = without;
      edits = inUse(rest);
    }
    return narrowed(edits, resolution);
  }

  /** The newest release that works may be several majors away, where the next one would do. */
  async #smallestStepUp(edit: Relaxation, resolution: Resolution): Promise<Resolution | undefined> {
    const [chosen, { upper }] = [chosenFor(edit, resolution), edit.from];
    if (!chosen || !upper || chosen.isPrerelease || !isAbove(edit.from, chosen)) return undefined;
    const above = rangeOf(`${upper.inclusive ? '>' : '>='}${withoutBuild(upper.version).replace(/-0$/, '')}`);
    return this.trials.solveWith([{ ...edit, to: above }], { name: edit.name, lowest: true });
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
  const versions = versionsIn(resolution, edit.name).map(({ version }) => version);
  return (
    !chosenFor(edit, resolution) ||
    versions.every((version) => !version.isPrerelease && withinBounds(edit.from, version))
  );
}

function isOfAddition({ beingAdded = [] }: Request, edit: Edit): boolean {
  if (edit.kind !== 'relax-range' && edit.kind !== 'remove-dependency') return false;
  return beingAdded.some(({ member, name }) => name === edit.name && member === edit.entry?.member);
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
