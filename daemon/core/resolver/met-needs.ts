import { BareNeed } from './bare-need';
import { areDisjoint } from './pubgrub/value-set';
import type { State } from './pubgrub/variable';
import type { SharedRequirement } from './release-table';
import type { AnyVariable, Clause, VersionVariable } from './variables';

interface MetNeed {
  readonly parent: VersionVariable;
  readonly requirement: SharedRequirement;
  readonly answer: VersionVariable;
  readonly level: number;
}

/**
 * Most requirements ask for what others have asked for already, and so tell the solver nothing. They are kept from it
 * until backtracking undoes what met them, which for most never happens.
 */
export class MetNeeds {
  /** By rising level. */
  readonly #held: MetNeed[] = [];

  /** Says whether it has taken the requirement. */
  hold(
    state: State<AnyVariable>,
    parent: VersionVariable,
    requirement: SharedRequirement,
    answer: VersionVariable,
  ): boolean {
    if (!isMet(state, requirement, answer)) return false;
    if (state.level > 0) this.#held.push({ parent, requirement, answer, level: state.level });
    return true;
  }

  revive(state: State<AnyVariable>): Clause[] {
    const undone = this.#held.splice(this.#held.findLastIndex(({ level }) => level <= state.level) + 1);
    const clauses: Clause[] = [];
    for (const { parent, requirement, answer } of undone)
      if (!this.hold(state, parent, requirement, answer)) clauses.push(new BareNeed(parent, requirement, answer));
    return clauses;
  }
}

function isMet(state: State<AnyVariable>, requirement: SharedRequirement, answer: VersionVariable): boolean {
  return areDisjoint(state.remaining(answer), answer.subject.table.notMeeting(requirement));
}
