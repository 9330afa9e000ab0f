import { type Edge, idOf, type LockedPackage, type PackageId } from '../lockfile/lock';
import { compareEdges, comparePackages } from '../lockfile/order';
import { at, compareText, getOrAdd, sortedUnique } from '../model/collections';
import type { Range } from '../model/range';
import type { Deprecation, Release } from '../model/release';
import { type Cells, entriesFor } from '../model/target-matrix';
import { applyingIn, type Encoding, featuresAsked, requirementsFor } from './encoding';
import type { Package } from './facts';
import type { Fork } from './forks';
import { has } from './pubgrub/value-set';
import type { State } from './pubgrub/variable';
import type { SharedRequirement } from './release-table';
import { type AnyVariable, decided, type VersionVariable } from './variables';

/** The chosen packages, as plain data. */
export interface Resolution {
  readonly packages: readonly LockedPackage[];
  /** What a lock does not hold. */
  readonly details: ReadonlyMap<PackageId, Details>;
}

export interface Details {
  readonly license?: string;
  readonly yanked?: { readonly reason?: string };
  readonly deprecation?: Deprecation;
  /** The range behind each edge, as written. */
  readonly ranges: ReadonlyMap<PackageId, string>;
}

interface Node {
  readonly id: PackageId;
  readonly subject: Package;
  readonly release: Release;
  cells: Cells;
  readonly links: Link[];
  /** The edge into it that has no qualifiers, which nearly all its dependents share. */
  readonly plainEdge: Edge;
  readonly ranges: Map<PackageId, string>;
}

/** An edge, while the lanes that have it are being gathered. */
interface Link extends Omit<Edge, 'id' | 'only'> {
  readonly child: Node;
  cells: Cells;
}

const none: readonly string[] = [];

/** Walks each lane from its members along the chosen releases, and lays the lanes over one another. */
export function readSolution(encoding: Encoding, state: State<AnyVariable>): Resolution {
  const nodes = new Map<Release, Node>();
  for (const fork of encoding.forks) new LaneWalk(encoding, state, fork, nodes).run();
  const all = [...nodes.values()];
  return {
    packages: all.map(lockedPackageOf).sort(comparePackages),
    details: new Map(all.map((node) => [node.id, detailsOf(node)])),
  };
}

interface Visit {
  readonly node: Node;
  readonly hasDefaults: boolean;
  /** Those that have been followed, `''` for the package as such. */
  readonly features: string[];
}

class LaneWalk {
  /** By variable id. */
  readonly #visits: (Visit | undefined)[] = [];
  readonly #pending: [variable: VersionVariable, feature: string][] = [];

  constructor(
    private readonly encoding: Encoding,
    private readonly state: State<AnyVariable>,
    private readonly fork: Fork,
    private readonly nodes: Map<Release, Node>,
  ) {}

  run(): void {
    for (const { name } of this.fork.members.keys()) {
      const variable = this.encoding.memberVariable(this.fork, name);
      this.#follow(variable, applyingIn(this.fork, variable.subject.table.requirementsAt(0)));
    }
    for (const [variable, feature] of this.#pending) {
      this.#follow(variable, requirementsFor(variable, this.#releaseOf(variable), feature));
    }
  }

  #follow(parent: VersionVariable, requirements: readonly SharedRequirement[]): void {
    const { node } = this.#visit(parent);
    node.cells |= this.fork.cells;
    const ordinary = this.encoding.ordinaryAnswersTo(parent);
    for (const requirement of this.encoding.inScope(requirements)) {
      const answer = requirement.isBare ? ordinary.get(requirement.dependency.name) : undefined;
      if (answer) this.#link(node, requirement, answer, requirement.dependency.range);
      else this.#linkWithCare(node, parent, requirement);
    }
  }

  #linkWithCare(node: Node, parent: VersionVariable, requirement: SharedRequirement): void {
    const { answer, range } = this.encoding.answerOf(parent, requirement);
    const variable = answer.kind === 'class' ? at(answer.options, decided(this.state, answer)).variable : answer;
    this.#link(node, requirement, variable, range);
  }

  #link(node: Node, requirement: SharedRequirement, variable: VersionVariable, range: Range): void {
    const visit = this.#visit(variable);
    const child = visit.node;
    const asked = featuresAsked(requirement, visit.hasDefaults);
    const features = asked.length > 1 ? sortedUnique(asked) : asked;
    const link = { child, kind: requirement.dependency.kind, when: requirement.when, features, cells: this.fork.cells };
    const known = node.ranges.size;
    const isRepeat = node.ranges.set(child.id, range.text).size === known;
    const same = isRepeat && node.links.find((other) => isSameEdge(other, link));
    if (same) same.cells |= link.cells;
    else node.links.push(link);
    this.#reach(variable, visit, '');
    for (const feature of asked) this.#reach(variable, visit, feature);
  }

  #reach(variable: VersionVariable, { features }: Visit, feature: string): void {
    if (features.includes(feature)) return;
    features.push(feature);
    this.#pending.push([variable, feature]);
  }

  #visit(variable: VersionVariable): Visit {
    while (this.#visits.length <= variable.id) this.#visits.push(undefined);
    const visit = this.#visits[variable.id] ?? {
      node: this.#nodeOf(variable),
      hasDefaults: has(variable.subject.table.withDefaults, this.#releaseOf(variable)),
      features: [],
    };
    this.#visits[variable.id] = visit;
    return visit;
  }

  #releaseOf(variable: VersionVariable): number {
    return variable.subject.local ? 0 : decided(this.state, variable);
  }

  #nodeOf(variable: VersionVariable): Node {
    const { subject } = variable;
    const release = subject.table.at(this.#releaseOf(variable));
    return getOrAdd(this.nodes, release, () => {
      const id = idOf({ name: subject.name, version: release.version });
      const plainEdge: Edge = { id, kind: 'normal', when: none, features: none, only: none };
      return { id, subject, release, cells: this.fork.cells, links: [], plainEdge, ranges: new Map() };
    });
  }
}

function isSameEdge(a: Link, b: Link): boolean {
  return a.child.id === b.child.id && `${a.kind} ${a.when} ${a.features}` === `${b.kind} ${b.when} ${b.features}`;
}

function lockedPackageOf({ subject, release, cells, links }: Node): LockedPackage {
  const { published } = release;
  // One lane without features follows the requirements in order, which is by name.
  const isSorted = links.every((link, index) => index === 0 || byName(at(links, index - 1), link) < 0);
  if (!isSorted) links.sort((a, b) => byName(a, b) || compareEdges(edgeOf(a, cells), edgeOf(b, cells)));
  return {
    name: subject.name,
    version: release.version,
    source: subject.source,
    digests: published && { blake3: published.blake3, sha256: published.sha256 },
    capabilities: release.capabilities,
    signer: published?.signer,
    path: subject.local?.path,
    gitRev: subject.local?.gitRev,
    gitRef: subject.local?.gitRef,
    dependencies: links.map((link) => edgeOf(link, cells)),
  };
}

function edgeOf({ child, kind, when, features, cells }: Link, parentCells: Cells): Edge {
  const isPlain = kind === 'normal' && when.length === 0 && features.length === 0 && cells === parentCells;
  return isPlain ? child.plainEdge : { id: child.id, kind, when, features, only: entriesFor(cells, parentCells) };
}

function byName(a: Link, b: Link): number {
  return compareText(a.child.subject.name, b.child.subject.name);
}

function detailsOf({ release: { license, published }, ranges }: Node): Details {
  const yanked = published?.yanked ? { reason: published.yankReason } : undefined;
  return { license, yanked, deprecation: published?.deprecation, ranges };
}
