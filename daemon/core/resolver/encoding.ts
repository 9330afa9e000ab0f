import type { Source } from '../lockfile/lock';
import { at, getOrAdd } from '../model/collections';
import type { PackageName } from '../model/name';
import { type Range, rangesOverlap } from '../model/range';
import { everywhere, nowhere } from '../model/target-matrix';
import { BareNeed } from './bare-need';
import { type CompilerClaim, type Needs, type Package, type Releases, wiring } from './facts';
import { type Demand, type Fork, ForkNeeded, forbidden, noDemand } from './forks';
import { MetNeeds } from './met-needs';
import type { Packages } from './packages';
import type { Policy } from './policy';
import { external, not } from './pubgrub/incompatibility';
import { areDisjoint, has, noValues, single, subtract, unite, type ValueSet } from './pubgrub/value-set';
import type { State } from './pubgrub/variable';
import type { SharedRequirement } from './release-table';
import type { Request } from './request';
import { VariablePool } from './variable-pool';
import {
  type AnyVariable,
  type ClassVariable,
  type Clause,
  type Condition,
  decided,
  type Follows,
  type UseVariable,
  used,
  type VersionVariable,
} from './variables';

/** Whose requirements are being stated, and under which assumptions they apply. */
interface Parent {
  readonly variable: VersionVariable;
  /** The workspace asks for its members outright, so what they need rests on no condition. */
  readonly isRoot?: boolean;
  /** The partial solution, where the requirements rest on the release alone. */
  readonly state?: State<AnyVariable>;
  readonly use?: UseVariable;
  readonly demand: Demand;
}

/** States a request as incompatibilities, lazily: a release's requirements are stated when the solver considers it. */
export class Encoding {
  readonly metNeeds = new MetNeeds();
  readonly #pool: VariablePool;
  /** By variable id, the releases that have been considered. What any of them shares with another is stated already. */
  readonly #considered: ValueSet[] = [];
  /** By lane, then by the source of the package that asks: what a bare requirement on a name comes to. */
  readonly #ordinaryAnswers: Map<Source, Map<PackageName, VersionVariable>>[];
  readonly #compilerClaims = new Map<string, { claim: CompilerClaim; condition: Condition }[]>();

  constructor(
    private readonly request: Request,
    private readonly policy: Policy,
    private readonly packages: Packages,
    readonly forks: readonly Fork[],
    /** The names that may have different versions in different lanes. */
    private readonly unshared: ReadonlySet<PackageName>,
  ) {
    this.#pool = new VariablePool(policy);
    this.#ordinaryAnswers = forks.map(() => new Map());
  }

  /** What the members need: every feature and dev-dependency of theirs, in each lane where they exist. */
  async rootClauses(): Promise<Clause[]> {
    const clauses: Clause[] = [];
    for (const fork of this.forks) {
      for (const [member, demand] of fork.members) {
        const variable = this.memberVariable(fork, member.name);
        this.#addMemberCompiler(variable.subject);
        const requirements = applyingIn(fork, variable.subject.table.requirementsAt(0));
        clauses.push(...(await this.#addRequirements({ variable, isRoot: true, demand }, requirements)));
      }
    }
    return clauses;
  }

  consequences(variable: AnyVariable, value: number, state: State<AnyVariable>): Follows {
    if (variable.kind === 'class') return [];
    const release = variable.kind === 'use' ? decided(state, variable.after) : value;
    const earlier = this.#considered[variable.id] ?? noValues;
    if (has(earlier, release)) return [];
    this.#considered[variable.id] = earlier.length === 0 ? single(release) : unite(earlier, single(release));
    const unstated = (requirements: readonly SharedRequirement[]): readonly SharedRequirement[] =>
      earlier.length === 0 ? requirements : requirements.filter(({ releases }) => areDisjoint(releases, earlier));

    if (variable.kind === 'use') {
      const { after, demand, feature } = variable;
      const requirements = unstated(requirementsFor(after, release, feature));
      return this.#addRequirements({ variable: after, use: variable, demand }, requirements);
    }
    this.#addSharing(variable, release);
    this.#addCompilerClaim(variable, release, earlier);
    return this.#addRequirements(
      { variable, state, demand: noDemand },
      unstated(requirementsFor(variable, release, '')),
    );
  }

  memberVariable(fork: Fork, name: PackageName): VersionVariable {
    return this.#pool.version(fork, this.packages.local(name));
  }

  /** A requirement as a fact, and the variable that answers it. */
  needOf(
    parent: VersionVariable,
    requirement: SharedRequirement,
    feature?: string,
  ): { need: Needs; answer: VersionVariable | ClassVariable } {
    const { dependency, releases } = requirement;
    const subject = this.packages.get(parent.subject, dependency);
    const override = this.policy.overrideOf(dependency.name);
    const { range } = override ?? dependency;
    const by = { package: parent.subject, values: releases, feature };
    const on = { package: subject, values: this.policy.matching(subject, range) };
    const need: Needs = { kind: 'needs', by, dependency, range, isOverridden: override !== undefined, on };
    if (!this.request.multiVersion.includes(subject.name))
      return { need, answer: this.#pool.version(parent.fork, subject) };

    const classes = new Map([...subject.table.caretClasses()].filter(([, values]) => !areDisjoint(values, on.values)));
    const [onlyClass] = classes.keys();
    const answer =
      classes.size > 1
        ? this.#pool.classChoice(parent.fork, parent.key, need, classes)
        : this.#pool.version(parent.fork, subject, onlyClass);
    return { need, answer };
  }

  /** The same variable, and the range in force. */
  answerOf(
    parent: VersionVariable,
    requirement: SharedRequirement,
  ): { answer: VersionVariable | ClassVariable; range: Range } {
    const { dependency } = requirement;
    const answer = this.request.multiVersion.includes(dependency.name)
      ? this.needOf(parent, requirement).answer
      : this.#pool.version(parent.fork, this.packages.get(parent.subject, dependency));
    return { answer, range: (this.policy.overrideOf(dependency.name) ?? dependency).range };
  }

  /**
   * The packages met so far, by name, that need no care when this one asks for them by a bare requirement: they have no
   * override, pre-release, default feature or second major. Nine in ten requirements are such, and take a short way.
   */
  ordinaryAnswersTo({ fork, subject }: VersionVariable): Map<PackageName, VersionVariable> {
    return getOrAdd(at(this.#ordinaryAnswers, fork.number), subject.source, () => new Map());
  }

  /** The unconditional needs that any release of one of these packages has of another. */
  needsAmong(variables: readonly VersionVariable[]): Clause[] {
    const names = new Set(variables.map(({ subject }) => subject.name));
    const among = new Set<AnyVariable>(variables);
    return variables.flatMap((parent) =>
      parent.subject.table.allRequirements().flatMap((requirement) => {
        const { dependency, when, cells, releases } = requirement;
        const isPlain =
          when.length === 0 && dependency.kind !== 'dev' && (cells & parent.fork.cells) === parent.fork.cells;
        if (!isPlain || !names.has(dependency.name) || !this.packages.isLoaded(parent.subject, dependency)) return [];
        const { need, answer } = this.needOf(parent, requirement);
        if (answer.kind === 'class' || answer === parent || !among.has(answer)) return [];
        return [
          external([{ variable: parent, values: releases }, not({ variable: answer, values: need.on.values })], need),
        ];
      }),
    );
  }

  /** Less those that a narrowed request leaves out. */
  inScope(requirements: readonly SharedRequirement[]): readonly SharedRequirement[] {
    const { only } = this.request;
    return only ? requirements.filter(({ dependency }) => only.has(dependency.name)) : requirements;
  }

  #addRequirements(parent: Parent, all: readonly SharedRequirement[]): Follows {
    const { variable, state } = parent;
    const requirements = this.inScope(all);
    const ordinary = this.ordinaryAnswersTo(variable);
    const answers = requirements.map(({ isBare, dependency }) => (isBare ? ordinary.get(dependency.name) : undefined));
    const stateAll = (): Clause[] => {
      requirements.forEach((requirement, index) => {
        const answer = answers[index];
        if (!answer || !state || answer === variable) this.#addRequirement(parent, requirement);
        else if (!this.metNeeds.hold(state, variable, requirement, answer))
          this.#pool.add(new BareNeed(variable, requirement, answer));
      });
      return this.#pool.takeClauses();
    };
    if (!answers.includes(undefined)) return stateAll();
    const unknown = requirements.filter((_, index) => !answers[index]).map(({ dependency }) => dependency);
    return this.packages.load(variable.subject, unknown)?.then(stateAll) ?? stateAll();
  }

  #isOrdinary({ name, table }: Package): boolean {
    const isSpecial = table.hasPrereleases || table.withDefaults.length > 0 || table.releases.length === 0;
    return !isSpecial && !this.policy.overrideOf(name) && !this.request.multiVersion.includes(name);
  }

  #addRequirement({ variable, isRoot, use, demand }: Parent, requirement: SharedRequirement): void {
    const { need, answer } = this.needOf(variable, requirement, use?.feature || undefined);
    if (requirement.isBare && answer.kind === 'version' && this.#isOrdinary(answer.subject))
      this.ordinaryAnswersTo(variable).set(answer.subject.name, answer);
    const chosen = { variable, values: requirement.releases };
    const condition: Condition = isRoot ? [] : use ? [chosen, { variable: use, values: used }] : [chosen];
    const unmet = not({ variable: answer, values: answer.kind === 'class' ? [0, answer.size] : need.on.values });
    // A use without a feature only passes a demand on: the package itself has stated the need.
    if (use?.feature !== '') this.#pool.addClause(isRoot || use ? [...condition, unmet] : [chosen, unmet], need);

    if (answer.kind === 'version') {
      this.#addUses(condition, answer, need, requirement, demand);
      return;
    }
    answer.options.forEach((option, index) => {
      this.#addUses(
        [...condition, { variable: answer, values: single(index) }],
        option.variable,
        need,
        requirement,
        demand,
      );
    });
  }

  /** The rest of what a requirement asks of the release that answers it: features, bounds and a capability pin. */
  #addUses(
    condition: Condition,
    answer: VersionVariable,
    need: Needs,
    requirement: SharedRequirement,
    demand: Demand,
  ): void {
    const { table } = answer.subject;
    const { by, dependency } = need;
    if (demand.key !== '') {
      this.#pool.addClause([...condition, not({ variable: this.#pool.use(answer, '', demand), values: used })], wiring);
    }
    for (const feature of featuresAsked(requirement, table.withDefaults.length > 0)) {
      const variable = this.#pool.use(answer, feature, demand);
      this.#pool.addClause([...condition, not({ variable, values: used })], { ...need, on: { ...need.on, feature } });
    }
    for (const capability of forbidden(dependency.capabilities)) {
      const values = table.where((release) => release.capabilities.includes(capability));
      this.#pool.addUnavailable(condition, answer, [
        { values, reason: { kind: 'capability-pin', capability, by, dependency } },
      ]);
    }
  }

  #addSharing(variable: VersionVariable, release: number): void {
    const { subject, caretClass } = variable;
    if (this.forks.length === 1 || this.unshared.has(subject.name)) return;
    for (const fork of this.forks.filter((other) => other !== variable.fork)) {
      const differing = {
        variable: this.#pool.version(fork, subject, caretClass),
        values: subtract(subject.table.all, single(release)),
      };
      this.#pool.addClause([{ variable, values: single(release) }, differing], { kind: 'shared', name: subject.name });
    }
  }

  #addMemberCompiler(member: Package): void {
    const by: Releases = { package: member, values: member.table.all };
    for (const { range } of member.table.compilerClaims) this.#addCompilerConflicts({ by, range }, []);
    for (const { reason } of this.policy.exclusions(member, []))
      this.#pool.addClause([], { kind: 'unfit', releases: by, reason });
  }

  #addCompilerClaim(variable: VersionVariable, release: number, earlier: ValueSet): void {
    const claimed = variable.subject.table.compilerClaims.find(({ values }) => has(values, release));
    if (!claimed || !areDisjoint(claimed.values, earlier)) return;
    const { range, values } = claimed;
    this.#addCompilerConflicts({ by: { package: variable.subject, values }, range }, [{ variable, values }]);
  }

  /** With no compiler known, all ranges need a version in common. Intervals have one if every pair of them does. */
  #addCompilerConflicts(claim: CompilerClaim, condition: Condition): void {
    if (this.request.compiler) return;
    getOrAdd(this.#compilerClaims, claim.range.text, () => []).push({ claim, condition });
    for (const group of this.#compilerClaims.values()) {
      if (group[0] && rangesOverlap(group[0].claim.range, claim.range)) continue;
      for (const other of group) {
        this.#pool.addClause([...condition, ...other.condition], {
          kind: 'compilers-differ',
          claims: [other.claim, claim],
        });
      }
    }
  }
}

/** What a release needs as someone's dependency: with `''` always, else because of that feature. */
export function requirementsFor(
  { subject, fork }: VersionVariable,
  release: number,
  feature: string,
): readonly SharedRequirement[] {
  const all = subject.table.requirementsAt(release);
  if (feature === '' && all.every(({ isUnconditional }) => isUnconditional)) return all;
  const switchedOn = all.filter(
    ({ dependency, when }) =>
      dependency.kind !== 'dev' && (feature === '' ? when.length === 0 : when.includes(feature)),
  );
  return applyingIn(fork, switchedOn);
}

export function applyingIn(fork: Fork, requirements: readonly SharedRequirement[]): SharedRequirement[] {
  const conditional = requirements.filter(({ cells }) => cells !== everywhere);
  const partial = conditional.filter(({ cells }) => ![nowhere, fork.cells].includes(cells & fork.cells));
  if (partial.length > 0) throw new ForkNeeded(partial.map(({ cells }) => cells));
  return requirements.filter(({ cells }) => cells === everywhere || (cells & fork.cells) !== nowhere);
}

export function featuresAsked({ dependency, features }: SharedRequirement, hasDefaults: boolean): readonly string[] {
  if (features.length === 0 && !hasDefaults) return features;
  const named = features.filter((feature) => feature !== 'default');
  return hasDefaults && (dependency.defaultFeatures || named.length < features.length) ? ['default', ...named] : named;
}
