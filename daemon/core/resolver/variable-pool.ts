import { getOrAdd } from '../model/collections';
import { nowhere } from '../model/target-matrix';
import { type Fact, type Needs, type Package, wiring } from './facts';
import type { Demand, Lane } from './forks';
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

  /** Records that the terms cannot all hold. */
  state(terms: Condition, fact: Fact): void {
    const clause = external(terms, fact);
    if (clause.terms.every(({ values }) => values.length > 0)) this.#unsent.push(clause);
  }

  stateUnfit(condition: Condition, variable: VersionVariable, exclusions: readonly Exclusion[]): void {
    for (const { values, reason } of exclusions) {
      const releases = { package: variable.subject, values };
      this.state([...condition, { variable, values }], { kind: 'unfit', releases, reason });
    }
  }

  /** Everything stated since the last call. */
  takeClauses(): Clause[] {
    const clauses = this.#unsent;
    this.#unsent = [];
    return clauses;
  }

  version(lane: Lane, subject: Package, caretClass?: string): VersionVariable {
    const inLane = this.#versions[lane.number] ?? new Map();
    this.#versions[lane.number] = inLane;
    const key = caretClass === undefined ? subject : `${subject.name} ${subject.source} ${caretClass}`;
    return getOrAdd(inLane, key, () => this.#newVersion(lane, subject, caretClass));
  }

  use(of: VersionVariable, feature: string, demand: Demand): UseVariable {
    const key = `${of.key} [${feature}] ${demand.key}`;
    return getOrAdd(this.#uses, key, () => {
      const variable = new UseVariable(this.#count++, key, of, feature, demand);
      const isUsed = [{ variable, values: used }];
      const { table } = of.subject;
      this.state([...isUsed, not({ variable: of, values: table.all })], wiring);
      const lacking = (): Exclusion => ({ values: table.lacking(feature), reason: { kind: 'lacks-feature', feature } });
      this.stateUnfit(isUsed, of, feature === '' ? outOfBounds(of.subject, demand.bounds) : [lacking()]);
      return variable;
    });
  }

  /** The choice that a need has among caret classes. `parentKey` tells apart the packages that have such a need. */
  classChoice(lane: Lane, parentKey: string, need: Needs, classes: ReadonlyMap<string, ValueSet>): ClassVariable {
    const { package: subject, values: matching } = need.on;
    const key = `${subject.name} ${subject.source} ${need.range.text} for ${parentKey}`;
    return getOrAdd(this.#classes, key, () => {
      const options = [...classes]
        .map(([name, values]) => ({ variable: this.version(lane, subject, name), values: intersect(values, matching) }))
        .sort((a, b) => highest(a.values) - highest(b.values));
      if (this.policy.prefersLowest(subject.name)) options.reverse();
      const variable = new ClassVariable(this.#count++, key, subject, options, this.#pinnedOption(lane, need, options));
      options.forEach((option, index) => {
        this.state([{ variable, values: single(index) }, not(option)], wiring);
      });
      return variable;
    });
  }

  #newVersion(lane: Lane, subject: Package, caretClass: string | undefined): VersionVariable {
    const { policy } = this;
    const { name, source, table } = subject;
    const preference = {
      pins: policy.keptPins(subject, lane.cells).flatMap(({ version }) => table.numberOf(version.text) ?? []),
      lowest: policy.prefersLowest(name),
      isBeingUpdated: policy.isBeingUpdated(name),
    };
    const key = `${name} ${source} ${caretClass ?? ''} ${lane.number}`;
    const variable = new VersionVariable(this.#count++, key, lane, subject, caretClass, preference);
    const ownClass = caretClass === undefined ? undefined : table.caretClasses().get(caretClass);
    this.stateUnfit([], variable, policy.exclusions(subject, lane.bounds));
    if (preference.isBeingUpdated) this.stateUnfit([], variable, policy.notRequested(subject, ownClass));
    return variable;
  }

  /** The class that the old lock has on this edge, or else any that it has. */
  #pinnedOption(lane: Lane, { by, on }: Needs, options: ClassVariable['options']): number | undefined {
    const { table } = on.package;
    const parents = new Set(
      by.package.table.releases
        .map(({ version }) => `${by.package.name}@${version.text}`)
        .filter((_, number) => has(by.values, number)),
    );
    const fitting = this.policy.keptPins(on.package, lane.cells).flatMap(({ version, dependents }) => {
      const number = table.numberOf(version.text);
      const option = options.findIndex(({ values }) => number !== undefined && has(values, number));
      const wasThisEdge = dependents.some(({ id, cells }) => parents.has(id) && (cells & lane.cells) !== nowhere);
      return option < 0 ? [] : [{ option, wasThisEdge }];
    });
    return (fitting.find(({ wasThisEdge }) => wasThisEdge) ?? fitting[0])?.option;
  }
}
