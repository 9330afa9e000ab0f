import { getOrAdd } from '../model/collections';
import { nowhere } from '../model/target-matrix';
import { type Fact, type Needs, type Package, wiring } from './facts';
import type { Demand, Fork } from './forks';
import { type Exclusion, outOfBounds, type Policy } from './policy';
import { external, not } from './pubgrub/incompatibility';
import { has, highest, intersect, single, type ValueSet } from './pubgrub/value-set';
import { ClassVariable, type Clause, type Condition, UseVariable, used, VersionVariable } from './variables';

/** Makes each variable once, on first mention, and states what is known of it from the start. */
export class VariablePool {
  #count = 0;
  #unsent: Clause[] = [];
  /** By lane, then by package, or by a text that also names the caret class. */
  readonly #versions: Map<Package | string, VersionVariable>[] = [];
  readonly #uses = new Map<string, UseVariable>();
  readonly #classes = new Map<string, ClassVariable>();

  constructor(private readonly policy: Policy) {}

  add(clause: Clause): void {
    this.#unsent.push(clause);
  }

  /** Records that the terms cannot all hold. */
  addClause(terms: Condition, fact: Fact): void {
    const clause = external(terms, fact);
    if (clause.terms.every(({ values }) => values.length > 0)) this.add(clause);
  }

  addUnavailable(condition: Condition, variable: VersionVariable, exclusions: readonly Exclusion[]): void {
    for (const { values, reason } of exclusions) {
      const releases = { package: variable.subject, values };
      this.addClause([...condition, { variable, values }], { kind: 'unfit', releases, reason });
    }
  }

  /** Everything stated since the last call. */
  takeClauses(): Clause[] {
    const clauses = this.#unsent;
    this.#unsent = [];
    return clauses;
  }

  version(fork: Fork, subject: Package, caretClass?: string): VersionVariable {
    const inLane = this.#versions[fork.number] ?? new Map();
    this.#versions[fork.number] = inLane;
    const key = caretClass === undefined ? subject : `${subject.name} ${subject.source} ${caretClass}`;
    return getOrAdd(inLane, key, () => this.#newVersion(fork, subject, caretClass));
  }

  use(of: VersionVariable, feature: string, demand: Demand): UseVariable {
    const key = `${of.key} [${feature}] ${demand.key}`;
    return getOrAdd(this.#uses, key, () => {
      const variable = new UseVariable(this.#count++, key, of, feature, demand);
      const isUsed = [{ variable, values: used }];
      const { table } = of.subject;
      this.addClause([...isUsed, not({ variable: of, values: table.all })], wiring);
      const lacking = (): Exclusion => ({ values: table.lacking(feature), reason: { kind: 'lacks-feature', feature } });
      this.addUnavailable(isUsed, of, feature === '' ? outOfBounds(of.subject, demand.bounds) : [lacking()]);
      return variable;
    });
  }

  /** The choice that a need has among caret classes. `parentKey` tells apart the packages that have such a need. */
  classChoice(fork: Fork, parentKey: string, need: Needs, classes: ReadonlyMap<string, ValueSet>): ClassVariable {
    const { package: subject, values: matching } = need.on;
    const key = `${subject.name} ${subject.source} ${need.range.text} for ${parentKey}`;
    return getOrAdd(this.#classes, key, () => {
      const options = [...classes]
        .map(([name, values]) => ({ variable: this.version(fork, subject, name), values: intersect(values, matching) }))
        .sort((a, b) => highest(a.values) - highest(b.values));
      if (this.policy.prefersLowest(subject.name)) options.reverse();
      const variable = new ClassVariable(this.#count++, key, subject, options, this.#pinnedOption(fork, need, options));
      options.forEach((option, index) => {
        this.addClause([{ variable, values: single(index) }, not(option)], wiring);
      });
      return variable;
    });
  }

  #newVersion(fork: Fork, subject: Package, caretClass: string | undefined): VersionVariable {
    const { policy } = this;
    const { name, source, table } = subject;
    const preference = policy.preferenceFor(subject, fork.cells);
    const key = `${name} ${source} ${caretClass ?? ''} ${fork.number}`;
    const variable = new VersionVariable(this.#count++, key, fork, subject, caretClass, preference);
    const ownClass = caretClass === undefined ? undefined : table.caretClasses().get(caretClass);
    this.addUnavailable([], variable, policy.exclusions(subject, fork.bounds));
    if (preference.isBeingUpdated) this.addUnavailable([], variable, policy.notRequested(subject, ownClass));
    return variable;
  }

  /** The class that the old lock has on this edge, or else any that it has. */
  #pinnedOption(fork: Fork, { by, on }: Needs, options: ClassVariable['options']): number | undefined {
    const { table } = on.package;
    const parents = new Set(
      by.package.table.releases
        .map(({ version }) => `${by.package.name}@${version.text}`)
        .filter((_, number) => has(by.values, number)),
    );
    const fitting = this.policy.keptPins(on.package, fork.cells).flatMap(({ version, dependents }) => {
      const number = table.numberOf(version.text);
      const option = options.findIndex(({ values }) => number !== undefined && has(values, number));
      const wasThisEdge = dependents.some(({ id, cells }) => parents.has(id) && (cells & fork.cells) !== nowhere);
      return option < 0 ? [] : [{ option, wasThisEdge }];
    });
    return (fitting.find(({ wasThisEdge }) => wasThisEdge) ?? fitting[0])?.option;
  }
}
