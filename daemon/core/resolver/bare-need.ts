import type { Needs } from './facts';
import { alwaysHolds } from './pubgrub/incompatibility';
import type { SharedRequirement } from './release-table';
import type { Clause, Condition, VersionVariable } from './variables';

/**
 * The commonest clause: some releases need another package, by a name and a range alone. Only a failure asks why it
 * holds, and only of a few among thousands, so its fact is made then.
 */
export class BareNeed implements Clause {
  readonly terms: Condition;
  #fact: Needs | undefined;

  constructor(
    private readonly parent: VersionVariable,
    private readonly requirement: SharedRequirement,
    private readonly answer: VersionVariable,
  ) {
    const chosen = { variable: parent, values: requirement.releases };
    const unmet = { variable: answer, values: answer.subject.table.notMeeting(requirement) };
    // Where nothing matches, the second term always holds.
    this.terms = alwaysHolds(unmet) ? [chosen] : [chosen, unmet];
  }

  get fact(): Needs {
    const { dependency, releases } = this.requirement;
    const { range } = dependency;
    const { subject } = this.answer;
    this.#fact ??= {
      kind: 'needs',
      by: { package: this.parent.subject, values: releases },
      dependency,
      range,
      isOverridden: false,
      on: { package: subject, values: subject.table.within(range, false) },
    };
    return this.#fact;
  }
}
