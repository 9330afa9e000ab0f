import { at, groupBy } from '../../model/collections';
import { listOf } from '../../model/english-list';
import type { Needs, Package } from '../facts';
import { isPositive, not, type Term } from '../pubgrub/incompatibility';
import { areEqual, noValues, unite, type ValueSet, valuesOf } from '../pubgrub/value-set';
import type { AnyVariable, Condition, VersionVariable } from '../variables';
import { type FactDescriber, withFeature } from './describe-fact';
import { formatReleases, formatWrittenRange } from './describe-versions';

/** Puts what follows from the facts into words, in the ranges that the facts use wherever those say the same. */
export class ConclusionDescriber {
  readonly #needsOn: Map<Package, Needs[]>;

  constructor(
    private readonly facts: FactDescriber,
    needs: readonly Needs[],
  ) {
    this.#needsOn = groupBy(needs, ({ on }) => on.package);
  }

  of(terms: Condition): string {
    const chosen = withoutImplied(terms.filter(isPositive));
    const required = terms.filter((term) => !isPositive(term)).map((term) => this.#object(not(term)));
    if (required.length > 0) {
      const alternatives = (required.length > 1 ? 'either ' : '') + listOf(required, 'or');
      if (chosen.length === 0) return `${alternatives} is required`;
      if (chosen.length === 1) return `${this.#subject(at(chosen, 0))} requires ${alternatives}`;
      return `${listOf(chosen.map((term) => this.#object(term)))} together require ${alternatives}`;
    }
    if (chosen.length === 0) return 'version solving failed';
    const use = chosen.map(({ variable }) => variable).find((variable) => variable.kind === 'use');
    const user = chosen.find(({ variable }) => variable === use?.after);
    if (use && user && chosen.length === 2) return `${this.#object(user)} cannot be used ${withFeature(use.feature)}`;
    if (chosen.length === 1) {
      const subject = this.#subject(at(chosen, 0));
      return subject.startsWith('every ')
        ? `${subject.replace('every', 'no')} can be used`
        : `${subject} cannot be used`;
    }
    return `${listOf(chosen.map((term) => this.#object(term)))} cannot be used together`;
  }

  #subject(term: Term<AnyVariable>): string {
    const { variable, values } = term;
    return variable.kind === 'version' && !this.#written(variable, values)
      ? this.facts.subject({ package: variable.subject, values })
      : this.#object(term);
  }

  #object({ variable, values }: Term<AnyVariable>): string {
    switch (variable.kind) {
      case 'version':
        return this.#releases(variable, values);
      case 'use':
        return variable.feature
          ? `the feature ${variable.feature} of ${variable.after.subject.name}`
          : variable.after.subject.name;
      case 'class': {
        const options = valuesOf(values).map((option) => at(variable.options, option));
        return this.#releases(
          at(options, 0).variable,
          options.reduce((all, option) => unite(all, option.values), noValues),
        );
      }
    }
  }

  #releases(variable: VersionVariable, values: ValueSet): string {
    const { name, table } = variable.subject;
    return `${name} ${this.#written(variable, values) ?? formatReleases(table, values)}`.trimEnd();
  }

  #written({ subject }: VersionVariable, values: ValueSet): string | undefined {
    const need = this.#needsOn.get(subject)?.find(({ on, range }) => range.text !== '*' && areEqual(on.values, values));
    return need && formatWrittenRange(need.range);
  }
}

/** "Used by that member" adds nothing to a term that already says which release is used. */
function withoutImplied(terms: Condition): Condition {
  const versions = terms.map(({ variable }) => variable);
  return terms.filter(
    ({ variable }) => !(variable.kind === 'use' && variable.feature === '' && versions.includes(variable.after)),
  );
}
